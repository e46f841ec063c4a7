import type { Box, Grid } from '../../landscape/shapes.js';
import type { Unit } from '../../landscape/unit.js';
import { readRun } from '../../run/reader.js';
import type { Simulation } from '../../run/simulation.js';
import type { Raster } from '../stored/map.js';
import type { Project } from './parts.js';

/** The part of a grid that has units. */
export interface GridExtent {
  grid: Grid;
  firstCol: number;
  firstRow: number;
  cols: number;
  rows: number;
  box: Box;
}

export function gridExtentOf(grid: Grid, cells: readonly Unit[]): GridExtent {
  let [left, top, right, bottom] = [Infinity, Infinity, 0, 0];
  for (const { id } of cells) {
    const row = Math.floor((id - 1) / grid.cols);
    const col = id - 1 - row * grid.cols;
    left = Math.min(left, col);
    right = Math.max(right, col + 1);
    top = Math.min(top, row);
    bottom = Math.max(bottom, row + 1);
  }
  const { west, north, cellWidth, cellHeight } = grid;
  const box: Box = [
    west + left * cellWidth,
    north - bottom * cellHeight,
    west + right * cellWidth,
    north - top * cellHeight,
  ];
  return { grid, firstCol: left, firstRow: top, cols: right - left, rows: bottom - top, box };
}

/**
 * Reduces a grid to about `most` squares at most. Each square shows its cell with the most units upstream. This keeps
 * the streams continuous and, unlike a mean, shows a value that a unit really has.
 */
export function rasterOf(
  { grid, firstCol, firstRow, cols, rows, box }: GridExtent,
  cells: readonly Unit[],
  totals: Float64Array,
  project: Project,
  most: number,
): { raster: Raster; units: Unit[]; squares: number[] } {
  // The size of a canvas is also limited, which matters for a sparse or a very long grid.
  const stride = Math.ceil(
    Math.max(Math.sqrt(cells.length / most), Math.sqrt((cols * rows) / 4 / most), cols / 8000, rows / 8000),
  );
  const [across, down] = [Math.ceil(cols / stride), Math.ceil(rows / stride)];
  const best = new Int32Array(across * down).fill(-1);
  cells.forEach(({ id, serial }, i) => {
    const row = Math.floor((id - 1) / grid.cols);
    const square =
      Math.floor((row - firstRow) / stride) * across + Math.floor((id - 1 - row * grid.cols - firstCol) / stride);
    if (best[square] < 0 || totals[serial] > totals[cells[best[square]].serial]) best[square] = i;
  });
  const squares: number[] = [];
  for (let square = 0; square < best.length; square++) if (best[square] >= 0) squares.push(square);
  const [[left, top], [right, bottom]] = [project(box[0], box[3]), project(box[2], box[1])];
  const size = [((right - left) * across * stride) / cols, ((bottom - top) * down * stride) / rows] as const;
  return {
    raster: { cols: grid.cols, stride, firstCol, firstRow, across, down, box: [left, top, ...size] },
    units: squares.map((square) => cells[best[square]]),
    squares,
  };
}

/** A hillshade of the `elevation` attribute, lit from the north-west, and scaled to suit both flat and steep land. */
export function hillshadeOf(
  sim: Simulation,
  { across, down }: Raster,
  units: Unit[],
  squares: number[],
): Uint8Array | undefined {
  const elevations = readRun(sim).landscape.attributes.of(units[0].classInfo).get('elevation')?.numbers;
  if (!elevations || across < 12 || down < 12) return undefined;
  const heights = new Float64Array(across * down).fill(NaN);
  squares.forEach((square, i) => (heights[square] = elevations[units[i].index]));
  const rise = (square: number, step: number, before: boolean, after: boolean): number => {
    const behind = before ? heights[square] - heights[square - step] : NaN;
    const ahead = after ? heights[square + step] - heights[square] : NaN;
    return (behind + ahead) / 2 || behind || ahead || 0;
  };
  const light = new Float64Array(squares.length);
  let squared = 0;
  squares.forEach((square, i) => {
    const col = square % across;
    light[i] = rise(square, 1, col > 0, col < across - 1) + rise(square, across, true, true);
    squared += light[i] ** 2;
  });
  const typical = Math.sqrt(squared / light.length) || 1;
  // Few levels are enough for the eye, and compress well.
  return new Uint8Array(light.map((value) => 128 + 8 * Math.round(15 * Math.tanh(value / typical / 2))));
}
