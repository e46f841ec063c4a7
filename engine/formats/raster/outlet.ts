import { ThalwegError } from '../../errors.js';
import { describe } from '../../message-text.js';
import type { Drainage } from '../../terrain/drainage.js';
import { isOnEarth, mover, WGS84 } from '../gis/projection.js';
import { fault, type Warn } from '../text/places.js';
import type { Ground } from './ground-sizes.js';
import type { Raster } from './raster.js';

/** A cell of a terrain: the mouth of its largest catchment, an id, a row and column from 0, or a place. */
export type Outlet =
  | 'largest'
  | number
  | { readonly row: number; readonly col: number }
  | { readonly x: number; readonly y: number }
  | { readonly longitude: number; readonly latitude: number };

/** The cells that drain through an outlet, in rising order. */
export function catchmentOf(
  outlet: Outlet,
  snap: number | undefined,
  raster: Raster,
  ground: Ground,
  drainage: Drainage,
  warn: Warn,
): Int32Array {
  const { next, sequence, drained } = drainage;
  const { name, cols, rows } = raster;
  const largestNear = (cell: number, reach: number): number => {
    const [row, col] = [Math.floor(cell / cols), cell % cols];
    const [down, across] = [ground.heights[row], ground.widths[row]].map((size) => Math.floor(reach / size));
    let best = cell;
    for (let r = Math.max(0, row - down); r <= Math.min(rows - 1, row + down); r++) {
      for (
        let other = r * cols + Math.max(0, col - across);
        other <= r * cols + Math.min(cols - 1, col + across);
        other++
      ) {
        if (drained[other] > drained[best] && drainage.distance(cell, other) <= reach) best = other;
      }
    }
    return best;
  };
  const mouth =
    outlet === 'largest'
      ? sequence.reduce((best, cell) => (drained[cell] > drained[best] ? cell : best))
      : largestNear(cellAt(outlet, raster, ground), snap ?? 0);
  if (drained[mouth] === 0) {
    throw fault(
      'bad-outlet',
      name,
      `the outlet is on a cell with no data. Move it, or let it move to a stream with an option such as snap: 50 (metres).`,
    );
  }
  const reach = Math.ceil(3 * ground.heights[Math.floor(mouth / cols)]);
  const stream = drained[largestNear(mouth, reach)];
  if (snap === undefined && stream > 20 * drained[mouth]) {
    const [own, other] = [drained[mouth], stream].map(Math.round);
    warn(
      `${name}: the outlet drains ${own} m², and a cell close by drains ${other} m². To move it onto that stream, give the option snap: ${reach}; to stay, snap: 0.`,
    );
  }
  const inside = new Uint8Array(next.length);
  for (let i = sequence.length - 1; i >= 0; i--) {
    const cell = sequence[i];
    if (cell === mouth || (next[cell] >= 0 && inside[next[cell]])) inside[cell] = 1;
  }
  return sequence.filter((cell) => inside[cell] === 1).sort();
}

function cellAt(
  outlet: Exclude<Outlet, 'largest'>,
  { name, cols, rows, west, north, cellWidth, cellHeight }: Raster,
  { system }: Ground,
): number {
  const given = (
    typeof outlet === 'number' ? { row: Math.floor((outlet - 1) / cols), col: (outlet - 1) % cols } : { ...outlet }
  ) as Record<string, number>;
  let { row, col, x, y } = given;
  if (Number.isFinite(given.longitude) && Number.isFinite(given.latitude)) {
    if (!isOnEarth(system)) {
      throw fault(
        'bad-outlet',
        name,
        `it does not say where on Earth it lies. Give the outlet as { x, y }, or an option such as projection: 'EPSG:2154'.`,
      );
    }
    [x, y] = mover(WGS84, { ...system, scale: undefined })([given.longitude, given.latitude]);
  }
  if (typeof x === 'number' && typeof y === 'number')
    [row, col] = [Math.floor((north - y) / cellHeight), Math.floor((x - west) / cellWidth)];
  else if (!Number.isInteger(row) || !Number.isInteger(col)) {
    const forms = `'largest', a cell's id, { row, col }, { x, y } or { longitude, latitude }`;
    throw new ThalwegError('bad-option', `The option outlet is ${forms}, not ${describe(outlet)}.`);
  }
  if (row >= 0 && row < rows && col >= 0 && col < cols) return row * cols + col;
  const extent = `x from ${west} to ${west + cols * cellWidth} and y from ${north - rows * cellHeight} to ${north}`;
  throw fault(
    'bad-outlet',
    name,
    `the outlet ${JSON.stringify(outlet)} is outside the grid. Choose one in its ${rows} rows and ${cols} columns, counted from 0, with ${extent}.`,
  );
}
