import { ThalwegError } from '../../errors.js';
import { count, describe } from '../../message-text.js';
import { fileError } from '../text/places.js';
import { checkSize, type Raster } from './raster.js';

/** Heights in memory, from the north-west corner: a list of rows, or one long list with its width. Null or NaN is no data. */
export type Heights =
  | readonly ArrayLike<number | null>[]
  | { readonly width: number; readonly height?: number; readonly values: ArrayLike<number | null> };

const name = 'The array of heights';

export function readArray(
  heights: Heights,
  { cellSize, west = 0, south = 0 }: { cellSize?: number | readonly number[]; west?: number; south?: number },
): Raster {
  const isList = (item: unknown): item is ArrayLike<unknown> => Array.isArray(item) || ArrayBuffer.isView(item);
  let cols: number, rows: number, at: (row: number, col: number) => unknown;
  if (Array.isArray(heights) && isList(heights[0])) {
    [cols, rows, at] = [heights[0].length, heights.length, (row, col) => heights[row][col]];
    const odd = heights.findIndex((row) => !isList(row) || row.length !== cols);
    if (odd >= 0)
      throw fileError(
        'bad-grid',
        name,
        `row ${odd} does not have the ${count(cols, 'value')} of row 0. Fill it up with null.`,
      );
  } else if (typeof heights === 'object' && heights !== null && 'width' in heights && isList(heights.values)) {
    const { width, values, height = Math.ceil(values.length / width) } = heights;
    [cols, rows, at] = [width, height, (row, col) => values[row * width + col]];
    checkSize(cols, rows, name);
    if (values.length !== cols * rows) {
      throw fileError(
        'bad-grid',
        name,
        `it has ${count(values.length, 'value')}, and ${cols} columns by ${rows} rows need ${cols * rows}. Correct width or height.`,
      );
    }
  } else {
    throw new ThalwegError(
      'bad-option',
      `addTerrain needs a file, a list of rows, or { width, values }, not ${describe(heights)}.`,
    );
  }
  checkSize(cols, rows, name);
  const [cellWidth, cellHeight = cellWidth] = [cellSize].flat();
  if (![cellWidth, cellHeight].every((size) => Number.isFinite(size) && size! > 0)) {
    throw fileError(
      'bad-option',
      name,
      'areas and slopes need the size of a cell, above 0. Give it in metres, with an option such as cellSize: 10.',
    );
  }
  const values = new Float64Array(cols * rows);
  for (let cell = 0; cell < values.length; cell++) {
    const [row, col] = [Math.floor(cell / cols), cell % cols];
    const value = at(row, col) ?? NaN;
    if (typeof value !== 'number')
      throw fileError(
        'bad-number',
        `${name}, row ${row}, column ${col}`,
        `${describe(value)} is not a height. Give a number, or null.`,
      );
    values[cell] = value;
  }
  return {
    name,
    cols,
    rows,
    west,
    north: south + rows * cellHeight!,
    cellWidth: cellWidth!,
    cellHeight: cellHeight!,
    values,
  };
}
