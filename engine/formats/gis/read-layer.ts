import { fromCharCodes } from '../../bytes.js';
import { basename, extname } from '../../host/paths.js';
import { count } from '../../message-text.js';
import { decode, doubtEncoding } from '../text/decode.js';
import { parseJson } from '../text/json.js';
import { fault, type Warn } from '../text/places.js';
import { openBundle, projectionBeside, type Bundle, type Sought } from './sidecars.js';
import { readDbf } from './dbf.js';
import { readGeoJson } from './geojson.js';
import type { Layer } from './layer.js';
import { isShp, readShp } from './shp.js';

const LAYERS: Sought = { endings: [/\.(shp|geojson)$/i, /\.json$/i], noun: 'shapefile or GeoJSON file' };

/** Reads a shapefile or a GeoJSON file, alone or in a zip or a folder. */
export async function readLayer(
  path: string,
  { layer, encoding }: { layer?: string; encoding?: string },
  warn: Warn,
): Promise<Layer> {
  const bundle = await openBundle(
    path.replace(/\.(dbf|shx|prj|cpg)$/, '.shp').replace(/\.(DBF|SHX|PRJ|CPG)$/, '.SHP'),
    LAYERS,
    layer,
  );
  const { name, bytes } = bundle;
  if (isShp(bytes) || /\.shp$/i.test(name)) return readShapefile(bundle, encoding, warn);
  if (!fromCharCodes(bytes.subarray(0, 200)).includes('{')) {
    const cure = /\.(csv|tsv|txt)$/i.test(name)
      ? 'For a table, use addUnits.'
      : /\.(asc|tiff?)$/i.test(name)
        ? 'For an elevation grid, use addTerrain.'
        : 'Export the layer as one of these.';
    throw fault('unknown-format', name, `this is neither a shapefile nor GeoJSON. ${cure}`);
  }
  const file = decode(bytes, name, encoding);
  doubtEncoding(file, warn);
  return readGeoJson(parseJson(file), name);
}

async function readShapefile(bundle: Bundle, encoding: string | undefined, warn: Warn): Promise<Layer> {
  const { name } = bundle;
  const shapes = readShp(bundle, await bundle.beside('.shx'));
  const dbf = await bundle.beside('.dbf');
  if (!dbf) {
    const wanted = `${basename(name, extname(name)).replace(/\.shp in .*/i, '')}.dbf`;
    const text = `its fields are in ${wanted}, which is not beside it. A shapefile is several files of one name: copy them all.`;
    throw fault('missing-file', name, text);
  }
  const { fields, records } = readDbf(dbf, { cpg: await bundle.beside('.cpg'), encoding, warn });
  if (records.length !== shapes.length) {
    const text = `it has ${count(shapes.length, 'shape')}, but its .dbf has ${count(records.length, 'record')}.`;
    throw fault('bad-shapefile', name, `${text} They do not belong together: export the layer again.`);
  }
  const features = records.flatMap((values, i) =>
    values ? [{ values, geometry: shapes[i], at: `record ${i + 1}` }] : [],
  );
  return { name, fields, features, projection: await projectionBeside(bundle) };
}
