import { messageOf, ThalwegError } from '../../engine/errors.js';
import { host } from '../../engine/host/index.js';
import { readBytes } from '../../engine/formats/text/file.js';
import { MAX_DEPTH, isObject, isTooDeep } from '../json.js';
import { checkEncoding, decodeSource } from '../source.js';

/** Text as a notebook stores it: whole, or line by line. */
export type Lines = string | string[];

export interface Output {
  output_type: string;
  name?: string;
  text?: Lines;
  data?: Record<string, unknown>;
  [field: string]: unknown;
}

export interface Cell {
  cell_type: string;
  source: Lines;
  metadata: { tags?: unknown; thalweg?: unknown; [key: string]: unknown };
  execution_count?: number | null;
  outputs?: Output[];
}

/** A notebook in format 4. What we do not name here is kept as it came. */
export interface Notebook {
  cells: Cell[];
  metadata: { kernelspec?: { name?: string; language?: string }; [key: string]: unknown };
  nbformat: number;
}

export const textOf = (lines: unknown): string => [lines ?? []].flat().join('');

export const linesOf = (text: string): string[] => text.match(/[^\n]*\n|[^\n]+/g) ?? [];

export const hasTag = ({ metadata: { tags } }: Cell, tag: string): boolean => Array.isArray(tags) && tags.includes(tag);

export const isRunnable = (cell: Cell): boolean =>
  cell.cell_type === 'code' && textOf(cell.source).trim() !== '' && !hasTag(cell, 'skip-execution');

/** A cell as messages name it: its place among all the cells, from 1, and its first line. */
export function nameOf({ cells }: Notebook, cell: Cell): string {
  const [line] = textOf(cell.source).trim().split(/\r?\n/);
  return `cell ${cells.indexOf(cell) + 1} (${printable(line)})`;
}

/** A notebook's text as one short line with no control characters, which a terminal would obey. */
export const printable = (text: string, maxLength = 70): string =>
  (text.length > maxLength ? `${text.slice(0, maxLength)}…` : text).replace(/\p{Cc}/gu, ' ');

const isLines = (item: unknown): boolean => [item].flat().every((line) => typeof line === 'string');

function isOutput(item: unknown): boolean {
  const { text = '', data = {} } = Object(item) as Output;
  return isObject(item) && isLines(text) && isObject(data) && isLines(data['text/plain'] ?? '');
}

export async function readNotebook(file: string): Promise<Notebook> {
  const bytes = await readBytes(file);
  const text = decodeSource(bytes);
  const refuse = (cause: string, cure = 'Name an .ipynb file that JupyterLab opens.'): ThalwegError =>
    new ThalwegError('bad-notebook', `${file} cannot be read as a notebook: ${cause}. ${cure}`);
  if (text.includes('\0')) throw refuse('it is not text');
  if (text.trim() === '') throw refuse('it is empty');
  checkEncoding(bytes, file);
  let notebook: Notebook;
  try {
    notebook = Object(JSON.parse(text));
  } catch (thrown) {
    if (/^<{7} /m.test(text)) throw refuse('it holds the marks of a merge conflict', 'Resolve the conflict.');
    if (/^\s*<(!doctype|html)/i.test(text)) throw refuse('it is a web page', 'Download the raw file instead.');
    throw refuse(printable(messageOf(thrown), 200));
  }
  if (isTooDeep(notebook)) throw refuse(`it is nested more than ${MAX_DEPTH} deep`);
  if ([1, 2, 3].includes(notebook.nbformat)) throw refuse('its format is old', 'Open it in JupyterLab, and save it.');
  if (notebook.nbformat !== 4 || !Array.isArray(notebook.cells)) throw refuse('it has no cells of format 4');
  if (!isObject(notebook.metadata)) notebook.metadata = {};
  const { kernelspec = {} } = notebook.metadata;
  if (
    !isObject(kernelspec) ||
    ![kernelspec.name, kernelspec.language].every((item) => typeof (item ?? '') === 'string')
  )
    throw refuse('the name of its kernel is damaged');
  notebook.cells.forEach((cell, i) => {
    const { cell_type: type, source, metadata = {}, outputs = [] } = Object(cell) as Cell;
    const isValid = ['code', 'markdown', 'raw'].includes(type) && isLines(source) && isObject(metadata);
    if (!isValid || !Array.isArray(outputs) || !outputs.every(isOutput)) throw refuse(`cell ${i + 1} is damaged`);
    cell.metadata = metadata;
  });
  return notebook;
}

/** Laid out as Jupyter does, so that a version control system shows only what has changed. */
export function writeNotebook(file: string, notebook: Notebook): Promise<void> {
  const sorted = (_: string, item: unknown): unknown =>
    isObject(item) ? Object.fromEntries(Object.entries(item as object).sort(([a], [b]) => (a < b ? -1 : 1))) : item;
  return host.replaceFile(file, `${JSON.stringify(notebook, sorted, 1)}\n`);
}
