// Measures of a text, taken without cutting it up: its pieces may be too many for any list.
import { MAX_LINES, MAX_VALUES } from '../limits.js';
import { fault, lineAt, type TextFile } from './places.js';

/** Whether text has more than the limit of values, given the characters that come between or before them. */
function hasTooMany(text: string, marks: RegExp): boolean {
  if (text.length <= MAX_VALUES) return false;
  let found = 0;
  while (found <= MAX_VALUES && marks.test(text)) found++;
  return found > MAX_VALUES;
}

/** Marks inside quotes count too, which can only matter near the limit. */
export const isVastJson = (text: string): boolean => hasTooMany(text, /[,[{]/g);

/** Refuses a table of too many lines or cells. Its separator is not known yet, so each is tried. */
export function checkTable({ text, name }: TextFile): void {
  const lines = text.length > MAX_LINES ? lineAt(text, text.length - 1) : 0;
  if (lines > MAX_LINES) {
    const cause = `it has ${lines} lines, and the limit for a table is ${MAX_LINES / 1e6} million.`;
    throw fault('too-large', name, `${cause} Split it into several.`);
  }
  if ([/[;\n]/g, /[,\n]/g, /[|\n]/g, /\t|\s+/g, /"/g].some((marks) => hasTooMany(text, marks)))
    checkCells(name, Infinity);
}

export function checkCells(name: string, cells: number): void {
  if (cells <= MAX_VALUES) return;
  const cause = `it has more cells than the limit for a table, which is ${MAX_VALUES / 1e6} million.`;
  throw fault('too-large', name, `${cause} Leave out the columns that you do not need, or split it into several.`);
}
