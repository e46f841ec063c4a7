import { extent, max } from 'd3-array';
import { linearScale } from '../colors.js';
import { digitsFor } from '../shared/number-lists.js';
import { buckets } from '../downsample.js';
import { formatCount } from '../shared/format.js';
import type { PanelDraft } from './chart.js';

const COLUMNS = 200;
const ROWS = 50;

/** One unit's vectors over time. */
export interface Vectors {
  name: string;
  times: number[];
  values: ArrayLike<number>[];
}

/** Heat maps on one colour scale, so that they can be compared. Adds to `notes` if values had to be merged. */
export function heatmapPanels(label: string, all: Vectors[], notes: string[]): PanelDraft[] {
  const grids = all.map(({ name, times, values }) => {
    const size = max(values, (vector) => vector.length) ?? 0;
    const [columns, rows] = [buckets(times.length, COLUMNS), buckets(size, ROWS)];
    if (size === 0) notes.push(`Every vector of ${label} is empty.`);
    if (times.length > COLUMNS || size > ROWS) {
      const from = `${formatCount(times.length, 'date')} by ${formatCount(size, 'index', 'indices')}`;
      const note = `Merged from ${from}; each cell shows its value farthest from zero.`;
      if (!notes.includes(note)) notes.push(note);
    }
    return {
      name,
      times: columns.map(([start, end]) => (times[start] + times[end - 1]) / 2),
      span: [times[0], times[times.length - 1]],
      indices: rows.map(([start, end]) => (start + end - 1) / 2),
      rows: rows.map((row) => columns.map((column) => farthestFromZero(values, column, row))),
      range: [-0.5, Math.max(size, 1) - 0.5] as [number, number],
    };
  });
  const [low = 0, high = 0] = extent(grids.flatMap((grid) => grid.rows.flat()));
  return grids.map((grid) => ({
    kind: 'heat',
    ...grid,
    ...linearScale(label, low, high),
    digits: digitsFor(low, high),
  }));
}

function farthestFromZero(vectors: ArrayLike<number>[], column: [number, number], row: [number, number]): number {
  let best = NaN;
  for (let t = column[0]; t < column[1]; t++) {
    for (let i = row[0]; i < row[1]; i++) {
      const value = vectors[t][i];
      if (Number.isFinite(value) && !(Math.abs(value) <= Math.abs(best))) best = value;
    }
  }
  return best;
}
