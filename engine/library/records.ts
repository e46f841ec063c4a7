import { firstWhere } from '../arrays.js';
import { ThalwegError } from '../errors.js';
import { describe } from '../message-text.js';
import { conversion } from '../model/measures.js';
import { formatDate, toDate, toSeconds } from '../time/dates.js';
import type { Series } from '../values.js';

/** A checked copy of a series. It is stored in saved files, so its fields keep their names. */
export interface Records {
  /** How messages refer to it: by its file, or else by its name. */
  label: string;
  /** In seconds since 1970, sorted. A date may be repeated. */
  dates: number[];
  /** NaN marks a gap. */
  values: number[];
}

export const formatSeconds = (seconds: number): string => formatDate(toDate(seconds));

export function isSeries(given: unknown): given is Series {
  const { times, values } = (given ?? {}) as Partial<Series>;
  return Array.isArray(times) && typeof values?.length === 'number';
}

/** Checks a series, and converts a copy of it into `measure`. Errors name `caller`. */
export function toRecords(series: Series & { file?: string }, measure: string, caller: string): Records {
  if (!isSeries(series)) {
    throw new ThalwegError(
      'bad-series',
      `${caller} takes a series, { times, values }, as \`await readSeries(file)\` gives, not ${describe(series)}.`,
    );
  }
  const label = series.file ?? (series.name ? `The series ${series.name}` : 'The series');
  const fail = (text: string): never => {
    throw new ThalwegError('bad-series', `${label}, given to ${caller}, ${text}`);
  };
  if (series.times.length !== series.values.length)
    fail(`has ${series.times.length} dates and ${series.values.length} values. Give one value for each date.`);
  const toMeasure = conversion(series.measure ?? '', measure);
  if (toMeasure === 'clash')
    return fail(`is in ${series.measure}, which cannot be converted into ${measure}. Correct one of the measures.`);
  const dates = series.times.map((time, k) => toSeconds(time, `Date ${k + 1} of the series given to ${caller}`));
  const firstUnsorted = dates.findIndex((date, k) => date < dates[k - 1]);
  if (firstUnsorted > 0)
    fail(
      `goes back from ${formatSeconds(dates[firstUnsorted - 1])} to ${formatSeconds(dates[firstUnsorted])}. Sort it by date.`,
    );
  const values = Array.from(series.values, (value, k) =>
    typeof value === 'number'
      ? value * toMeasure.scale + toMeasure.offset
      : fail(`holds ${describe(value)} at ${formatSeconds(dates[k])}. Every value must be a number.`),
  );
  return { label, dates, values };
}

/** The position of the first record at or after a date. */
export const indexAtOrAfter = ({ dates }: Pick<Records, 'dates'>, date: number): number =>
  firstWhere(0, dates.length, (k) => dates[k] >= date);

/** The position of the first record after a date. */
export const indexAfter = ({ dates }: Records, date: number): number =>
  firstWhere(0, dates.length, (k) => dates[k] > date);

/** The value at exactly this date, if there is one. */
export function valueAt(records: Records, date: number): number | undefined {
  const k = indexAtOrAfter(records, date);
  return records.dates[k] === date && !Number.isNaN(records.values[k]) ? records.values[k] : undefined;
}

/** The linear interpolation between the two nearest records, rounded to 15 digits as in OpenFLUID. */
export function interpolateAt(records: { dates: number[]; values: ArrayLike<number> }, date: number): number {
  const { dates, values } = records;
  const k = indexAtOrAfter(records, date);
  const value =
    dates[k] === date
      ? values[k]
      : values[k - 1] + ((values[k] - values[k - 1]) * (date - dates[k - 1])) / (dates[k] - dates[k - 1]);
  return Number(value.toPrecision(15));
}

/** The value of the last record at or before a date. */
export function latestValueAt(records: Records, date: number): number {
  return records.values[indexAfter(records, date) - 1];
}

/** The total depth between two dates. Each record's depth is spread evenly over the time since the record before. */
export function totalBetween(records: Records, from: number, to: number): number {
  const { dates, values } = records;
  let depth = 0;
  for (let k = Math.max(1, indexAtOrAfter(records, from)); k < dates.length && dates[k - 1] < to; k++) {
    const length = dates[k] - dates[k - 1];
    const overlap = Math.min(to, dates[k]) - Math.max(from, dates[k - 1]);
    if (length === 0) depth += values[k];
    else if (overlap > 0) depth += values[k] * (overlap / length);
  }
  return depth;
}

/** The date that a further record would have, if the interval between the last two were repeated. */
export function expectedNextDate({ dates }: Records): number {
  return 2 * dates[dates.length - 1] - dates[Math.max(0, dates.length - 2)];
}
