import { basename, extname } from '../../host/paths.js';
import { checkOptions, nonEmptyText, wholeNumber } from '../../arguments.js';
import { ThalwegError } from '../../errors.js';
import { count, describe, listOf } from '../../message-text.js';
import { toDate } from '../../time/dates.js';
import type { Series } from '../../values.js';
import { checkReadingOptions, type DateOptions } from '../text/dates.js';
import { readText } from '../text/file.js';
import { looksLikeNumber } from '../text/numbers.js';
import { fileError, printWarning, type TextFile, type Warn } from '../text/places.js';
import { SEPARATORS } from '../text/delimited.js';
import { checkOrder, readDatedTable, type DatedTable } from './dated-table.js';
import { columnAt, readHeading } from './layout.js';

/** How to read a series. Most files need none of this, and a message says when one does. */
export interface SeriesOptions extends DateOptions {
  /** The column of values, by name or by number from 1. It is needed only if several hold numbers. */
  column?: string | number;
  /** The columns that make the date, largest part first, such as `['year', 'month', 'day']`. */
  dateColumns?: readonly (string | number)[];
  /** What the values are; the column's name by default. */
  name?: string;
  /** Their physical measure, such as `'mm'`; by default, what a heading such as `rain (mm)` says. */
  measure?: string;
  /** What stands for "no value", such as -9999. An empty value, NA and NaN always do. */
  missing?: number | string | readonly (number | string)[];
  /** True to put the rows in order of date, where disorder would be an error. */
  sort?: boolean;
  /** How many lines to skip at the top. */
  skip?: number;
  /** The separator of the columns. A space stands for any number of spaces and tabs. */
  separator?: ';' | '\t' | ',' | '|' | ' ';
  /** The decimal mark. It is needed only if the values are ambiguous, as 1,250 is. */
  decimal?: '.' | ',';
  /** The encoding, if it is not UTF-8, UTF-16, Latin-1 or Windows-1252. */
  encoding?: string;
}

const OPTIONS = 'column dateColumns name measure missing sort skip separator decimal dateOrder timeZone encoding'.split(
  ' ',
);
const COMMON_MISSING_CODES = [-9999, -999, -99999, -999.9, -9999.9];

/** Reads a gauge file or any dated CSV: `const rain = await readSeries('rain.csv', { measure: 'mm' })`. */
export async function readSeries(file: string, options: SeriesOptions = {}): Promise<Series> {
  checkOptions(options, OPTIONS, 'readSeries');
  checkReadingOptions(options);
  const { separator, dateColumns, skip = 0, encoding } = options;
  wholeNumber(skip, 0, 'skip');
  if (separator !== undefined && !SEPARATORS.includes(separator)) {
    throw new ThalwegError(
      'bad-option',
      `separator is ${describe(separator)}. It must be ';', ',', '|', '\\t' or ' '.`,
    );
  }
  if (dateColumns !== undefined && !(Array.isArray(dateColumns) && dateColumns.length > 0)) {
    throw new ThalwegError(
      'bad-option',
      `dateColumns is ${describe(dateColumns)}. Give a list, such as ['date', 'time'].`,
    );
  }
  return parseSeries(await readText(nonEmptyText(file, `A file's name`), { encoding }), options, printWarning);
}

/** The series in a file that has been read. */
export function parseSeries(file: TextFile, options: SeriesOptions, warn: Warn): Series {
  const table = readDatedTable(file, options, warn);
  if (!options.sort)
    checkOrder(table, 'Correct the date or, to have the rows put in order, give the option sort: true.');
  const at =
    options.column === undefined
      ? onlyColumn(file, table, 'Choose one with the option column')
      : columnAt(file, table.names, options.column, table.width);
  if (!table.others.includes(at)) {
    throw fileError('unknown-column', file.name, `column ${at + 1} is part of the date. Choose a column of values.`);
  }
  const codes = [options.missing ?? []].flat();
  const numbers = table.numbers(table.rows.map((fields) => (codes.includes(fields[at]) ? '' : (fields[at] ?? ''))));
  const [kept, gaps]: number[][] = [[], []];
  numbers.forEach((number, row) => (number === undefined || codes.includes(number) ? gaps : kept).push(row));
  if (kept.length === 0)
    throw fileError('empty-series', file.name, `column ${at + 1} holds no value. Choose another column.`);
  const { seconds } = table;
  if (options.sort) kept.sort((a, b) => seconds[a] - seconds[b]);

  const report = (rows: number[], text: string): void => {
    if (rows.length > 0)
      warn(`${file.name}, ${rows.length > 1 ? 'lines' : 'line'} ${listOf(rows.map(table.line))}: ${text}`);
  };
  report(gaps, `no value. ${count(gaps.length, 'row')} left out of the series.`);
  report(
    kept.filter((row, i) => i > 0 && seconds[row] === seconds[kept[i - 1]]),
    'the same date as the row before. Both rows were kept.',
  );
  const coded = kept.filter((row) => COMMON_MISSING_CODES.includes(numbers[row]!));
  report(
    coded,
    `${numbers[coded[0]]} was read as a value. If it means "no value", give the option missing: ${numbers[coded[0]]}.`,
  );

  const heading = readHeading(table.names[at] || basename(file.name, extname(file.name)));
  const measure = options.measure ?? (table.names[at] ? heading.measure : undefined);
  return {
    times: kept.map((row) => toDate(seconds[row])),
    values: kept.map((row) => numbers[row]!),
    name: options.name ?? heading.name,
    ...(measure !== undefined && { measure }),
  };
}

/** The one column that holds numbers. `cure` begins the sentence that says what to do if there are several. */
export function onlyColumn(file: TextFile, { others, rows, names }: DatedTable, cure: string): number {
  const numeric = others.filter((at) => rows.some((fields) => looksLikeNumber(fields[at] ?? '')));
  // pandas and R number their rows in a first column that has no name.
  const candidates = numeric.length > 1 && names[0] === '' ? numeric.filter((at) => at > 0) : numeric;
  if (candidates.length <= 1) return candidates[0] ?? others[0];
  const labels = candidates.map((at) => (names[at] ? describe(names[at]) : at + 1));
  throw fileError(
    'ambiguous-column',
    file.name,
    `several columns hold numbers: ${listOf(labels, 12)}. ${cure}: ${labels[0]}, for example.`,
  );
}
