// What the generators that inject values on their own dates share.
import type { Context } from '../../model/context.js';
import { indexAfter, type Records } from '../records.js';
import { nowAndEnd, secondsOf } from '../run-dates.js';

/** Schedules the function's next run at the earliest record still to come. */
export function scheduleNextRecord(context: Context, all: readonly Records[]): void {
  const [now, end] = nowAndEnd(context);
  const next = all.reduce(
    (earliest, each) => Math.min(earliest, each.dates[indexAfter(each, now)] ?? Infinity),
    Infinity,
  );
  // No request is needed for the next ordinary step, or beyond the end. The constraint dt-checked would refuse one.
  if (next === now + context.deltaT || Math.min(next, now + context.deltaT) > end) return;
  context.nextRun(next === Infinity ? 'never' : next - now);
}

/** Warns of a series with no date within the run, and of repeated dates. */
export function warnOfUnusedRecords(context: Context, all: readonly Records[]): void {
  const [begin, end] = [secondsOf(context.begin), nowAndEnd(context)[1]];
  for (const { label, dates } of all) {
    const within = dates.filter((date) => date >= begin && date <= end);
    if (within.length === 0) context.warn(`${label} has no value within the run. Check its dates.`);
    if (new Set(within).size < within.length) context.warn(`${label} repeats a date. The first value is used.`);
  }
}
