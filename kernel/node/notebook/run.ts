import { dirname, resolve } from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { ThalwegError } from '../../../engine/errors.js';
import { count } from '../../../engine/message-text.js';
import { plainText } from '../../cells/errors.js';
import { KERNEL_INFO, KERNELSPEC } from '../kernel-info.js';
import { hasTag, nameOf, readNotebook, textOf, writeNotebook } from '../../notebook/document.js';
import { checkLanguage, execute, type ExecutedCell } from './execute.js';
import { toStoredOutput } from '../../notebook/outputs.js';
import { setParameter } from '../../notebook/parameters.js';

/** The command line of `thalweg run NOTEBOOK`. */
export interface NotebookOptions {
  out?: string;
  set?: string[];
  allowErrors?: boolean;
  quiet?: boolean;
}

const CELL_FAILED = 4;

/** Runs a notebook, stores its outputs and its record, and returns the exit code. */
export async function runNotebook(
  file: string,
  { out = file, set = [], ...options }: NotebookOptions,
): Promise<number> {
  const say = (text: string): void => void (options.quiet || console.log('%s', text));
  if (out !== file && !/\.ipynb$/i.test(out)) {
    const cure = 'Give a name that ends with .ipynb. For a page, use thalweg export afterwards.';
    throw new ThalwegError('bad-option', `--out ${out} does not name a notebook. ${cure}`);
  }
  const notebook = await readNotebook(file);
  checkLanguage(notebook, file);
  // The compiler is slow to load, and only --set needs it in this process.
  if (set.length > 0) await import('../language/host.js');
  for (const setting of set) say(setParameter(notebook, setting));

  const ran: ExecutedCell[] = [];
  let failed: ExecutedCell | undefined;
  for await (const each of execute(notebook, dirname(resolve(file)))) {
    ran.push(each);
    for (const { name, text } of each.outputs)
      if (name === 'stderr') process.stderr.write(stripVTControlCharacters(textOf(text)));
    if (each.error && !(each.record && (options.allowErrors || hasTag(each.cell, 'raises-exception')))) failed = each;
    if (failed) break;
  }
  if (failed) console.error('%s', `${file} failed in ${nameOf(notebook, failed.cell)}:\n${plainText(failed.error!)}`);
  if (failed && resolve(out) === resolve(file)) {
    console.error('The notebook was left as it was. With --out FILE, the outputs up to the error are written there.');
    return CELL_FAILED;
  }

  for (const cell of notebook.cells.filter(({ cell_type }) => cell_type === 'code')) {
    const { count = null, outputs = [], record } = ran.find((each) => each.cell === cell) ?? {};
    Object.assign(cell, { execution_count: count, outputs: outputs.map(toStoredOutput) });
    // The times of an earlier run no longer hold.
    Object.assign(cell.metadata, { thalweg: record, execution: undefined });
  }
  notebook.metadata.language_info = KERNEL_INFO.language_info;
  notebook.metadata.kernelspec ??= { name: 'thalweg', ...KERNELSPEC };
  await writeNotebook(out, notebook);
  const errors = ran.filter(({ error }) => error).length;
  say(`Ran ${count(ran.length, 'cell')}${errors > 0 ? `, ${errors} with an error,` : ''} and wrote ${out}.`);
  return failed ? CELL_FAILED : 0;
}
