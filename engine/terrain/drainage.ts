import { fillDepressions, withBorder } from './fill.js';
import { drainFlats, OUTLET, UNDRAINED } from './flats.js';

/** Heights, row by row from the north-west corner. */
interface Elevations {
  readonly cols: number;
  readonly rows: number;
  readonly values: Float64Array;
}

/** The size on the ground of a cell in each row. */
type CellSizes = Record<'widths' | 'heights' | 'areas', Float64Array>;

export type GridSizes = CellSizes & Pick<Elevations, 'cols' | 'rows'>;

/** How a grid drains. Arrays are by cell, row by row. */
export interface Drainage {
  /** The cell that each drains to; negative at an outlet and where there is no data. */
  readonly next: Int32Array;
  /** The cells with data, each before the one that it drains to. */
  readonly sequence: Int32Array;
  /** The square metres that drain through each cell, its own included. */
  readonly drainageArea: Float64Array;
  /** The metres from the middle of a cell to the middle of a neighbour. */
  distance(cell: number, other: number): number;
  /** The slope down to a neighbour in m/m, once the depressions are filled. */
  slope(cell: number, other: number): number;
}

/** D8: each cell drains to the neighbour with the steepest descent (O'Callaghan and Mark, 1984). */
export function findDrainage({ cols, rows, values }: Elevations, { widths, heights, areas }: CellSizes): Drainage {
  const surface = withBorder(values, cols, rows);
  const { levels, offsets, width } = surface;
  const exits = fillDepressions(surface);
  const lengths = (row: number): number[] =>
    offsets.map((_, k) => Math.sqrt((k < 2 || k > 3 ? widths[row] ** 2 : 0) + (k > 1 ? heights[row] ** 2 : 0)));
  const receivers = new Int32Array(levels.length);
  for (let row = 0; row < rows; row++) {
    const length = lengths(row);
    for (let cell = (row + 1) * width + 1, end = cell + cols; cell < end; cell++) {
      for (let k = 0, steepest = 0; k < 8; k++) {
        const slope = (levels[cell] - levels[cell + offsets[k]]) / length[k];
        if (!(slope > steepest)) continue;
        steepest = slope;
        receivers[cell] = cell + offsets[k];
      }
    }
  }
  // Water leaves at the edge only where it has no other way, or a clipped catchment would leak all along its border.
  drainFlats(surface, receivers);
  for (let cell = 0; cell < levels.length; cell++)
    if (exits[cell] && receivers[cell] === UNDRAINED) receivers[cell] = OUTLET;
  drainFlats(surface, receivers);

  const rowOf = (cell: number): number => Math.floor(cell / cols);
  const borderedIndex = (cell: number): number => cell + 2 * rowOf(cell) + width + 1;
  const next = new Int32Array(values.length);
  const donors = new Uint8Array(values.length);
  for (let cell = 0; cell < next.length; cell++) {
    const to = receivers[borderedIndex(cell)];
    next[cell] = to > 0 ? (Math.floor(to / width) - 1) * cols + (to % width) - 1 : OUTLET;
    if (to > 0) donors[next[cell]]++;
  }
  const sequence = new Int32Array(values.length);
  const drainageArea = new Float64Array(values.length);
  let total = 0;
  for (let cell = 0; cell < next.length; cell++)
    if (donors[cell] === 0 && !Number.isNaN(values[cell])) sequence[total++] = cell;
  for (let i = 0; i < total; i++) {
    const cell = sequence[i];
    drainageArea[cell] += areas[rowOf(cell)];
    if (next[cell] < 0) continue;
    drainageArea[next[cell]] += drainageArea[cell];
    if (--donors[next[cell]] === 0) sequence[total++] = next[cell];
  }
  const distance = (cell: number, other: number): number => {
    const row = rowOf(cell);
    return Math.sqrt(
      (((other % cols) - (cell % cols)) * widths[row]) ** 2 + ((rowOf(other) - row) * heights[row]) ** 2,
    );
  };
  const slope = (cell: number, other: number): number =>
    (levels[borderedIndex(cell)] - levels[borderedIndex(other)]) / distance(cell, other);
  return { next, sequence: sequence.subarray(0, total), drainageArea, distance, slope };
}
