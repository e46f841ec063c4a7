const MONTHS = 'January February March April May June July August September October November December'.split(' ');
const DAYS = 'Sunday Monday Tuesday Wednesday Thursday Friday Saturday'.split(' ');

const pad = (n: number, width = 2, fill = '0'): string => String(n).padStart(width, fill);

const FIELDS: Record<string, string | ((date: Date) => string)> = {
  Y: (date) => pad(date.getUTCFullYear(), 4),
  y: (date) => pad(date.getUTCFullYear() % 100),
  m: (date) => pad(date.getUTCMonth() + 1),
  d: (date) => pad(date.getUTCDate()),
  e: (date) => pad(date.getUTCDate(), 2, ' '),
  j: (date) => pad(Math.floor((date.getTime() - Date.UTC(date.getUTCFullYear(), 0, 0)) / 86_400_000), 3),
  H: (date) => pad(date.getUTCHours()),
  I: (date) => pad(date.getUTCHours() % 12 || 12),
  p: (date) => (date.getUTCHours() < 12 ? 'AM' : 'PM'),
  M: (date) => pad(date.getUTCMinutes()),
  S: (date) => pad(date.getUTCSeconds()),
  s: (date) => String(Math.floor(date.getTime() / 1000)),
  B: (date) => MONTHS[date.getUTCMonth()],
  b: (date) => MONTHS[date.getUTCMonth()].slice(0, 3),
  A: (date) => DAYS[date.getUTCDay()],
  a: (date) => DAYS[date.getUTCDay()].slice(0, 3),
  u: (date) => String(date.getUTCDay() || 7),
  w: (date) => String(date.getUTCDay()),
  F: '%Y-%m-%d',
  T: '%H:%M:%S',
  X: '%H:%M:%S',
  R: '%H:%M',
  D: '%m/%d/%y',
  x: '%m/%d/%y',
  c: '%a %b %e %T %Y',
  t: () => '\t',
  '%': () => '%',
};

const NAMED = new Map([
  ['iso', '%Y%m%dT%H%M%S'],
  ['isoext', '%Y-%m-%dT%H:%M:%S'],
  ['6cols', '%Y\t%m\t%d\t%H\t%M\t%S'],
]);

/** A date by a pattern of C's strftime, in English, or by one of OpenFLUID's names for a pattern. */
export function strftime(pattern: string, date: Date): string {
  return (NAMED.get(pattern.toLowerCase()) ?? pattern).replace(/%(.)/g, (whole, letter: string) => {
    const field = FIELDS[letter];
    return field === undefined ? whole : typeof field === 'string' ? strftime(field, date) : field(date);
  });
}
