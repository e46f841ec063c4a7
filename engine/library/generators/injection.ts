import type { Context } from '../../model/context.js';
import { firstAfter, type Records } from '../records.js';
import { datesOf } from '../sources.js';

/** Asks to run at the next date that any of the records has. */
export function wakeAtNextRecord(context: Context, all: readonly Records[]): void {
  const [now, end] = datesOf(context);
  const next = all.reduce(
    (soonest, each) => Math.min(soonest, each.dates[firstAfter(each, now)] ?? Infinity),
    Infinity,
  );
  // The usual period needs no request, and the constraint dt-checked allows no other.
  if (next === now + context.deltaT || Math.min(next, now + context.deltaT) > end) return;
  context.nextRun(next === Infinity ? 'never' : next - now);
}

/** Warns of what injecting leaves out. */
export function warnOfUnusedRecords(context: Context, all: readonly Records[]): void {
  const [begin, end] = [context.begin.getTime() / 1000, datesOf(context)[1]];
  for (const { label, dates } of all) {
    const within = dates.filter((date) => date >= begin && date <= end);
    if (within.length === 0) context.warn(`${label} has no value within the run. Check its dates.`);
    if (new Set(within).size < within.length) context.warn(`${label} repeats a date. The first value is used.`);
  }
}
