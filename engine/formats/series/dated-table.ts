import { count, describe, listOf } from '../../message-text.js';
import { looksLikeDate, readDates, type DateOptions } from '../text/dates.js';
import { checkValueCount } from '../text/size-checks.js';
import { looksLikeNumber, readNumbers, type DecimalMark } from '../text/numbers.js';
import { fileError, placeOf, type TextFile, type Warn } from '../text/places.js';
import { findSeparator, linesOf, split, trySplit, type Line, type Separator } from '../text/delimited.js';
import { columnAt, dateText, findDate, findHeader, isDatedRow, resolveDateColumns, type Span } from './layout.js';

/** The options that all readers of dated files share. */
export interface DatedOptions extends DateOptions {
  decimal?: DecimalMark;
  encoding?: string;
  /** Receives warnings about title lines and missing values. They are printed by default. */
  warn?: Warn;
}

interface LayoutOptions extends DatedOptions {
  column?: string | number;
  dateColumns?: readonly (string | number)[];
  separator?: Separator;
  skip?: number;
}

/** A file of dated rows, split into fields. */
export interface DatedTable {
  /** The heading of each column, or none at all. */
  readonly names: readonly string[];
  readonly headerLine: number | undefined;
  /** The positions of the columns that are not part of the date. */
  readonly others: number[];
  readonly rows: readonly string[][];
  /** The date of each row, since 1970. */
  readonly seconds: number[];
  readonly width: number;
  line(row: number): number;
  place(row: number): string;
  /** The numbers in some fields; `rowOf` gives the row of each. */
  numbers(fields: string[], rowOf?: (i: number) => number): (number | undefined)[];
}

/** Finds the separator, the date, the names and the first row of a file, and reads its dates. */
export function readDatedTable(file: TextFile, options: LayoutOptions, warn: Warn): DatedTable {
  const { lines, comments } = linesOf(file, options.skip);
  const hasDate = (fields: string[]): boolean =>
    isDatedRow(fields) || (options.dateColumns !== undefined && fields.length > 1 && fields.every(looksLikeNumber));
  const separator =
    findSeparator(lines, hasDate, options.separator && [options.separator]) ?? refuseUndated(file, lines);
  const fieldsOf = ({ text }: Line): string[] => trySplit(text, separator) ?? [];

  // A title may hold a date too, so the layout is taken from the middle of the data.
  const dated = lines.filter((line, i) => (i < 100 || i % 97 === 0) && hasDate(fieldsOf(line)));
  const typical = dated[dated.length >> 1] ?? lines.find((line) => hasDate(fieldsOf(line)))!;
  const sample = fieldsOf(typical);
  const guess = findDate(sample, dated.map(fieldsOf)) ?? { start: 0, length: 1 };
  const isRow = (line: Line): boolean => {
    // A row with an open quote still counts as a row, and is refused below.
    const fields = trySplit(line.text, separator) ?? trySplit(line.text.replaceAll('"', ''), separator)!;
    if (!findDate(sample)) return hasDate(fields);
    // The day alone is enough: the time may be left out at midnight, and bare numbers after it may be values.
    return [guess.length, 1, 3].some((length) => looksLikeDate(dateText(fields, { start: guess.start, length })));
  };
  let first = lines.findIndex(isRow);
  // A row whose date is mistyped must not be mistaken for a title.
  while (first > 0 && isRowWithBadDate(fieldsOf(lines[first - 1]), guess, sample.length)) first--;
  const body = lines.slice(first);
  const titles = lines.slice(0, first);
  const above = [...comments.filter(({ line }) => line < body[0].line), ...titles].sort((a, b) => a.line - b.line);
  const header =
    findHeader(titles, separator, sample.length, guess, options.column) ??
    findHeader(above.slice(-1), separator, sample.length, guess, options.column);
  const names = header?.names ?? [];
  const skipped = titles.filter(({ line }) => line !== header?.line);
  if (skipped.length > 0) {
    const which = `${skipped.length > 1 ? 'lines' : 'line'} ${listOf(skipped.map(({ line }) => line))}`;
    warn(
      `${file.name}, ${which}: taken for a title and left out (${describe(skipped[0].text.trim())}). Start a title with # to say so.`,
    );
  }

  const rows = body.map((line) => split(file, line, separator));
  const width = Math.max(
    names.length,
    separator === ' '
      ? sample.length
      : dated.reduce((most, line) => Math.max(most, names.length > 0 ? 0 : fieldsOf(line).length), 0),
  );
  checkValueCount(file.name, width * rows.length);
  const place = (row: number): string => placeOf(file, body[row].line);
  const span = options.dateColumns ? undefined : resolveDateColumns(file, typical.line, sample, guess, names);
  const dateAt =
    options.dateColumns?.map((wanted) => columnAt(file, names, wanted, width)) ??
    Array.from({ length: span!.length }, (_, i) => span!.start + i);
  if (separator === ' ') rows.forEach((fields) => addMidnight(fields, sample, dateAt));
  const seconds = readDates(
    rows.map((fields) => dateIn(fields, dateAt)),
    place,
    options,
  );
  const odd = rows.findIndex(
    (fields) => fields.length > width || (separator === ' ' && fields.length < width && width > dateAt.length + 1),
  );
  if (odd >= 0) {
    const cure =
      separator === ',' && rows[odd].length > width
        ? 'If commas also mark decimals, save the file with semicolons between the cells.'
        : 'Give every row the same columns, with NA where a value is not known.';
    throw fileError(
      'bad-table',
      place(odd),
      `this row has ${count(rows[odd].length, 'cell')}, where ${width} are expected. ${cure}`,
    );
  }
  return {
    names,
    headerLine: header?.line,
    others: Array.from({ length: width }, (_, i) => i).filter((i) => !dateAt.includes(i)),
    rows,
    seconds,
    width,
    line: (row) => body[row].line,
    place,
    numbers: (fields, rowOf = (i) => i) =>
      readNumbers(fields, (i) => place(rowOf(i)), {
        decimal: options.decimal,
        semicolons: separator === ';',
        all: rows,
        warn,
      }),
  };
}

