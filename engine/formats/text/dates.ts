import { ThalwegError } from '../../errors.js';
import { describe } from '../../message-text.js';
import { formatDate, secondsOfFields, toDate } from '../../time/dates.js';
import { fileError } from './places.js';

/** How to read dates that are ambiguous. */
export interface DateOptions {
  /** The order of day, month and year in dates such as 03/04/2020. It is needed only if the file does not show it. */
  dateOrder?: 'dmy' | 'mdy' | 'ymd';
  /** For times that end in an offset such as +02:00: `'utc'` converts them, and `'ignore'` keeps the time as written. */
  timeZone?: 'utc' | 'ignore';
}

type Order = NonNullable<DateOptions['dateOrder']>;

/** A parsed date: three numbers, their possible orders, the seconds since midnight, and the offset from UTC. */
interface ParsedDate {
  readonly parts: readonly number[];
  readonly orders: readonly Order[];
  readonly seconds: number;
  readonly offset: number;
}

const MONTHS = [
  'january janvier enero januar janner',
  'february fevrier febrero februar',
  'march mars marzo marz mrz',
  'april avril abril',
  'may mai mayo',
  'june juin junio juni',
  'july juillet julio juli',
  'august aout agosto',
  'september septembre septiembre',
  'october octobre octubre oktober',
  'november novembre noviembre',
  'december decembre diciembre dezember',
].map((names) => names.split(' '));

const ZONE = String.raw`(?: ?(?:Z|UTC|GMT))?(?: ?([+-])(\d\d):?(\d\d)|([+-])(\d\d))?`;
const CLOCK = new RegExp(
  String.raw`^(.+?)(?:T|,? (?:[àa] |um )?|_|-)(\d\d?)(?::(?=\d)| ?h ?)(\d\d?)?(?::(\d\d?)([.,]\d+)?)?(?: ?([ap])\.?m\.?| Uhr)?${ZONE}$`,
  'i',
);
const COMPACT = /^([12]\d{3})(\d\d)(\d\d)(?:[T _-]?(\d\d)(?:(\d\d)(\d\d)?)?)?Z?$/;
const FIELDS = /^(\d{4}) (\d\d?) (\d\d?)(?: (\d\d?)(?: (\d\d?)(?: (\d\d?))?)?)?$/;
const WEEKDAY =
  /^(mon|tue|wed|thu|fri|sat|sun|lun|mar|mer|jeu|ven|sam|dim|die|mit|don|fre|son|(mo|di|mi|do|fr|sa|so)$)/;
const YMD: Order[] = ['ymd'];

function parseDate(given: string): ParsedDate | undefined {
  if (given.length > 60) return undefined;
  const text = given.trim().replace(/\s+/g, ' ');
  const fields = COMPACT.exec(text) ?? FIELDS.exec(text);
  if (fields) {
    const [year, month, day, ...clock] = fields.slice(1).map((field) => Number(field ?? 0));
    return { parts: [year, month, day], orders: YMD, seconds: secondsOfDay(clock), offset: 0 };
  }
  const timed = CLOCK.exec(text);
  const day = parseDay(timed ? timed[1] : text);
  if (!day || !timed) return day && { parts: day.parts, orders: day.orders, seconds: 0, offset: 0 };
  const [
    ,
    ,
    hours,
    minutes = '0',
    seconds = '0',
    fraction = '',
    half,
    sign = timed[10],
    zone = timed[11] ?? 0,
    rest = 0,
  ] = timed;
  const hour = half ? (Number(hours) > 12 ? NaN : (Number(hours) % 12) + (/p/i.test(half) ? 12 : 0)) : Number(hours);
  return {
    parts: day.parts,
    orders: day.orders,
    // Spreadsheets keep times as fractions of a day, and write 05:59:59.999 for six o'clock.
    seconds: secondsOfDay([hour, Number(minutes), Number(seconds)]) + Math.round(Number(`0.${fraction.slice(1)}`)),
    offset: (sign === '-' ? -1 : 1) * (Number(zone) * 3600 + Number(rest) * 60),
  };
}

/** Loggers end the day at 24:00. */
function secondsOfDay([hour, minute, second]: number[]): number {
  const seconds = hour * 3600 + minute * 60 + second;
  return minute < 60 && second < 60 && seconds <= 86_400 ? seconds : NaN;
}

function parseDay(text: string): Pick<ParsedDate, 'parts' | 'orders'> | undefined {
  const first =
    /^(\d{4})([-/. ])(\d\d?)\2(\d\d?)$/.exec(text) ??
    /^(\d{4})()(\d\d)(\d\d)$/.exec(text) ??
    /^(\d{4})([-/])(\d\d)$/.exec(text);
  if (first) return { parts: [first[1], first[3], first[4] ?? 1].map(Number), orders: YMD };
  const last = /^(\d\d?)([-/.])(\d\d?)\2(\d{4}|\d\d)$/.exec(text);
  if (last) {
    const orders: Order[] = last[2] === '.' ? ['dmy'] : ['dmy', 'mdy'];
    if (last[2] === '-' && last[4].length === 2) orders.push('ymd');
    return { parts: [last[1], last[3], last[4]].map(Number), orders };
  }
  const words = text
    .normalize('NFD')
    .replace(/\p{M}/gu, '')
    .toLowerCase()
    .split(/[-/., ]+/);
  if (words.length === 4 && WEEKDAY.test(words[0])) words.shift();
  const at = words.findIndex((word) => /^[a-z]{3,}$/.test(word));
  if (words.length !== 3 || at < 0) return undefined;
  const fits = (names: string[]): boolean => names.some((name) => name.startsWith(words[at]));
  // In French, jui may be June or July.
  const month = MONTHS.filter(fits).length === 1 ? MONTHS.findIndex(fits) + 1 : 0;
  const [a, b] = words.filter((_, i) => i !== at).map((word) => word.replace(/(?<=\d)(st|nd|rd|th|er)$/, ''));
  const [day, year] = a.length === 4 ? [b, a] : [a, b];
  if (month === 0 || !/^\d\d?$/.test(day) || !/^(\d\d){1,2}$/.test(year)) return undefined;
  return { parts: [fullYear(Number(year)), month, Number(day)], orders: YMD };
}

