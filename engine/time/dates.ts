import { ThalwegError } from '../errors.js';
import { describe } from '../message-text.js';

/** A date as text (`'2024-06-01'`, `'2024-06-01 06:30'`) or as a `Date`, read in UTC: a simulation has no time zone. */
export type DateLike = string | Date;

const DATE = /^(\d{4})-(\d\d?)-(\d\d?)(?:(?:T|\s+)(\d\d?):(\d\d?)(?::(\d\d?)(?:\.0+)?)?)?Z?$/;

/** Seconds since 1970 of a year, month, day, hour, minute and second; undefined if there is no such date. */
export function secondsOfFields([year, month, day, hour = 0, minute = 0, second = 0]: number[]): number | undefined {
  const date = new Date(0);
  date.setUTCFullYear(year, month - 1, day);
  const exists =
    date.getUTCMonth() === month - 1 && date.getUTCDate() === day && hour < 24 && minute < 60 && second < 60;
  return exists ? date.getTime() / 1000 + hour * 3600 + minute * 60 + second : undefined;
}

/** Seconds since 1970. `what` names the date in an error. */
export function toSeconds(date: DateLike, what: string): number {
  if (date instanceof Date) {
    if (date.getTime() % 1000 === 0) return date.getTime() / 1000;
    throw new ThalwegError('bad-date', `${what} is ${describe(date)}. Give a date in whole seconds.`);
  }
  const fields = typeof date === 'string' ? DATE.exec(date.trim()) : null;
  if (!fields) {
    throw new ThalwegError(
      'bad-date',
      `${what} is ${describe(date)}, which does not read as a date. ` +
        `Write it year first and without a time zone, as '2024-06-01' or '2024-06-01 06:30:00'.`,
    );
  }
  const seconds = secondsOfFields(fields.slice(1).map((field) => Number(field ?? 0)));
  if (seconds !== undefined) return seconds;
  throw new ThalwegError(
    'bad-date',
    `${what} is ${describe(date)}, which is not in the calendar. The order is year-month-day.`,
  );
}

/** The `Date` of some seconds since 1970. */
export function toDate(seconds: number): Date {
  return new Date(seconds * 1000);
}

/** A date to the second, with no time zone: `2024-06-01T00:30:00`. A year beyond 9999 has a sign and six digits. */
export const isoDate = (date: Date): string => date.toISOString().slice(0, -5);

/** A date as messages show it: `2024-06-01 00:30`, with seconds only where there are some. */
export function formatDate(date: Date): string {
  return isoDate(date).replace('T', ' ').replace(/:00$/, '');
}
