import { copyGeometry, type Geometry } from '../../landscape/geometry.js';
import { boxOf, fitsDegrees } from '../../landscape/shapes.js';
import { describe } from '../../message-text.js';
import { copyValue, findNonFinite, type Value } from '../../values.js';
import { fileError } from '../text/places.js';
import { checkLayerSize, type Feature, type Layer, type Projection } from './layer.js';

type Json = Record<string, unknown>;

const objectOr = (value: unknown): Json | undefined =>
  typeof value === 'object' && value !== null && !Array.isArray(value) ? (value as Json) : undefined;

/** A feature collection, a single feature or a bare geometry. */
export function readGeoJson(content: unknown, name: string): Layer {
  const root = objectOr(content) ?? {};
  const items =
    root.type === 'FeatureCollection'
      ? root.features
      : root.type === 'Feature' || root.coordinates
        ? [root]
        : undefined;
  if (!Array.isArray(items)) {
    const cause = root.type === 'Topology' ? 'this is TopoJSON' : 'it has no list of features';
    throw fileError('bad-geojson', name, `${cause}, where GeoJSON is needed. Export the layer as GeoJSON.`);
  }
  checkLayerSize(name, items.length, 0);
  const fields = new Set<string>();
  const features = items.map((each: unknown, i): Feature => {
    const at = `feature ${i + 1}`;
    const item = objectOr(each);
    if (!item || !('geometry' in item || 'properties' in item || item.coordinates)) {
      throw fileError('bad-geojson', `${name}, ${at}`, `this is not a feature, but ${describe(each)}. Remove it.`);
    }
    const values = new Map<string, Value>();
    for (const [field, given] of Object.entries(objectOr(item.properties) ?? {})) {
      fields.add(field);
      if (given === null || given === undefined || given === '') continue;
      const value = copyValue(given);
      if (value === undefined || findNonFinite(value) !== undefined) {
        throw fileError(
          'bad-attribute',
          `${name}, ${at}`,
          `the property ${field} is not finite, or is nested too deep. Correct it, or write null.`,
        );
      }
      values.set(field, value);
    }
    return {
      at,
      values,
      id: item.id,
      geometry: readGeometry(item.coordinates ? item : item.geometry, `${at} of ${name}`),
    };
  });
  checkLayerSize(name, features.length, fields.size);
  return { name, fields: [...fields], features, projection: projectionOf(root, features, name) };
}

function readGeometry(given: unknown, owner: string): Geometry | undefined {
  if (given === null || given === undefined) return undefined;
  const { type, geometries, coordinates } = given as Json;
  if (type !== 'GeometryCollection' || !Array.isArray(geometries)) {
    return Array.isArray(coordinates) && coordinates.length === 0 ? undefined : copyGeometry(given as Geometry, owner);
  }
  const parts = geometries.map((part) => copyGeometry(part, owner));
  const kinds = new Set(parts.map((part) => part.type.replace('Multi', '')));
  if (kinds.size > 1)
    throw fileError(
      'bad-geometry',
      owner,
      'it mixes points, lines or polygons, and a unit is only one of these. Keep one kind.',
    );
  if (parts.length <= 1) return parts[0];
  const joined = parts.flatMap((part): unknown[] =>
    part.type.startsWith('Multi') ? part.coordinates : [part.coordinates],
  );
  return { type: `Multi${[...kinds][0]}`, coordinates: joined } as Geometry;
}

/** The standard has only longitude and latitude, but GIS programs still write the `crs` of its first draft. */
function projectionOf({ crs, thalweg }: Json, features: Feature[], place: string): Projection | undefined {
  if (objectOr(thalweg)?.coordinates === 'metres') return { text: 'metres', place };
  if (objectOr(crs)) {
    const { name, code } = objectOr(objectOr(crs)!.properties) ?? {};
    return {
      text: typeof name === 'string' ? name : typeof code === 'number' ? `EPSG:${code}` : 'a crs with no name',
      place,
    };
  }
  const box = boxOf(features.map(({ geometry }) => geometry));
  return box && fitsDegrees(box) ? { text: 'degrees', place } : undefined;
}
