import { fromArrayBuffer, type GeoTIFF, type GeoTIFFImage } from 'geotiff';
import { messageOf, ThalwegError } from '../../errors.js';
import type { GisFile, NamedBytes } from '../gis/sidecars.js';
import { fromGeoKeys } from '../gis/crs-definitions.js';
import type { Projection } from '../gis/layer.js';
import { decode } from '../text/decode.js';
import { fileError } from '../text/places.js';
import { readXml, type XmlReader } from '../text/xml.js';
import { readBand } from './tiff-band.js';
import { checkSize, isNoData, type Raster } from './raster.js';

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
const MASK = 4;
const MAX_IMAGES = 32;

/** One band of a GeoTIFF, counted from 1. */
export async function readGeoTiff(gisFile: GisFile, band: number | undefined): Promise<Raster> {
  try {
    return await readImage(await open(gisFile), gisFile, band);
  } catch (thrown) {
    if (thrown instanceof ThalwegError) throw thrown;
    throw fileError(
      'bad-grid',
      gisFile.name,
      `this GeoTIFF is damaged, cut short or compressed in an unusual way (${messageOf(thrown)}). Export it again, with DEFLATE or LZW.`,
    );
  }
}

async function open({ bytes }: NamedBytes): Promise<GeoTIFF> {
  const tiff = await fromArrayBuffer(new Uint8Array(bytes).buffer);
  // The lists that the library reads later are all taken for little-endian.
  tiff.parser.eager = true;
  return tiff;
}

async function readImage(tiff: GeoTIFF, gisFile: GisFile, band: number | undefined): Promise<Raster> {
  const { name } = gisFile;
  const image = await tiff.getImage();
  const [cols, rows, bands] = [image.getWidth(), image.getHeight(), image.getSamplesPerPixel()];
  checkSize(cols, rows, name);
  if (band === undefined ? bands > 1 : band > bands) {
    const text =
      band === undefined
        ? `it has ${bands} bands, as a picture has. If one holds heights, name it with an option such as band: 1.`
        : `it has no band ${band}. They are numbered from 1 to ${bands}.`;
    throw fileError('bad-grid', name, text);
  }
  const keys = image.getGeoKeys() ?? {};
  const { x, y, dx, dy } = placement(image, name);
  const half = keys.GTRasterTypeGeoKey === PIXEL_IS_POINT ? 0.5 : 0;
  const [left, top] = [x - half * dx, y - half * dy];
  const sample = (band ?? 1) - 1;
  const about = { ...(await image.getGDALMetadata(sample)), ...(await readAuxXml(gisFile, sample + 1)) };
  const [scale, offset] = [Number(about.SCALE ?? 1), Number(about.OFFSET ?? 0)];
  const noData = about.NODATAVALUE === undefined ? (image.getGDALNoData() ?? undefined) : Number(about.NODATAVALUE);
  const stored = await readBand(image, sample, gisFile, noData === undefined ? 0 : NaN);
  const mask = await maskOf(tiff, image, gisFile);
  const values = new Float64Array(cols * rows);
  for (let row = 0; row < rows; row++) {
    const start = (dy < 0 ? row : rows - 1 - row) * cols;
    for (let col = 0; col < cols; col++) {
      const value = stored[start + col];
      values[row * cols + col] = isNoData(value, noData) || mask?.[start + col] === 0 ? NaN : value * scale + offset;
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

/** The mask in the file or beside it, whose zeros are the cells with no data. */
async function maskOf(tiff: GeoTIFF, image: GeoTIFFImage, gisFile: GisFile): Promise<Float64Array | undefined> {
  const fits = (other: GeoTIFFImage): boolean =>
    other.getWidth() === image.getWidth() && other.getHeight() === image.getHeight();
  // The chain of images may run in a circle.
  for (let i = 1, other = image; i < MAX_IMAGES && other.getFileDirectory().nextIFDByteOffset !== 0; i++) {
    other = await tiff.getImage(i);
    const isMask = Number(await other.getFileDirectory().loadValue('NewSubfileType')) & MASK;
    if (isMask && fits(other)) return readBand(other, 0, gisFile, 0);
  }
  const file = await tiffSidecar(gisFile, '.msk');
  if (!file) return undefined;
  const mask = await (await open(file)).getImage();
  if (fits(mask)) return readBand(mask, 0, file, 0);
  throw fileError(
    'bad-grid',
    file.name,
    'this mask is not of the size of its grid. Remove it, or export the grid again.',
  );
}

/** What GDAL and ArcGIS say of a band beside the file: NoDataValue, Scale, Offset and UnitType, by names in capitals. */
async function readAuxXml(gisFile: GisFile, band: number): Promise<Record<string, string>> {
  const file = await tiffSidecar(gisFile, '.aux.xml');
  const notes: Record<string, string> = {};
  const ofBand: XmlReader = { child: (name) => ({ text: (text) => void (notes[name.toUpperCase()] = text.trim()) }) };
  const root: XmlReader = {
    child: (name, own) => (name === 'PAMRasterBand' && own.band === String(band) ? ofBand : undefined),
  };
  if (file) await readXml(decode(file.bytes, file.name), { child: () => root });
  return notes;
}

const tiffSidecar = async ({ sidecar }: GisFile, ending: string): Promise<NamedBytes | undefined> =>
  (await sidecar(`.tif${ending}`)) ?? sidecar(`.tiff${ending}`);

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
    throw fileError(
      'bad-grid',
      name,
      'this TIFF does not say where it lies or how large its cells are. Export it from a GIS as a GeoTIFF.',
    );
  if (matrix?.[1] || matrix?.[4] || !(found.dx > 0) || !found.dy || !Object.values(found).every(Number.isFinite)) {
    throw fileError('bad-grid', name, 'this grid is rotated or mirrored. Resample it with north up in a GIS.');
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
