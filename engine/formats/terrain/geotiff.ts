import type { GeoTIFFImage } from 'geotiff';
import { messageOf, ThalwegError } from '../../errors.js';
import type { Part } from '../gis/bundle.js';
import { fromGeoKeys } from '../gis/definitions.js';
import type { Projection } from '../gis/layer.js';
import { fault } from '../text/file.js';
import { checkSize, isMark, MOST_CELLS, type Raster } from './raster.js';

const HEIGHT_SCALES: Record<string, number> = {
  9001: 1,
  9002: 0.3048,
  9003: 1200 / 3937,
  m: 1,
  metre: 1,
  meter: 1,
  ft: 0.3048,
  foot: 0.3048,
  feet: 0.3048,
  'us survey foot': 1200 / 3937,
};
const PIXEL_IS_POINT = 2;

export const isTiff = (bytes: Buffer): boolean => /^(49492[ab]00|4d4d002[ab])$/.test(bytes.toString('hex', 0, 4));

/** One band of a GeoTIFF, counted from 1. */
export async function readGeoTiff({ name, bytes }: Part, band: number | undefined): Promise<Raster> {
  const { fromArrayBuffer } = await import('geotiff');
  try {
    const tiff = await fromArrayBuffer(new Uint8Array(bytes).buffer);
    return await readImage(await tiff.getImage(), name, bytes.length, band);
  } catch (thrown) {
    if (thrown instanceof ThalwegError) throw thrown;
    throw fault(
      'bad-grid',
      name,
      `this GeoTIFF is damaged, cut short or packed in an unusual way (${messageOf(thrown)}). Export it again.`,
    );
  }
}

async function readImage(image: GeoTIFFImage, name: string, size: number, band: number | undefined): Promise<Raster> {
  const [cols, rows, bands] = [image.getWidth(), image.getHeight(), image.getSamplesPerPixel()];
  checkSize(cols, rows, name);
  if (band === undefined ? bands > 1 : band > bands) {
    const text =
      band === undefined
        ? `it has ${bands} bands, as a picture has. If one holds heights, name it with an option such as band: 1.`
        : `it has no band ${band}. They are numbered from 1 to ${bands}.`;
    throw fault('bad-grid', name, text);
  }
  await checkBlocks(image, size);
  const keys = image.getGeoKeys() ?? {};
  const { x, y, dx, dy } = placement(image, name);
  const half = keys.GTRasterTypeGeoKey === PIXEL_IS_POINT ? 0.5 : 0;
  const [left, top] = [x - half * dx, y - half * dy];
  const sample = (band ?? 1) - 1;
  const about = (await image.getGDALMetadata(sample)) ?? {};
  const [scale, offset] = [Number(about.SCALE ?? 1), Number(about.OFFSET ?? 0)];
  const mark = image.getGDALNoData() ?? undefined;
  const [stored] = await image.readRasters({ samples: [sample] });
  const values = new Float64Array(cols * rows);
  for (let row = 0; row < rows; row++) {
    const start = (dy < 0 ? row : rows - 1 - row) * cols;
    for (let col = 0; col < cols; col++) {
      const value = stored[start + col];
      values[row * cols + col] = isMark(value, mark) ? NaN : value * scale + offset;
    }
  }
  const measure = String(keys.VerticalUnitsGeoKey ?? about.UNITTYPE).toLowerCase();
  return {
    name,
    cols,
    rows,
    values,
    west: left,
    north: dy < 0 ? top : top + rows * dy,
    cellWidth: dx,
    cellHeight: Math.abs(dy),
    projection: await projectionOf(keys, name),
    heightScale: Object.hasOwn(HEIGHT_SCALES, measure) ? HEIGHT_SCALES[measure] : undefined,
  };
}

/** The library reads past the end of a short file as zeros, which would pass for heights. */
async function checkBlocks(image: GeoTIFFImage, size: number): Promise<void> {
  const directory = image.getFileDirectory();
  const [starts, lengths] = image.isTiled
    ? [await directory.loadValue('TileOffsets'), await directory.loadValue('TileByteCounts')]
    : [await directory.loadValue('StripOffsets'), await directory.loadValue('StripByteCounts')];
  const [width, height] = [image.getTileWidth(), image.getTileHeight()];
  const blocks = Math.ceil(image.getWidth() / width) * Math.ceil(image.getHeight() / height);
  if (
    !starts ||
    !lengths ||
    !(blocks <= starts.length) ||
    width * height * image.getSamplesPerPixel() > 4 * MOST_CELLS
  ) {
    throw new Error('its blocks do not fit its size');
  }
  for (let i = 0; i < starts.length; i++)
    if (!(Number(starts[i]) + Number(lengths[i]) <= size)) throw new Error('it ends before its data does');
}

/** The place of the first pixel, and the step to the next column and to the next row. */
function placement(image: GeoTIFFImage, name: string): { x: number; y: number; dx: number; dy: number } {
  const directory = image.getFileDirectory();
  const [matrix, tie, step] = [
    directory.getValue('ModelTransformation'),
    directory.getValue('ModelTiepoint'),
    directory.getValue('ModelPixelScale'),
  ];
  const found =
    tie && step
      ? { x: tie[3] - tie[0] * step[0], y: tie[4] + tie[1] * step[1], dx: step[0], dy: -step[1] }
      : matrix && { x: matrix[3], y: matrix[7], dx: matrix[0], dy: matrix[5] };
  if (!found)
    throw fault(
      'bad-grid',
      name,
      'this TIFF does not say where it lies or how large its cells are. Export it from a GIS as a GeoTIFF.',
    );
  if (matrix?.[1] || matrix?.[4] || !(found.dx > 0) || !found.dy || !Object.values(found).every(Number.isFinite)) {
    throw fault('bad-grid', name, 'this grid is rotated or mirrored. Resample it with north up in a GIS.');
  }
  return found;
}

async function projectionOf(keys: Record<string, unknown>, place: string): Promise<Projection | undefined> {
  if (
    keys.GTModelTypeGeoKey !== 1 &&
    keys.GTModelTypeGeoKey !== 2 &&
    !keys.ProjectedCSTypeGeoKey &&
    !keys.GeographicTypeGeoKey
  )
    return undefined;
  const citation = /ESRI PE String = (.*\])/s.exec(String(keys.PCSCitationGeoKey ?? keys.GTCitationGeoKey))?.[1];
  return {
    text:
      citation ?? (await fromGeoKeys(keys)) ?? String(keys.GTCitationGeoKey ?? `EPSG:${keys.ProjectedCSTypeGeoKey}`),
    place,
  };
}
