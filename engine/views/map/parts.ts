import type { Geometry } from '../../landscape/geometry.js';
import { LINE, POINT, RING } from '../shared/map.js';
import type { Parts } from '../stored/map.js';

/** From a landscape's coordinates to the map's plane. */
export type Project = (x: number, y: number) => [number, number];

export function kindOf({ type }: Geometry): number {
  return type.endsWith('Point') ? POINT : type.endsWith('Polygon') ? RING : LINE;
}

function positionListsOf({ type, coordinates }: Geometry): number[][][] {
  if (type === 'Point') return [[coordinates]];
  if (type === 'MultiPoint') return coordinates.map((position) => [position]);
  if (type === 'LineString') return [coordinates];
  return (type === 'MultiPolygon' ? coordinates.flat() : coordinates) as number[][][];
}

/** Positions are rounded to multiples of `snap`, so that neighbours keep a common border when it is simplified. */
export function partsOf(geometries: readonly Geometry[], project: Project, snap: number): Parts {
  const [owners, kinds, sizes, xs, ys]: number[][] = [[], [], [], [], []];
  geometries.forEach((geometry, owner) => {
    for (const run of positionListsOf(geometry)) {
      const start = xs.length;
      for (const position of run) {
        const [x, y] = project(position[0], position[1]).map((value) => Math.round(value / snap) * snap);
        if (xs.length > start && x === xs.at(-1) && y === ys.at(-1)) continue;
        xs.push(x);
        ys.push(y);
      }
      if (xs.length === start) continue;
      owners.push(owner);
      kinds.push(kindOf(geometry));
      sizes.push(xs.length - start);
    }
  });
  const [x, y] = [new Int32Array(xs), new Int32Array(ys)];
  return { owners: new Int32Array(owners), kinds: new Uint8Array(kinds), sizes: new Int32Array(sizes), x, y };
}
