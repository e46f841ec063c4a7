import { getOrAdd } from '../arrays.js';
import type { Unit } from '../landscape/unit.js';
import { listOf } from '../message-text.js';
import type { Series } from '../values.js';
import { isSeries, toRecords, type Records } from './records.js';

/** One series for all units, or a series for each unit id, as in `{ 1: north, 2: north, 3: south }`. */
export type SeriesByUnit = Series | Readonly<Record<number, Series>>;

/** Several series, and which of them each unit takes. It is stored in saved files, so its fields keep their names. */
export interface Sources {
  records: Records[];
  /** The position in `records` for each unit id. Without it, every unit takes the first. */
  byUnit?: Record<number, number>;
  /** The file that `byUnit` was read from. */
  distributionFile?: string;
}

/** The series that a user gave, as a list. Anything that is not a series stays in it, for `toRecords` to report. */
export function listSeries(given: SeriesByUnit): Series[] {
  const keys = typeof given === 'object' && given !== null && !Array.isArray(given) ? Object.keys(given) : [];
  const isByUnitId = !isSeries(given) && keys.length > 0 && keys.every((key) => /^\d+$/.test(key));
  return isByUnitId ? Object.values(given) : [given as Series];
}

/** Checks the series and converts them into `measure`. A series that several units share is copied once. */
export function toSources(given: SeriesByUnit, measure: string, caller: string): Sources {
  if (listSeries(given)[0] === given) return { records: [toRecords(given as Series, measure, caller)] };
  const records: Records[] = [];
  const positions = new Map<Series, number>();
  const byUnit = Object.entries(given as Record<number, Series>).map(([id, series]) => [
    id,
    getOrAdd(positions, series, () => records.push(toRecords(series, measure, caller)) - 1),
  ]);
  return { records, byUnit: Object.fromEntries(byUnit) as Record<number, number> };
}

/** The position of a unit's series in `records`; undefined if it has none. */
export const seriesIndexOf = ({ byUnit }: Sources, unit: Unit): number | undefined => (byUnit ? byUnit[unit.id] : 0);

/** The message that names the units with no series; undefined if every unit has one. */
export function missingSeriesMessage(sources: Sources, units: readonly Unit[]): string | undefined {
  const missing = units.filter((unit) => seriesIndexOf(sources, unit) === undefined);
  if (missing.length === 0) return undefined;
  return sources.distributionFile
    ? `${sources.distributionFile} gives no source to ${listOf(missing)}. Add a line for each unit, with its id and then the id of its source.`
    : `No series was given for ${listOf(missing)}. Add one under each id, as in { ${missing[0].id}: series }.`;
}