/** A bare number after a whole date is its hour. */
function dateIn(fields: string[], dateAt: number[]): string {
  const text = dateAt.map((at) => fields[at] ?? '').join(' ');
  const hasHour = dateAt.length === 2 && /^\S{6,} \d\d?$/.test(text);
  return hasHour ? `${text}:00` : text;
}

/** Spreadsheets and R leave out a time of 00:00. */
function addMidnight(fields: string[], sample: string[], dateAt: number[]): void {
  const at = dateAt[1];
  if (dateAt.length === 2 && fields.length === sample.length - 1 && !fields[at]?.includes(':'))
    fields.splice(at, 0, '00:00');
}

function isRowWithBadDate(fields: string[], span: Span, width: number): boolean {
  const date = dateText(fields, span).replaceAll(' ', '');
  const digits = date.replace(/\D/g, '').length;
  return (
    digits >= 3 &&
    digits >= date.length / 2 &&
    Math.abs(fields.length - width) <= 1 &&
    fields.slice(1).some(looksLikeNumber)
  );
}

function refuseUndated(file: TextFile, lines: Line[]): never {
  const shape = 'Each row needs a date and a number, as in 2024-06-01 06:30;1.5.';
  if (lines.length === 0) throw fileError('empty-series', file.name, `there is no row of data. ${shape}`);
  const { text, line } = lines.find((each) => /(^\W*|[,;\t|]"?)\d/.test(each.text)) ?? lines[0];
  const hint = /(^\W*|[,;\t|]"?)\d{5}\b/.test(text)
    ? ' If these are the day numbers of a spreadsheet, format the column as dates and save it again.'
    : '';
  throw fileError(
    'bad-date',
    placeOf(file, line),
    `no date with a number was found in ${describe(text.trim())}, or in any other line. ${shape}${hint}`,
  );
}

/** Refuses a date that comes before the one above it. */
export function checkOrder({ seconds, rows, line, place }: DatedTable, cure: string): void {
  const at = seconds.findIndex((each, i) => i > 0 && each < seconds[i - 1]);
  if (at < 0) return;
  const text = `the date of ${describe(rows[at].join(' '))} comes before that of line ${line(at - 1)}.`;
  throw fileError('disordered-dates', place(at), `${text} ${cure}`);
}
