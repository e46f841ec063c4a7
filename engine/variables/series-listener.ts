import type { Unit } from '../landscape/unit.js';
import type { Series, Value } from '../values.js';

let listener: ((series: Series<Value>, unit: Unit) => void) | undefined;

/** Sets the listener that receives each series read from a unit. The store itself knows nothing of the run. */
export function watchSeries(next: typeof listener): void {
  listener = next;
}

/** Tells the listener of a new series, and gives the series back. */
export function announceSeries(unit: Unit, series: Series<Value>): Series<Value> {
  listener?.(series, unit);
  return series;
}
