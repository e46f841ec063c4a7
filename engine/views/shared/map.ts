// What the static map and the live one have in common.
import { tickStep } from 'd3-array';
import type { Layer, Raster } from '../stored/map.js';
import { formatInteger, formatNumber, shorten } from './format.js';

/** The kinds of a shape's parts, as they are stored. */
export const [POINT, LINE, RING] = [0, 1, 2];

/** The most classes that a legend lists. */
export const MAX_LEGEND_CLASSES = 20;

/** `SU (237)`. A long name is shortened, unless it is wanted whole. */
export const classLabel = ({ unitClass, total }: Pick<Layer, 'unitClass' | 'total'>, isWhole = false): string =>
  `${isWhole ? unitClass : shorten(unitClass, 40)} (${formatInteger(total)})`;

/** The column of the square that shows a grid cell. */
export const squareColumn = ({ cols, firstCol, stride }: Raster, id: number): number =>
  Math.floor((((id - 1) % cols) - firstCol) / stride);

/** The row of the square that shows a grid cell. */
export const squareRow = ({ cols, firstRow, stride }: Raster, id: number): number =>
  Math.floor((Math.floor((id - 1) / cols) - firstRow) / stride);

/** A round distance for the scale bar, and its length in pixels. */
export function scaleBarOf(metresPerPixel: number): { label: string; length: number } {
  const metres = tickStep(0, 80 * metresPerPixel, 1);
  const label = metres >= 1000 ? `${formatNumber(metres / 1000)} km` : `${formatNumber(metres)} m`;
  return { label, length: metres / metresPerPixel };
}
