// Checks the size of a text without splitting it, since it may have more values than an array can hold.
import { MAX_LINES, MAX_VALUES } from '../limits.js';
import { fileError, lineAt, type TextFile } from './places.js';

/** Whether text has more than the limit of values, given the characters that come between or before them. */
function hasTooManyValues(text: string, separators: RegExp): boolean {
  if (text.length <= MAX_VALUES) return false;
  let found = 0;
  while (found <= MAX_VALUES && separators.test(text)) found++;
  return found > MAX_VALUES;
}

/** Separators inside quotes count too, which can only matter near the limit. */
export const isJsonTooLarge = (text: string): boolean => hasTooManyValues(text, /[,[{]/g);

/** Refuses a table with too many lines or values. Its separator is not known yet, so each is tried. */
export function checkTable({ text, name }: TextFile): void {
  const lines = text.length > MAX_LINES ? lineAt(text, text.length - 1) : 0;
  if (lines > MAX_LINES) {
    const cause = `it has ${lines} lines, and the limit for a table is ${MAX_LINES / 1e6} million.`;
    throw fileError('too-large', name, `${cause} Split it into several.`);
  }
  if ([/[;\n]/g, /[,\n]/g, /[|\n]/g, /\t|\s+/g, /"/g].some((separators) => hasTooManyValues(text, separators)))
    checkValueCount(name, Infinity);
}

export function checkValueCount(name: string, values: number): void {
  if (values <= MAX_VALUES) return;
  const cause = `it has more cells than the limit for a table, which is ${MAX_VALUES / 1e6} million.`;
  throw fileError('too-large', name, `${cause} Leave out the columns that you do not need, or split it into several.`);
}
