import type { Grid } from '../../landscape/shapes.js';
import type { Projection } from '../gis/layer.js';
import { MAX_CELLS } from '../limits.js';
import { fileError } from '../text/places.js';

/** An elevation grid as read, in the measures of its file. */
export interface Raster extends Omit<Grid, 'unitClass'> {
  readonly name: string;
  /** Row by row from the north-west corner; NaN where there is no data. */
  readonly values: Float64Array;
  readonly projection?: Projection;
  /** The metres in one unit of height, if the file says. */
  readonly heightScale?: number;
}

/** Refuses a size before any memory is taken for it. */
export function checkSize(cols: number, rows: number, name: string): void {
  if (![cols, rows].every((n) => Number.isInteger(n) && n > 0)) {
    throw fileError(
      'bad-grid',
      name,
      `a grid cannot have ${cols} columns and ${rows} rows. Both must be whole numbers of 1 or more.`,
    );
  }
  if (cols * rows > MAX_CELLS) {
    throw fileError(
      'too-large',
      name,
      `it has ${cols} × ${rows} cells, and the limit is ${MAX_CELLS / 1e6} million. Clip it, or make its cells larger, in a GIS.`,
    );
  }
}

/** Whether a value is the no-data value, which may have been written with the digits of a 32-bit number. */
export const isNoData = (value: number, noData: number | undefined): boolean =>
  noData !== undefined &&
  (value === noData || (Math.abs(noData) > 1e30 ? Math.abs(value / noData - 1) < 1e-5 : value === Math.fround(noData)));
