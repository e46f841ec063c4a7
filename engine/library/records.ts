import { firstWhere } from '../arrays.js';
import { ThalwegError } from '../errors.js';
import { describe } from '../message-text.js';
import { conversion } from '../model/measures.js';
import { formatDate, toDate, toSeconds } from '../time/dates.js';
import type { Series } from '../values.js';

/** A checked copy of a series. */
export interface Records {
  /** What messages call it: its file, else its name. */
  label: string;
  /** Seconds since 1970, never falling. */
  dates: number[];
  /** NaN marks a gap. */
  values: number[];
}

export const dateText = (seconds: number): string => formatDate(toDate(seconds));

export function isSeries(given: unknown): given is Series {
  const { times, values } = (given ?? {}) as Partial<Series>;
  return Array.isArray(times) && typeof values?.length === 'number';
}

/** Copies a series into `measure`. `user` names the caller in errors. */
export function toRecords(series: Series & { file?: string }, measure: string, user: string): Records {
  if (!isSeries(series)) {
    throw new ThalwegError(
      'bad-series',
      `${user} takes a series, { times, values }, as \`await readSeries(file)\` gives, not ${describe(series)}.`,
    );
  }
  const label = series.file ?? (series.name ? `The series ${series.name}` : 'The series');
  const refuse = (text: string): never => {
    throw new ThalwegError('bad-series', `${label}, given to ${user}, ${text}`);
  };
  if (series.times.length !== series.values.length)
    refuse(`has ${series.times.length} dates and ${series.values.length} values. Give one value for each date.`);
  const change = conversion(series.measure ?? '', measure);
  if (change === 'clash')
    return refuse(`is in ${series.measure}, which cannot be converted into ${measure}. Correct one of the measures.`);
  const dates = series.times.map((time, k) => toSeconds(time, `Date ${k + 1} of the series given to ${user}`));
  const back = dates.findIndex((date, k) => date < dates[k - 1]);
  if (back > 0) refuse(`goes back from ${dateText(dates[back - 1])} to ${dateText(dates[back])}. Sort it by date.`);
  const values = Array.from(series.values, (value, k) =>
    typeof value === 'number'
      ? value * change.scale + change.offset
      : refuse(`holds ${describe(value)} at ${dateText(dates[k])}. Every value must be a number.`),
  );
  return { label, dates, values };
}

/** The position of the first record at or after a date. */
export const firstFrom = ({ dates }: Pick<Records, 'dates'>, date: number): number =>
  firstWhere(0, dates.length, (k) => dates[k] >= date);

/** The position of the first record after a date. */
export const firstAfter = ({ dates }: Records, date: number): number =>
  firstWhere(0, dates.length, (k) => dates[k] > date);

/** The value dated exactly so, if there is one. */
export function valueAt(records: Records, date: number): number | undefined {
  const k = firstFrom(records, date);
  return records.dates[k] === date && !Number.isNaN(records.values[k]) ? records.values[k] : undefined;
}

/** The value on the straight line between the records on either side, to OpenFLUID's 15 digits. */
export function interpolated(records: { dates: number[]; values: ArrayLike<number> }, date: number): number {
  const { dates, values } = records;
  const k = firstFrom(records, date);
  const value =
    dates[k] === date
      ? values[k]
      : values[k - 1] + ((values[k] - values[k - 1]) * (date - dates[k - 1])) / (dates[k] - dates[k - 1]);
  return Number(value.toPrecision(15));
}

/** The value of the latest record. */
export function held(records: Records, date: number): number {
  return records.values[firstAfter(records, date) - 1];
}

/** What fell between two dates, each record's depth having fallen evenly since the record before. */
export function accumulated(records: Records, from: number, to: number): number {
  const { dates, values } = records;
  let depth = 0;
  for (let k = Math.max(1, firstFrom(records, from)); k < dates.length && dates[k - 1] < to; k++) {
    const length = dates[k] - dates[k - 1];
    const overlap = Math.min(to, dates[k]) - Math.max(from, dates[k - 1]);
    if (length === 0) depth += values[k];
    else if (overlap > 0) depth += values[k] * (overlap / length);
  }
  return depth;
}

/** The date on which the last record would be followed by another, at the pace of the last two. */
export function nextDate({ dates }: Records): number {
  return 2 * dates[dates.length - 1] - dates[Math.max(0, dates.length - 2)];
}
