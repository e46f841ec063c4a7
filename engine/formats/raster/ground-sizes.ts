import { boxOf, fitsDegrees, type CoordinateSystem } from '../../landscape/shapes.js';
import { bandArea } from '../gis/ellipsoid.js';
import { groundLengths, resolveProjection } from '../gis/projection.js';
import { fileError, type Warn } from '../text/places.js';
import { isNoData, type Raster } from './raster.js';

/** The size of the cells on the ground, in metres, for each row. */
export interface GroundSizes {
  readonly system: CoordinateSystem;
  readonly widths: Float64Array;
  readonly heights: Float64Array;
  readonly areas: Float64Array;
}

export async function measureGroundSizes(raster: Raster, option: string | undefined, warn: Warn): Promise<GroundSizes> {
  const { name, cols, rows, west, north, cellWidth, cellHeight } = raster;
  const box = boxOf([], [raster])!;
  if (!box.every((edge) => Math.abs(edge) < 1e12) || !(cellWidth * cellHeight > 1e-20)) {
    throw fileError(
      'bad-grid',
      name,
      'its corner or the size of its cells is far too large or too small. Correct them.',
    );
  }
  let projection = option === undefined ? raster.projection : { text: option, place: name };
  if (!projection) {
    // Cells of under a metre are found in flumes and on plots, whose grids start at the origin.
    const mayBeDegrees = fitsDegrees(box) && cellWidth < 1;
    const [text, other] =
      mayBeDegrees && Math.hypot(box[0], box[1]) > 2 * cellWidth ? ['degrees', 'metres'] : ['metres', 'degrees'];
    if (mayBeDegrees)
      warn(
        `${name} does not say what its cell size of ${cellWidth} is in, and it was taken for ${text}. Give the option projection: '${text}' or '${other}' to settle it.`,
      );
    projection = { text, place: name };
  }
  const { stretched, ...system } = await resolveProjection(projection, box);
  const [widths, heights, areas] = [0, 1, 2].map(() => new Float64Array(rows));
  const scale = system.scale ?? 1;
  for (let row = 0; row < rows; row++) {
    const y = north - (row + 0.5) * cellHeight;
    const [east, up] =
      system.kind === 'degrees' || stretched
        ? groundLengths({ ...system, scale: 1 }, west + (cols * cellWidth) / 2, y)
        : [scale, scale];
    widths[row] = east * cellWidth;
    heights[row] = up * cellHeight;
    areas[row] =
      system.kind === 'degrees'
        ? cellWidth * bandArea(y - cellHeight / 2, y + cellHeight / 2)
        : widths[row] * heights[row];
    if (!(areas[row] > 0 && widths[row] > 0))
      throw fileError(
        'wrong-projection',
        name,
        `row ${row} lies outside the Earth in this projection. Check the option projection.`,
      );
  }
  return { system, widths, heights, areas };
}

/** Turns the values into metres, in place. An undeclared no-data value is refused, since it would make a very deep pit. */
export function toMetres(
  { name, cols, values, heightScale }: Raster,
  { system }: GroundSizes,
  { noData, zFactor }: { noData?: number; zFactor?: number },
  warn: Warn,
): void {
  const factor = zFactor ?? heightScale ?? 1;
  if (zFactor === undefined && heightScale === undefined && Math.abs((system.scale ?? 1) - 0.3048) < 1e-5) {
    warn(
      `${name} is laid out in feet, and its heights were taken for metres. Give the option zFactor: 0.3048 if they are feet, or 1 if not.`,
    );
  }
  let filled = 0;
  for (let cell = 0; cell < values.length; cell++) {
    const value = values[cell];
    values[cell] = isNoData(value, noData) ? NaN : value * factor;
    if (Number.isNaN(values[cell])) continue;
    filled++;
    if (value !== -9999 && value !== -32768 && Math.abs(values[cell]) < 30_000) continue;
    const cure = `If it means no data, give the option noData: ${value}; if heights are not in metres, give zFactor.`;
    throw fileError(
      'bad-grid',
      `${name}, row ${Math.floor(cell / cols)}, column ${cell % cols}`,
      `${value} is hardly a height. ${cure}`,
    );
  }
  if (filled === 0) throw fileError('bad-grid', name, 'no cell has data. Check the value that marks no data.');
}
