import { parse } from 'csv-parse/sync';
import { describe } from '../../message-text.js';
import { checkTable } from './size-checks.js';
import { fault, placeOf, type TextFile } from './places.js';

/** A line of a file, with its number. */
export interface Line {
  readonly text: string;
  readonly line: number;
}

/** What lies between cells. A space stands for any run of spaces and tabs. */
export type Separator = ';' | '\t' | ',' | '|' | ' ';

/** In order of trust: a semicolon is seldom there by chance, a comma may be a decimal mark, a space is anywhere. */
export const SEPARATORS: readonly Separator[] = [';', '\t', '|', ',', ' '];

// A spreadsheet's #N/A or #REF! at the start of a row is a spoilt cell, not a comment.
const COMMENT = /^\s*"?(?:#(?!N\/[AD]\b|NV\b|[\p{Lu}/0]+[!?]|#+[,;\t])|%|\/\/)|^"?sep=.?"?\W*$/u;
const EMPTY = /^[\s;,|"]*$/;
const SAMPLE = 300;
const MAX_LINES_A_ROW = 50;
const DATED_ROW = /\d[-/.: ]\d+[-/.: ]\d|^\W*\d+[,;\t|]|\d{8}/;

/** The lines that hold something, and apart from them the comments, without their mark. `row` is how a row starts. */
export function linesOf(file: TextFile, skip = 0, row = DATED_ROW): { lines: Line[]; comments: Line[] } {
  checkTable(file);
  const [lines, comments]: Line[][] = [[], []];
  const texts = file.text.split('\n');
  for (let i = skip; i < texts.length; i++) {
    const [text, line] = [texts[i], i + 1];
    if (EMPTY.test(text)) continue;
    if (COMMENT.test(text)) comments.push({ text: text.replace(/^(\s*"?)[#%/]+ */, '$1'), line });
    else if (!text.includes('"')) lines.push({ text, line });
    else lines.push({ text: texts.slice(line - 1, (i = lastLineOfRow(texts, i, row)) + 1).join('\n'), line });
  }
  return { lines, comments };
}

/** A quoted cell may hold line breaks. What looks like the next row is never taken into it: the quote is then a slip. */
function lastLineOfRow(texts: string[], first: number, row: RegExp): number {
  const flips = (text: string): boolean => text.split('"').length % 2 === 0;
  if (!flips(texts[first]) || !/(^|[,;\t|])"[^"]*$/.test(texts[first].replaceAll('""', ''))) return first;
  for (let i = first + 1; i < Math.min(texts.length, first + MAX_LINES_A_ROW); i++) {
    if (row.test(texts[i].split('"')[0]) || /^"\d/.test(texts[i])) break;
    if (flips(texts[i])) return i;
  }
  return first;
}

/** The trimmed cells of a line, without the empty ones at its end; undefined if a quote is left open. */
export function trySplit(text: string, separator: Separator): string[] | undefined {
  if (separator === ' ') return splitAtBlanks(outOfSheet(text));
  let cells: string[];
  if (!text.includes('"')) cells = text.split(separator);
  else if (
    !text.replaceAll(new RegExp(`(?<=^|[${separator}])"[^"${separator}]*"(?=$|[${separator}])`, 'g'), '').includes('"')
  ) {
    // Quotes that guard nothing, as R and spreadsheets write them: a parser for each such line would be slow.
    cells = text.replaceAll('"', '').split(separator);
  } else {
    try {
      [cells] = parse(text.trimEnd(), { delimiter: separator, relax_quotes: true, ltrim: separator !== '\t' });
    } catch {
      return undefined;
    }
  }
  cells = cells.map((cell) => cell.trim());
  while (cells.at(-1) === '') cells.pop();
  return cells;
}

function splitAtBlanks(text: string): string[] {
  if (!text.includes('"')) return text.match(/\S+/g) ?? [];
  const cells = (text.match(/"[^"]*"|\S+/g) ?? []).map((cell) => cell.replace(/^"(.*)"$/, '$1').trim());
  while (cells.at(-1) === '') cells.pop();
  return cells;
}

/** A spreadsheet puts a whole line of blank-separated cells in one of its own, and may save it quoted or padded. */
export function outOfSheet(text: string): string {
  let end = text.length;
  while (end > 0 && ',; \t'.includes(text[end - 1])) end--;
  return text[0] === '"' && text.indexOf('"', 1) === end - 1 ? text.slice(1, end - 1) : text.slice(0, end);
}

/** Like `trySplit`, with an error for a quote left open. */
export function split(file: TextFile, { text, line }: Line, separator: Separator): string[] {
  const cells = trySplit(text, separator);
  if (cells) return cells;
  throw fault('bad-table', placeOf(file, line), `a quote is not closed in ${describe(text)}. Close it on this line.`);
}

/** The separator under which most lines look like rows, judged on the first ones and on others spread over the file. */
export function findSeparator(
  lines: readonly Line[],
  isRow: (cells: string[]) => boolean,
  candidates = SEPARATORS,
): Separator | undefined {
  const stride = Math.ceil(lines.length / SAMPLE);
  const sample = lines.filter((_, i) => i < SAMPLE || i % stride === 0);
  const scores = candidates.map(
    (separator) => sample.filter(({ text }) => isRow(trySplit(text, separator) ?? [])).length,
  );
  const best = Math.max(...scores);
  return best > 0 ? candidates[scores.indexOf(best)] : undefined;
}

/** The position of the first name that repeats an earlier one; -1 if there is none. */
export function findTwin(names: readonly string[]): number {
  const seen = new Set<string>();
  return names.findIndex((name) => name !== '' && seen.size === seen.add(name).size);
}
