import { getOrAdd } from '../arrays.js';
import type { Unit } from '../landscape/unit.js';
import { listOf } from '../message-text.js';
import type { Context } from '../model/context.js';
import type { Series } from '../values.js';
import { dateText, firstAfter, firstFrom, isSeries, toRecords, type Records } from './records.js';

/** One series for all units, or a series for each unit id, as in `{ 1: north, 2: north, 3: south }`. */
export type SeriesByUnit = Series | Readonly<Record<number, Series>>;

/** Some series, and which unit takes which. */
export interface Sources {
  records: Records[];
  /** The position in `records` for each unit id. Without it, every unit takes the first. */
  byUnit?: Record<number, number>;
  /** The file that `byUnit` was read from. */
  distributionFile?: string;
}

/** The series in what a user gave, or else that thing itself, for `toRecords` to refuse. */
export function seriesIn(given: SeriesByUnit): Series[] {
  const keys = typeof given === 'object' && given !== null && !Array.isArray(given) ? Object.keys(given) : [];
  const isTable = !isSeries(given) && keys.length > 0 && keys.every((key) => /^\d+$/.test(key));
  return isTable ? Object.values(given) : [given as Series];
}

export function toSources(given: SeriesByUnit, measure: string, user: string): Sources {
  if (seriesIn(given)[0] === given) return { records: [toRecords(given as Series, measure, user)] };
  const records: Records[] = [];
  const positions = new Map<Series, number>();
  const byUnit = Object.entries(given as Record<number, Series>).map(([id, series]) => [
    id,
    getOrAdd(positions, series, () => records.push(toRecords(series, measure, user)) - 1),
  ]);
  return { records, byUnit: Object.fromEntries(byUnit) as Record<number, number> };
}

/** The position of a unit's series; undefined if it has none. */
export const sourceOf = ({ byUnit }: Sources, unit: Unit): number | undefined => (byUnit ? byUnit[unit.id] : 0);

/** What to say if some units have no series. */
export function unservedUnits(sources: Sources, units: readonly Unit[]): string | undefined {
  const lacking = units.filter((unit) => sourceOf(sources, unit) === undefined);
  if (lacking.length === 0) return undefined;
  return sources.distributionFile
    ? `${sources.distributionFile} gives no source to ${listOf(lacking)}. Add a line for each: its id, then a source's.`
    : `No series was given for ${listOf(lacking)}. Add one under each id, as in { ${lacking[0].id}: series }.`;
}

/** The date now and the run's end date, in seconds since 1970. */
export function datesOf({ date, end }: Context): [now: number, end: number] {
  return [date.getTime() / 1000, end.getTime() / 1000];
}

/** The dates between which the step lies: a 1.6 step covers the time after its date, and a 2.x step the time before. */
export function spanOfStep(context: Context): [from: number, to: number] {
  const now = context.date.getTime() / 1000;
  return context.timeRule === '1.6' ? [now, now + context.deltaT] : [now - context.deltaT, now];
}

/**
 * Refuses records that do not reach from one date to another, or have a gap there. A value speaks for the time on
 * `'both'` its sides, or only for that `'before'` or `'after'` it.
 */
export function checkCover(
  { fail }: Context,
  records: Records,
  [from, to]: [number, number],
  side: 'both' | 'before' | 'after',
): void {
  const { label, dates, values } = records;
  if (!(dates[0] <= from && dates[dates.length - 1] >= to)) {
    const reach = dates.length > 0 ? `covers ${dateText(dates[0])} to ${dateText(dates.at(-1)!)}` : 'is empty';
    const cure = side === 'before' ? 'Add records (of 0 if nothing fell)' : 'Add records';
    fail(`${label} ${reach}, but the run needs ${dateText(from)} to ${dateText(to)}. ${cure}, or shorten the run.`);
  }
  const first = firstAfter(records, from) - (side === 'before' ? 0 : 1);
  const last = side === 'after' ? firstAfter(records, to) - 1 : firstFrom(records, to);
  for (let k = first; k <= last; k++) {
    if (!Number.isFinite(values[k]))
      fail(`${label} has no value at ${dateText(dates[k])}, which the run needs. Fill the gap, or move the run.`);
  }
}
