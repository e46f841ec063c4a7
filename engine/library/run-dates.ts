// The dates of a run and of its steps, and the check that a series covers them. All are in seconds since 1970.
import type { Context } from '../model/context.js';
import { formatSeconds, indexAfter, indexAtOrAfter, type Records } from './records.js';

export const secondsOf = (date: Date): number => date.getTime() / 1000;

/** The present date, and the date on which the run ends. */
export function nowAndEnd({ date, end }: Context): [now: number, end: number] {
  return [secondsOf(date), secondsOf(end)];
}

/** The dates between which the step lies: a 1.6 step covers the time after its date, and a 2.x step the time before. */
export function stepInterval(context: Context): [from: number, to: number] {
  const now = secondsOf(context.date);
  return context.timeRule === '1.6' ? [now, now + context.deltaT] : [now - context.deltaT, now];
}

/**
 * Fails if the records do not cover the dates `from` to `to`, or if a value is missing between them. `side` says which
 * time a record is needed for: the time `'before'` its date, the time `'after'` it, or `'both'`.
 */
export function checkCoverage(
  { fail }: Context,
  records: Records,
  [from, to]: [number, number],
  side: 'both' | 'before' | 'after',
): void {
  const { label, dates, values } = records;
  if (!(dates[0] <= from && dates[dates.length - 1] >= to)) {
    const extent =
      dates.length > 0 ? `covers ${formatSeconds(dates[0])} to ${formatSeconds(dates.at(-1)!)}` : 'is empty';
    const advice = side === 'before' ? 'Add records (of 0 if nothing fell)' : 'Add records';
    fail(
      `${label} ${extent}, but the run needs ${formatSeconds(from)} to ${formatSeconds(to)}. ${advice}, or shorten the run.`,
    );
  }
  const first = indexAfter(records, from) - (side === 'before' ? 0 : 1);
  const last = side === 'after' ? indexAfter(records, to) - 1 : indexAtOrAfter(records, to);
  for (let k = first; k <= last; k++) {
    if (!Number.isFinite(values[k]))
      fail(`${label} has no value at ${formatSeconds(dates[k])}, which the run needs. Fill the gap, or move the run.`);
  }
}
