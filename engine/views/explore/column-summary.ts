import { sum } from 'd3-array';
import type { Column } from '../../variables/column.js';

const SAMPLE_SIZE = 20_000;

interface ColumnSummary {
  /** The times at which any column has a row, in order. */
  times: number[];
  /** The last time at which the values add up to the most. */
  peak: number | undefined;
  low: number;
  high: number;
  sample: number[];
  /** How often each text or boolean occurs. */
  levelCounts: Map<unknown, number>;
}

/** One pass over all the values from a time on, so that the colours mean the same in every frame. */
export function summarizeColumns(columns: Column[], from: number): ColumnSummary {
  const found: ColumnSummary = {
    times: [],
    peak: undefined,
    low: Infinity,
    high: -Infinity,
    sample: [],
    levelCounts: new Map(),
  };
  const { sample, levelCounts } = found;
  const size = sum(
    columns,
    ({ history, classInfo }) => (history.length - history.rowFrom(from)) * classInfo.units.length,
  );
  const gap = Math.max(1, size / SAMPLE_SIZE);
  const rows: Totals = { times: [], totals: [] };
  let next = 0;
  for (const { history } of columns) {
    history.forEach(history.rowFrom(from), history.length, (time, { numbers, boxed, width }, at) => {
      let { low, high } = found;
      let total = 0;
      for (let i = at; i < at + width; i++) {
        const value = numbers[i];
        if (value - value !== 0) continue;
        if (value < low) low = value;
        if (value > high) high = value;
        total += Math.abs(value);
      }
      found.low = low;
      found.high = high;
      rows.times.push(time);
      rows.totals.push(total);
      for (; next < width; next += gap) {
        if (Number.isFinite(numbers[at + Math.floor(next)])) sample.push(numbers[at + Math.floor(next)]);
      }
      next -= width;
      for (let i = at; boxed && i < at + width; i++) {
        const value = boxed[i];
        if (typeof value === 'string' || typeof value === 'boolean')
          levelCounts.set(value, (levelCounts.get(value) ?? 0) + 1);
      }
    });
  }
  const { times, totals } = columns.length > 1 ? merged(rows) : rows;
  const peak = times[totals.reduce((best, total, i) => (total >= totals[best] ? i : best), 0)];
  return { ...found, times, peak, ...(found.low > found.high && { low: 0, high: 0 }) };
}

interface Totals {
  times: number[];
  totals: number[];
}

function merged(rows: Totals): Totals {
  const sums = new Map<number, number>();
  rows.times.forEach((time, i) => sums.set(time, (sums.get(time) ?? 0) + rows.totals[i]));
  const times = [...sums.keys()].sort((a, b) => a - b);
  return { times, totals: times.map((time) => sums.get(time)!) };
}
