import { ThalwegError } from '../errors.js';
import { describe } from '../message-text.js';

/** A length of time: seconds, or text such as `'30s'`, `'10min'`, `'1h30min'` or `'1d'`. */
export type Duration = number | string;

const TIME_UNITS: [RegExp, number][] = [
  [/^(s|secs?|seconds?)$/, 1],
  [/^(mn|mins?|minutes?)$/, 60],
  [/^(h|hrs?|hours?)$/, 3600],
  [/^(d|days?)$/, 86_400],
  [/^(w|weeks?)$/, 604_800],
];

/** Whole seconds, at least one. `what` names the duration in an error. */
export function toDuration(duration: Duration, what: string): number {
  const exact = typeof duration === 'string' ? parseDuration(duration) : duration;
  const seconds = Math.round(exact);
  if (typeof exact === 'number' && Number.isSafeInteger(seconds) && seconds > 0 && Math.abs(exact - seconds) < 1e-6) {
    return seconds;
  }
  const cure = Number.isNaN(exact)
    ? `Give seconds, or text such as '30s', '10min', '1h' or '1d'; months and years have no fixed length.`
    : 'It must be a whole number of seconds, at least 1.';
  throw new ThalwegError('bad-duration', `${what} is ${describe(duration)}. ${cure}`);
}

/** Seconds as people say them: `10 min`, `1 h 30 min`, `2 d`. */
export function formatDuration(seconds: number): string {
  const parts: string[] = [];
  let left = Math.round(seconds);
  for (const [symbol, span] of Object.entries({ d: 86_400, h: 3600, min: 60, s: 1 })) {
    if (left >= span) parts.push(`${Math.floor(left / span)} ${symbol}`);
    left %= span;
  }
  return parts.join(' ') || '0 s';
}

function parseDuration(text: string): number {
  if (/^\s*\d+\s*$/.test(text)) return Number(text);
  let total = 0;
  const rest = text
    .toLowerCase()
    .replace(/(?<![\d.])(\d+(?:\.\d+)?)\s*([a-z]+)/g, (_, amount: string, word: string) => {
      total += Number(amount) * (TIME_UNITS.find(([spelling]) => spelling.test(word))?.[1] ?? NaN);
      return '';
    });
  return rest.trim() === '' && text.trim() !== '' ? total : NaN;
}
