import type { Unit } from '../landscape/unit.js';
import type { Series, Value } from '../values.js';

let listener: ((series: Series<Value>, unit: Unit) => void) | undefined;

/** Has `next` told of each series that is taken from a unit. The store itself knows nothing of the run around it. */
export function watchSeries(next: typeof listener): void {
  listener = next;
}

/** Tells the listener of a new series, and gives the series back. */
export function announceSeries(unit: Unit, series: Series<Value>): Series<Value> {
  listener?.(series, unit);
  return series;
}
