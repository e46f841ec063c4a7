import { fromCharCodes } from '../../bytes.js';
import { basename, extname } from '../../host/paths.js';
import { count } from '../../message-text.js';
import { decode, warnIfGarbled } from '../text/decode.js';
import { parseJson } from '../text/json.js';
import { fileError, type Warn } from '../text/places.js';
import { openGisFile, readPrjSidecar, type GisFile, type FileType } from './sidecars.js';
import { readDbf } from './dbf.js';
import { readGeoJson } from './geojson.js';
import type { Layer } from './layer.js';
import { isShp, readShp } from './shp.js';

const LAYERS: FileType = { extensions: [/\.(shp|geojson)$/i, /\.json$/i], noun: 'shapefile or GeoJSON file' };

/** Reads a shapefile or a GeoJSON file, alone or in a zip or a folder. */
export async function readLayer(
  path: string,
  { layer, encoding }: { layer?: string; encoding?: string },
  warn: Warn,
): Promise<Layer> {
  const gisFile = await openGisFile(
    path.replace(/\.(dbf|shx|prj|cpg)$/, '.shp').replace(/\.(DBF|SHX|PRJ|CPG)$/, '.SHP'),
    LAYERS,
    layer,
  );
  const { name, bytes } = gisFile;
  if (isShp(bytes) || /\.shp$/i.test(name)) return readShapefile(gisFile, encoding, warn);
  if (!fromCharCodes(bytes.subarray(0, 200)).includes('{')) {
    const cure = /\.(csv|tsv|txt)$/i.test(name)
      ? 'For a table, use addUnits.'
      : /\.(asc|tiff?)$/i.test(name)
        ? 'For an elevation grid, use addTerrain.'
        : 'Export the layer as one of these.';
    throw fileError('unknown-format', name, `this is neither a shapefile nor GeoJSON. ${cure}`);
  }
  const file = decode(bytes, name, encoding);
  warnIfGarbled(file, warn);
  return readGeoJson(parseJson(file), name);
}

async function readShapefile(gisFile: GisFile, encoding: string | undefined, warn: Warn): Promise<Layer> {
  const { name } = gisFile;
  const shapes = readShp(gisFile, await gisFile.sidecar('.shx'));
  const dbf = await gisFile.sidecar('.dbf');
  if (!dbf) {
    const wanted = `${basename(name, extname(name)).replace(/\.shp in .*/i, '')}.dbf`;
    const text = `its fields are in ${wanted}, which is not beside it. A shapefile is several files of one name: copy them all.`;
    throw fileError('missing-file', name, text);
  }
  const { fields, records } = readDbf(dbf, { cpg: await gisFile.sidecar('.cpg'), encoding, warn });
  if (records.length !== shapes.length) {
    const text = `it has ${count(shapes.length, 'shape')}, but its .dbf has ${count(records.length, 'record')}.`;
    throw fileError('bad-shapefile', name, `${text} They do not belong together: export the layer again.`);
  }
  const features = records.flatMap((values, i) =>
    values ? [{ values, geometry: shapes[i], at: `record ${i + 1}` }] : [],
  );
  return { name, fields, features, projection: await readPrjSidecar(gisFile) };
}
