import { parse } from 'csv-parse/sync';
import { describe } from '../../errors.js';
import { fault, placeOf, type TextFile } from './file.js';

/** A line of a file, with its number. */
export interface Line {
  readonly text: string;
  readonly line: number;
}

/** What lies between cells. A space stands for any run of spaces and tabs. */
export type Separator = ';' | '\t' | ',' | '|' | ' ';

/** In order of trust: a semicolon is seldom there by chance, a comma may be a decimal mark, a space is anywhere. */
export const SEPARATORS: readonly Separator[] = [';', '\t', '|', ',', ' '];

const COMMENT = /^\s*"?(?:#|%|\/\/)|^"?sep=.?"?\W*$/;
const EMPTY = /^[\s;,|"]*$/;
const SAMPLE = 300;

/** The lines that hold something, and apart from them the comments, without their mark. */
export function linesOf({ text: all }: TextFile, skip = 0): { lines: Line[]; comments: Line[] } {
  const [lines, comments]: Line[][] = [[], []];
  all.split('\n').forEach((text, i) => {
    if (i < skip || EMPTY.test(text)) return;
    if (COMMENT.test(text)) comments.push({ text: text.replace(/^(\s*"?)[#%/]+ */, '$1'), line: i + 1 });
    else lines.push({ text, line: i + 1 });
  });
  return { lines, comments };
}

/** The trimmed cells of a line, without the empty ones at its end; undefined if a quote is left open. */
export function trySplit(text: string, separator: Separator): string[] | undefined {
  let cells: string[];
  if (!text.includes('"')) cells = separator === ' ' ? text.trim().split(/\s+/) : text.split(separator);
  else if (separator === ' ') cells = (text.match(/"[^"]*"|\S+/g) ?? []).map((cell) => cell.replace(/^"(.*)"$/, '$1'));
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

/** Text as a cell of a CSV file. What a spreadsheet would run as a formula gets an apostrophe in front. */
export function csvCell(text: string, separator = ','): string {
  const safe = defuse(text);
  return safe.includes(separator) || /["\n\r]/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
}

export function defuse(text: string): string {
  return /^\s*[=+\-@]|^[\t\r]/.test(text) ? `'${text}` : text;
}
