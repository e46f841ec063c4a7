// Builds the page that an exported notebook is put into, with its script, styles and fonts inside.
import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'rolldown';

const here = dirname(fileURLToPath(import.meta.url));
const { resolve } = createRequire(import.meta.url);

async function bundle(input, format) {
  const output = { format, minify: true, codeSplitting: false };
  const built = await build({ input, platform: 'browser', write: false, logLevel: 'warn', output });
  return built.output[0];
}

/** A style sheet with its imports. Of each font, the one form that all browsers read is kept. */
function sheet(file) {
  const font = (name) => `url(data:font/woff2;base64,${readFileSync(join(dirname(file), name), 'base64')})`;
  return readFileSync(file, 'utf8')
    .replace(/src:url\(([^)]+\.woff2)\)[^;}]*/g, (_, name) => `src:${font(name)}`)
    .replace(/@import (?:url\()?['"](.+?)['"]\)?;/g, (_, name) => sheet(join(dirname(file), name)));
}

/** The licences of the packages in a bundle. They must be included with each copy. */
function licences(modules) {
  const folders = new Set(
    modules.flatMap((id) => /^[^\0]*node_modules[\\/](@[^\\/]+[\\/])?[^\\/]+/.exec(id)?.[0] ?? []),
  );
  return [join(here, '..', '..'), ...[...folders].sort()].map((folder) => {
    const { name, version, license } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
    const file = readdirSync(folder).find((each) => /^licen[cs]e/i.test(each));
    return `${name} ${version} (${license})\n\n${file ? readFileSync(join(folder, file), 'utf8') : ''}`;
  });
}

/** Writes page.html and assemble.mjs into a folder. */
export async function buildPage(folder) {
  const { code, moduleIds } = await bundle(join(here, 'main.ts'), 'iife');
  // Either of these would end or upset the script's element. The parser also rewrites NUL and CR, which spoils the hash.
  const script = code
    .replace(/<(?=\/script|!--)/gi, '\\x3C')
    .replaceAll('\0', '\\x00')
    .replace(/\r\n?/g, '\n');
  const styles = [
    resolve('katex/dist/katex.min.css'),
    join(here, '..', 'styles', 'outputs.css'),
    join(here, 'page.css'),
  ].map(sheet);
  // A second defence, after the sanitizing of a notebook's HTML: no other script runs, and nothing is fetched.
  const policy = [
    "default-src 'none'",
    `script-src 'sha256-${createHash('sha256').update(script).digest('base64')}'`,
    "style-src 'unsafe-inline'",
    'img-src data: blob:',
    'font-src data:',
    "base-uri 'none'",
    "form-action 'none'",
  ];
  const page = `<!doctype html>
<html>
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy.join('; ')}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Thalweg</title>
<style>${styles.join('\n')}</style>
</head>
<body>
<noscript>This page draws its notebook with JavaScript. Open it in a browser that allows that.</noscript>
<script id="notebook" type="application/json"></script>
<script>${script}</script>
<!-- The script above holds these packages.\n\n${licences(moduleIds).join('\n\n').replace(/--+/g, '-')}-->
</body>
</html>
`;
  writeFileSync(join(folder, 'page.html'), page);
  writeFileSync(join(folder, 'assemble.mjs'), (await bundle(join(here, '..', 'export', 'assemble.ts'), 'esm')).code);
}
