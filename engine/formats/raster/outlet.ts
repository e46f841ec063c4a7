import { ThalwegError } from '../../errors.js';
import { describe } from '../../message-text.js';
import { largestOutlet, snapToStream } from '../../terrain/catchment.js';
import type { Drainage } from '../../terrain/drainage.js';
import { isGeoreferenced, transformer, WGS84 } from '../gis/projection.js';
import { fileError, type Warn } from '../text/places.js';
import type { GroundSizes } from './ground-sizes.js';
import type { Raster } from './raster.js';

/** A cell of a terrain: the mouth of its largest catchment, an id, a row and column from 0, or a place. */
export type Outlet =
  | 'largest'
  | number
  | { readonly row: number; readonly col: number }
  | { readonly x: number; readonly y: number }
  | { readonly longitude: number; readonly latitude: number };

/** The cell that the options `outlet` and `snap` name. It warns if a much larger stream is close by. */
export function findOutlet(
  outlet: Outlet,
  snap: number | undefined,
  raster: Raster,
  ground: GroundSizes,
  drainage: Drainage,
  warn: Warn,
): number {
  const { drainageArea } = drainage;
  const { name, cols, rows } = raster;
  const snapped = (cell: number, radius: number): number =>
    snapToStream(drainage, { ...ground, cols, rows }, cell, radius);
  const mouth = outlet === 'largest' ? largestOutlet(drainage) : snapped(cellAt(outlet, raster, ground), snap ?? 0);
  if (drainageArea[mouth] === 0) {
    throw fileError(
      'bad-outlet',
      name,
      `the outlet is on a cell with no data. Move it, or let it move to a stream with an option such as snap: 50 (metres).`,
    );
  }
  const radius = Math.ceil(3 * ground.heights[Math.floor(mouth / cols)]);
  const stream = drainageArea[snapped(mouth, radius)];
  if (snap === undefined && stream > 20 * drainageArea[mouth]) {
    const [own, other] = [drainageArea[mouth], stream].map(Math.round);
    warn(
      `${name}: the outlet drains ${own} m², and a cell close by drains ${other} m². To move it onto that stream, give the option snap: ${radius}; to stay, snap: 0.`,
    );
  }
  return mouth;
}

function cellAt(
  outlet: Exclude<Outlet, 'largest'>,
  { name, cols, rows, west, north, cellWidth, cellHeight }: Raster,
  { system }: GroundSizes,
): number {
  const given = (
    typeof outlet === 'number' ? { row: Math.floor((outlet - 1) / cols), col: (outlet - 1) % cols } : { ...outlet }
  ) as Record<string, number>;
  let { row, col, x, y } = given;
  if (Number.isFinite(given.longitude) && Number.isFinite(given.latitude)) {
    if (!isGeoreferenced(system)) {
      throw fileError(
        'bad-outlet',
        name,
        `it does not say where on Earth it lies. Give the outlet as { x, y }, or an option such as projection: 'EPSG:2154'.`,
      );
    }
    [x, y] = transformer(WGS84, { ...system, scale: undefined })([given.longitude, given.latitude]);
  }
  if (typeof x === 'number' && typeof y === 'number')
    [row, col] = [Math.floor((north - y) / cellHeight), Math.floor((x - west) / cellWidth)];
  else if (!Number.isInteger(row) || !Number.isInteger(col)) {
    const forms = `'largest', a cell's id, { row, col }, { x, y } or { longitude, latitude }`;
    throw new ThalwegError('bad-option', `The option outlet is ${forms}, not ${describe(outlet)}.`);
  }
  if (row >= 0 && row < rows && col >= 0 && col < cols) return row * cols + col;
  const extent = `x from ${west} to ${west + cols * cellWidth} and y from ${north - rows * cellHeight} to ${north}`;
  throw fileError(
    'bad-outlet',
    name,
    `the outlet ${JSON.stringify(outlet)} is outside the grid. Choose one in its ${rows} rows and ${cols} columns, counted from 0, with ${extent}.`,
  );
}
