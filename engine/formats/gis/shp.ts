import { dataView } from '../../bytes.js';
import type { ThalwegError } from '../../errors.js';
import type { Geometry } from '../../landscape/geometry.js';
import { fileError } from '../text/places.js';
import type { NamedBytes } from './sidecars.js';
import { checkLayerSize } from './layer.js';
import { toPolygons } from './rings.js';

const HEADER = 100;
/** The types with heights or measures are these plus 10 or 20, and begin in the same way. */
const [POINT, LINES, RINGS, POINTS] = [1, 3, 5, 8];

export const isShp = (bytes: Uint8Array): boolean => bytes.length >= 4 && dataView(bytes).getInt32(0) === 9994;

/** The shapes of a .shp in order, without their heights. `shx` tells where they are, since edits may leave gaps. */
export function readShp({ name, bytes }: NamedBytes, shx?: NamedBytes): (Geometry | undefined)[] {
  const shapes: (Geometry | undefined)[] = [];
  const damaged = (): ThalwegError =>
    fileError(
      'bad-shapefile',
      `${name}, record ${shapes.length + 1}`,
      'the file is damaged or cut short. Copy it again, or export the layer again.',
    );
  if (!isShp(bytes)) throw fileError('bad-shapefile', name, 'this is not a shapefile. Export the layer again.');
  if (bytes.length < HEADER) throw damaged();
  const view = dataView(bytes);
  // An index that points at one long record again and again must not make a small file huge.
  let budget = bytes.length;
  const readAt = (at: number): number => {
    const length = at >= HEADER && at + 12 <= bytes.length ? 2 * view.getUint32(at + 4) : 0;
    if (length < 4 || at + 8 + length > bytes.length || (budget -= length) < 0) throw damaged();
    const record = dataView(bytes.subarray(at + 8, at + 8 + length));
    if (record.getInt32(0, true) === 31) {
      throw fileError(
        'bad-shapefile',
        name,
        'it holds 3D surfaces (multipatches). Export their footprints as polygons.',
      );
    }
    checkLayerSize(name, shapes.push(readShape(record, damaged)), 0);
    return at + 8 + length;
  };
  const index = shx && isShp(shx.bytes) ? dataView(shx.bytes) : undefined;
  if (index && index.byteLength >= HEADER && 2 * index.getUint32(24) === index.byteLength) {
    for (let at = HEADER; at + 8 <= index.byteLength; at += 8) readAt(2 * index.getUint32(at));
  } else {
    for (let at = HEADER; at < 2 * view.getUint32(24);) at = readAt(at);
  }
  return shapes;
}

function readShape(record: DataView, damaged: () => ThalwegError): Geometry | undefined {
  const code = record.getUint32(0, true);
  if (code === 0) return undefined;
  const type = code < 30 ? code % 10 : 0;
  const integer = (at: number): number => {
    if (at + 4 > record.byteLength) throw damaged();
    return record.getUint32(at, true);
  };
  const points = (at: number, length: number): number[][] => {
    if (length < 0 || at + 16 * length > record.byteLength) throw damaged();
    return Array.from({ length }, (_, i) => {
      const point = [record.getFloat64(at + 16 * i, true), record.getFloat64(at + 16 * i + 8, true)];
      if (!Number.isFinite(point[0] + point[1])) throw damaged();
      return point;
    });
  };
  if (type === POINT) {
    // An empty point is written as NaN, or as the most negative number.
    const isEmpty = record.byteLength >= 20 && !(record.getFloat64(4, true) > -1e38);
    return isEmpty ? undefined : { type: 'Point', coordinates: points(4, 1)[0] };
  }
  if (type === POINTS)
    return integer(36) > 0 ? { type: 'MultiPoint', coordinates: points(40, integer(36)) } : undefined;
  if (type !== LINES && type !== RINGS) throw damaged();
  const [partCount, pointCount] = [integer(36), integer(40)];
  const first = 44 + 4 * partCount;
  if (first > record.byteLength) throw damaged();
  const parts = Array.from({ length: partCount }, (_, i) => {
    const [start, end] = [integer(44 + 4 * i), i + 1 < partCount ? integer(48 + 4 * i) : pointCount];
    return points(first + 16 * start, end - start);
  }).filter(({ length }) => length > 0);
  if (parts.length === 0) return undefined;
  if (type === LINES) {
    return parts.length > 1
      ? { type: 'MultiLineString', coordinates: parts }
      : { type: 'LineString', coordinates: parts[0] };
  }
  const polygons = toPolygons(parts);
  return polygons.length > 1
    ? { type: 'MultiPolygon', coordinates: polygons }
    : { type: 'Polygon', coordinates: polygons[0] };
}