const fullYear = (year: number): number => (year >= 100 ? year : year + (year < 69 ? 2000 : 1900));

function secondsIn(order: Order, { parts, orders, seconds }: ParsedDate): number {
  const [a, b, c] = parts;
  const fields =
    orders === YMD
      ? [a, b, c]
      : order === 'ymd'
        ? [fullYear(a), b, c]
        : [fullYear(c), ...(order === 'dmy' ? [b, a] : [a, b])];
  return (secondsOfFields(fields) ?? NaN) + seconds;
}

/** Whether text has the form of a date, even an impossible one such as 31 February. */
export function looksLikeDate(text: string): boolean {
  return parseDate(text) !== undefined;
}

/** The dates of one file, in seconds since 1970. They are read together: one 25/04/2020 shows the order for all. */
export function readDates(texts: readonly string[], place: (i: number) => string, options: DateOptions = {}): number[] {
  const refuse = (code: string, i: number, text: string): never => {
    throw fileError(code, place(i), `${texts[i].trim() === '' ? 'an empty cell' : describe(texts[i])} ${text}`);
  };
  const dates = texts.map(
    (text, i) =>
      parseDate(text) ??
      refuse(
        'bad-date',
        i,
        'does not read as a date. Write it as 2024-06-01 06:30:00 or, if the line is a remark, make it a comment.',
      ),
  );
  const zoned = dates.findIndex(({ offset }) => offset !== 0);
  if (zoned >= 0 && !options.timeZone) {
    const cure = `Give the option timeZone: 'utc' to convert the times, or timeZone: 'ignore' to keep them as written.`;
    refuse('ambiguous-date', zoned, `has a time zone, and a simulation has none. ${cure}`);
  }
  const orders = options.dateOrder ? [options.dateOrder] : (dates.find((date) => date.orders !== YMD)?.orders ?? YMD);
  const readIn = (order: Order): { order: Order; seconds: number[]; failsAt: number } => {
    const seconds = dates.map((date) => secondsIn(order, date) - (options.timeZone === 'utc' ? date.offset : 0));
    return { order, seconds, failsAt: seconds.findIndex(Number.isNaN) };
  };
  const readings = orders.map(readIn);
  const [valid, ...others] = readings.filter(({ failsAt }) => failsAt < 0);
  if (!valid) {
    const { order, failsAt } = readings.reduce((best, each) => (each.failsAt > best.failsAt ? each : best));
    const words = [...(dates[failsAt].orders === YMD ? 'ymd' : order)].map(
      (c) => ({ d: 'day', m: 'month', y: 'year' })[c],
    );
    refuse('bad-date', failsAt, `is not in the calendar, read as ${words.join(', ')}. Correct the date.`);
  }
  if (!options.dateOrder && !orders.includes('ymd')) {
    // A logger's 24/06/01 and 24/06/02 are more likely a day apart than a year.
    const alternative = dates.every(({ parts }) => parts[2] < 100) ? readIn('ymd') : undefined;
    const span = ({ seconds }: typeof valid): number => Math.abs(seconds.at(-1)! - seconds[0]);
    if (alternative && alternative.failsAt < 0 && span(alternative) < span(valid)) others.push(alternative);
  }
  for (const other of others) {
    const i = other.seconds.findIndex((seconds, at) => seconds !== valid.seconds[at]);
    if (i < 0) continue;
    const [one, two] = [valid, other].map(({ seconds }) => formatDate(toDate(seconds[i])).slice(0, 10));
    const cure = `Give the option dateOrder: '${valid.order}' for the first, or dateOrder: '${other.order}' for the second.`;
    refuse('ambiguous-date', i, `may be ${one} or ${two}, and no other date in the file tells which. ${cure}`);
  }
  return valid.seconds;
}

/** Refuses a wrong value for an option that all the readers share. */
export function checkReadingOptions(options: DateOptions & { decimal?: string }): void {
  const choices = { dateOrder: ['dmy', 'mdy', 'ymd'], timeZone: ['utc', 'ignore'], decimal: ['.', ','] };
  for (const [name, allowed] of Object.entries(choices)) {
    const value = options[name as keyof typeof choices];
    if (value === undefined || allowed.includes(value)) continue;
    throw new ThalwegError(
      'bad-option',
      `${name} is ${describe(value)}. It must be ${allowed.map(describe).join(' or ')}.`,
    );
  }
}
