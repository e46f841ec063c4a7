import { parse } from 'csv-parse/sync';
import { describe } from '../../message-text.js';
import { checkTable } from './size-checks.js';
import { fileError, placeOf, type TextFile } from './places.js';

/** A line of a file, with its number. */
export interface Line {
  readonly text: string;
  readonly line: number;
}

/** The separator of fields. A space stands for any run of spaces and tabs. */
export type Separator = ';' | '\t' | ',' | '|' | ' ';

/** The most reliable first: a semicolon is rarely anything else, a comma may be a decimal mark, and spaces are common. */
export const SEPARATORS: readonly Separator[] = [';', '\t', '|', ',', ' '];

// A spreadsheet's #N/A or #REF! at the start of a row is an error value, not a comment.
const COMMENT = /^\s*"?(?:#(?!N\/[AD]\b|NV\b|[\p{Lu}/0]+[!?]|#+[,;\t])|%|\/\/)|^"?sep=.?"?\W*$/u;
const EMPTY = /^[\s;,|"]*$/;
const SAMPLE = 300;
const MAX_LINES_PER_ROW = 50;
const DATED_ROW = /\d[-/.: ]\d+[-/.: ]\d|^\W*\d+[,;\t|]|\d{8}/;

/** The lines that are not empty, and separately the comments, without their mark. `row` matches the start of a row. */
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

/** A quoted field may hold line breaks. It never takes in a line that looks like a row: the quote is then a typo. */
function lastLineOfRow(texts: string[], first: number, row: RegExp): number {
  const hasOddQuotes = (text: string): boolean => text.split('"').length % 2 === 0;
  if (!hasOddQuotes(texts[first]) || !/(^|[,;\t|])"[^"]*$/.test(texts[first].replaceAll('""', ''))) return first;
  for (let i = first + 1; i < Math.min(texts.length, first + MAX_LINES_PER_ROW); i++) {
    if (row.test(texts[i].split('"')[0]) || /^"\d/.test(texts[i])) break;
    if (hasOddQuotes(texts[i])) return i;
  }
  return first;
}

/** The trimmed fields of a line, without the empty ones at its end; undefined if a quote is left open. */
export function trySplit(text: string, separator: Separator): string[] | undefined {
  if (separator === ' ') return splitAtBlanks(stripSpreadsheetPadding(text));
  let fields: string[];
  if (!text.includes('"')) fields = text.split(separator);
  else if (
    !text.replaceAll(new RegExp(`(?<=^|[${separator}])"[^"${separator}]*"(?=$|[${separator}])`, 'g'), '').includes('"')
  ) {
    // R and spreadsheets write quotes that are not needed. Running the CSV parser on each such line would be slow.
    fields = text.replaceAll('"', '').split(separator);
  } else {
    try {
      [fields] = parse(text.trimEnd(), { delimiter: separator, relax_quotes: true, ltrim: separator !== '\t' });
    } catch {
      return undefined;
    }
  }
  fields = fields.map((field) => field.trim());
  while (fields.at(-1) === '') fields.pop();
  return fields;
}

function splitAtBlanks(text: string): string[] {
  if (!text.includes('"')) return text.match(/\S+/g) ?? [];
  const fields = (text.match(/"[^"]*"|\S+/g) ?? []).map((field) => field.replace(/^"(.*)"$/, '$1').trim());
  while (fields.at(-1) === '') fields.pop();
  return fields;
}

/** A spreadsheet reads a space-separated line as one value, and may save it with quotes or with trailing separators. */
export function stripSpreadsheetPadding(text: string): string {
  let end = text.length;
  while (end > 0 && ',; \t'.includes(text[end - 1])) end--;
  return text[0] === '"' && text.indexOf('"', 1) === end - 1 ? text.slice(1, end - 1) : text.slice(0, end);
}

/** Like `trySplit`, with an error for a quote left open. */
export function split(file: TextFile, { text, line }: Line, separator: Separator): string[] {
  const fields = trySplit(text, separator);
  if (fields) return fields;
  throw fileError(
    'bad-table',
    placeOf(file, line),
    `a quote is not closed in ${describe(text)}. Close it on this line.`,
  );
}

/** The separator under which most lines look like rows, judged on the first ones and on others spread over the file. */
export function findSeparator(
  lines: readonly Line[],
  isRow: (fields: string[]) => boolean,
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
export function findDuplicate(names: readonly string[]): number {
  const seen = new Set<string>();
  return names.findIndex((name) => name !== '' && seen.size === seen.add(name).size);
}
