import { bisectLeft, bisectRight } from 'd3-array';
import { ThalwegError } from '../errors.js';
import type { Unit } from '../landscape/unit.js';
import { describe } from '../message-text.js';
import { forEachRow } from '../run/bulk.js';
import type { Simulation } from '../run/simulation.js';
import { originOf, setOrigin } from '../run/status.js';
import type { Series } from '../values.js';
import type { VariableInfo } from '../variables/column.js';
import type { Points } from './downsample.js';

export type AnySeries = Series<unknown>;

/** Whether a value has the lists `times` and `values`. Their contents are not checked. */
export function hasSeriesShape(value: unknown): value is AnySeries {
  const { times, values } = (value ?? {}) as Partial<AnySeries>;
  return Array.isArray(times) && (Array.isArray(values) || ArrayBuffer.isView(values));
}

/** Whether a value is a valid series with no other fields, so that its card would show all of it. */
export function isSeries(value: unknown): value is AnySeries {
  if (!hasSeriesShape(value) || value.times.length !== value.values.length) return false;
  const labels = Object.entries(value).filter(([key]) => key !== 'times' && key !== 'values');
  return (
    value.times.every(isDate) &&
    labels.every(([key, label]) => ['name', 'measure', 'unit'].includes(key) && typeof (label ?? '') === 'string')
  );
}

/** A series that a user may have made, checked and in order of time. */
export function checkedSeries(series: AnySeries, what: string): AnySeries {
  const { times, values } = series;
  if (times.length !== values.length) {
    const sizes = `${times.length} times and ${values.length} values`;
    throw new ThalwegError('bad-series', `${what} has ${sizes}. Give one value for each time.`);
  }
  const bad = times.findIndex((time) => !isDate(time));
  if (bad >= 0) {
    const cure = `Times are dates, as in new Date('2024-06-01T06:00Z').`;
    throw new ThalwegError('bad-series', `${what} has ${describe(times[bad])} at times[${bad}]. ${cure}`);
  }
  const order = times.map((_, i) => i).sort((a, b) => times[a].getTime() - times[b].getTime());
  const sorted = { ...series, times: order.map((i) => times[i]), values: order.map((i) => values[i]) };
  return setOrigin(sorted, originOf(series));
}

const isDate = (time: unknown): boolean => time instanceof Date && !Number.isNaN(time.getTime());

/** The mean of a variable over some units of its class, at each date at which one of them has a finite value. */
export function meanOver(
  sim: Simulation,
  variable: VariableInfo,
  units: readonly Unit[],
): Points & { varies: boolean } {
  const mean = { times: [] as number[], values: [] as number[], varies: false };
  if (!units.some((unit) => unit.hasValue(variable.name))) return mean;
  forEachRow(sim, variable, units, (date, row) => {
    let [total, found, last] = [0, 0, NaN];
    for (let i = 0; i < row.length; i++) {
      if (!Number.isFinite(row[i])) continue;
      if (found++ > 0 && row[i] !== last) mean.varies = true;
      total += last = row[i];
    }
    if (found === 0) return;
    mean.times.push(date.getTime());
    mean.values.push(total / found);
  });
  return mean;
}

/** What a legend calls one of the observed series. */
export const observedLabel = (all: readonly Series[], i: number): string =>
  all.length > 1 ? `observed ${all[i].unit ?? i + 1}` : 'observed';

export const pointsOf = ({ times, values }: Series): Points => ({ times: times.map((date) => date.getTime()), values });

/** The points from one time to another, both included. */
export function within({ times, values }: Points, first: number, last: number): Points {
  const [from, to] = [bisectLeft(times, first), bisectRight(times, last)];
  return { times: times.slice(from, to), values: values.slice(from, to) };
}
