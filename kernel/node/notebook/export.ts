import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { basename, dirname, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { toBase64 } from '../../../engine/bytes.js';
import { ThalwegError } from '../../../engine/errors.js';
import { host } from '../../../engine/host/index.js';
import { readBytes } from '../../../engine/formats/text/file.js';
import { built } from '../package.js';
import { printable, readNotebook } from '../../notebook/document.js';

/** What labextension/export/assemble.ts exports. It comes built, so that both ways of exporting make the same page. */
interface Assembler {
  assemble(
    template: string,
    notebook: object,
    name: string,
    readImage: (path: string) => Promise<string>,
  ): Promise<{ html: string; warnings: string[] }>;
}

/** Writes a notebook, with the outputs that it holds, as one page. Runs nothing. */
export async function exportNotebook(file: string, { out }: { out?: string }): Promise<number> {
  const page = out ?? `${file.replace(/\.ipynb$/i, '')}.html`;
  if (!/\.html?$/i.test(page))
    throw new ThalwegError('bad-option', `--out ${page} does not name a page. Give a name that ends with .html.`);
  const notebook = await readNotebook(file);
  const [template, script] = ['page.html', 'assemble.mjs'].map((name) => built('labextension', 'static', name));
  if (!existsSync(template))
    throw new ThalwegError('not-built', 'The page has not been built: run npm run build, then try again.');
  const { assemble }: Assembler = await import(pathToFileURL(script).href);
  const readImage = async (path: string): Promise<string> => toBase64(await readBytes(resolve(dirname(file), path)));
  const { html, warnings } = await assemble(await readFile(template, 'utf8'), notebook, basename(file), readImage);
  await host.replaceFile(page, html);
  for (const warning of warnings) console.warn('Warning: %s', printable(warning, 1000));
  console.log('%s', `Wrote ${page} (${(Buffer.byteLength(html) / 1e6).toFixed(1)} MB).`);
  return 0;
}
