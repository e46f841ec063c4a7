import { ThalwegError } from '../errors.js';
import { describe } from '../message-text.js';
import { copyValue, findNonFinite } from '../values.js';

/** A unit's shape, as in GeoJSON. */
export type Geometry =
  | { type: 'Point'; coordinates: number[] }
  | { type: 'MultiPoint' | 'LineString'; coordinates: number[][] }
  | { type: 'MultiLineString' | 'Polygon'; coordinates: number[][][] }
  | { type: 'MultiPolygon'; coordinates: number[][][][] };

const NESTING = { Point: 0, MultiPoint: 1, LineString: 1, MultiLineString: 2, Polygon: 2, MultiPolygon: 3 };

/** A checked copy. `owner` names the unit in an error. */
export function copyGeometry(geometry: Geometry, owner: string): Geometry {
  const depth = NESTING[geometry?.type];
  const coordinates = copyValue(geometry?.coordinates);
  if (coordinates !== undefined && isNested(coordinates, depth) && findNonFinite(coordinates) === undefined) {
    return { type: geometry.type, coordinates } as Geometry;
  }
  const cause = Object.hasOwn(NESTING, geometry?.type)
    ? `needs pairs of finite numbers, as in ${'['.repeat(depth)}[3.31, 43.49]${', …]'.repeat(depth)}. Correct its coordinates.`
    : `is not a GeoJSON point, line or polygon. Write it as { type: 'Point', coordinates: [3.31, 43.49] }.`;
  throw new ThalwegError('bad-geometry', `The geometry of ${owner} (type ${describe(geometry?.type)}) ${cause}`);
}

function isNested(item: unknown, depth: number): boolean {
  if (!Array.isArray(item)) return false;
  if (depth === 0) return item.length >= 2 && item.every((x) => typeof x === 'number');
  return depth > 0 && item.every((inner) => isNested(inner, depth - 1));
}
