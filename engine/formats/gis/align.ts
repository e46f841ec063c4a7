import { setGeometry, setSystem } from '../../landscape/edits.js';
import type { Geometry } from '../../landscape/geometry.js';
import type { Landscape } from '../../landscape/landscape.js';
import {
  boxOf,
  gridsOf,
  guessCoordinates,
  mapPositions,
  systemOf,
  type Box,
  type CoordinateSystem,
  type Grid,
} from '../../landscape/shapes.js';
import { fileError, type Warn } from '../text/places.js';
import type { Layer } from './layer.js';
import {
  PROJECTION_HINT,
  isGeoreferenced,
  transformer,
  loadProj4For,
  resolveProjection,
  warnOfDatum,
  WGS84,
} from './projection.js';

type Shape = Geometry | undefined;

/** Layers that are more than this many metres apart probably do not belong to one landscape. */
const MAX_DISTANCE = 200_000;

/**
 * Finds the system of a layer, and returns a synchronous function that reprojects the shapes into the
 * landscape's system, or throws. Nothing changes until `record` is called.
 */
export async function alignLayer(
  landscape: Landscape,
  { name, features, projection: own }: Layer,
  option: string | undefined,
  warn: Warn,
): Promise<() => { shapes: Shape[]; record(): void }> {
  const shapes = features.map(({ geometry }) => geometry);
  const box = boxOf(shapes);
  if (!box) return () => ({ shapes, record: () => undefined });
  const projection = option === undefined ? own : { text: option, place: name };
  const { stretched, ...stated } = projection
    ? await resolveProjection(projection, box)
    : { kind: guessCoordinates(shapes.filter((shape) => shape !== undefined)), stretched: false };
  await loadProj4For(landscape.system);
  return () => {
    const from: CoordinateSystem = stated;
    if (!projection && from.kind === 'degrees') {
      warn(
        `${name} does not say what its coordinates are, and they were taken for degrees. If they are not: ${PROJECTION_HINT}`,
      );
    }
    const present = systemOf(landscape);
    const to = !present ? (stretched || from.kind === 'degrees' ? WGS84 : from) : commonSystem(present, from, name);
    const moved = reprojectAll(shapes, { ...from, scale: undefined }, to, name, warn);
    if (present) warnIfFar(landscape, boxOf(moved)!, to, name, warn);
    return { shapes: moved, record: () => setSystem(landscape, to) };
  };
}

/** Like `alignLayer`. A grid cannot be reprojected, so the existing shapes are reprojected into the grid's system. */
export function alignGrid(
  landscape: Landscape,
  grid: Grid,
  own: CoordinateSystem,
  name: string,
  warn: Warn,
): () => void {
  const present = systemOf(landscape);
  const grids = gridsOf(landscape);
  const box = boxOf([], [grid])!;
  let to = present ? commonSystem(present, own, name) : own;
  let moved: Shape[] = [];
  const serials = [...landscape.geometries.keys()];
  if (present && isGeoreferenced(present) && isGeoreferenced(own)) {
    if (grids.length === 0) {
      to = own;
      moved = reprojectAll([...landscape.geometries.values()], present, own, name, warn);
    } else if (!isSameSystem(box, own, present)) {
      const text = `it is in another projection than the grid of ${grids[0].unitClass}, and a grid cannot be moved to another.`;
      throw fileError('mixed-projections', name, `${text} Reproject one of them in a GIS.`);
    }
  }
  const scale = to.scale ?? 1;
  const scaled = {
    ...grid,
    west: grid.west * scale,
    north: grid.north * scale,
    cellWidth: grid.cellWidth * scale,
    cellHeight: grid.cellHeight * scale,
  };
  if (present && moved.length === 0) warnIfFar(landscape, boxOf([], [scaled])!, to, name, warn);
  return () => {
    moved.forEach((shape, i) => setGeometry(landscape, landscape.registry.units[serials[i]], shape));
    setSystem(landscape, to, [...grids, scaled]);
  };
}

/** Plane coordinates that name no system are taken to be in that of the other layers. */
function commonSystem(present: CoordinateSystem, added: CoordinateSystem, name: string): CoordinateSystem {
  if (isGeoreferenced(present) && isGeoreferenced(added)) return present;
  const named = isGeoreferenced(added) ? added : present;
  if (named.kind === 'metres' && named.scale === undefined) return named;
  const other = named.kind === 'degrees' ? 'in degrees' : 'in a projection whose measure is not the metre';
  const text = isGeoreferenced(added)
    ? `it is ${other}, and the shapes that are there are in metres of no known projection. Make the simulation again, and load those with an option such as projection: 'EPSG:2154'.`
    : `its coordinates are metres of no known projection, and the shapes that are there are ${other}. Give an option such as projection: 'EPSG:2154'.`;
  throw fileError('mixed-projections', name, text);
}

function reprojectAll(
  shapes: Shape[],
  from: CoordinateSystem,
  to: CoordinateSystem,
  name: string,
  warn: Warn,
): Shape[] {
  if (!isGeoreferenced(from) || (from.definition === to.definition && from.scale === to.scale)) return shapes;
  warnOfDatum([from, to], name, warn);
  const move = transformer(from, to);
  const checked = (position: number[]): number[] => {
    const moved = move(position);
    if (Number.isFinite(moved[0] + moved[1])) return moved;
    throw fileError(
      'wrong-projection',
      name,
      `the point ${position.join(', ')} cannot be converted to the projection of the other shapes. ${PROJECTION_HINT}`,
    );
  };
  return shapes.map((shape) => shape && mapPositions(shape, checked));
}

/** Whether two definitions are one system under two names: no corner moves by a ten-thousandth of the extent. */
function isSameSystem([west, south, east, north]: Box, from: CoordinateSystem, to: CoordinateSystem): boolean {
  const move = transformer({ ...from, scale: undefined }, { ...to, scale: undefined });
  return [
    [west, south],
    [east, north],
    [west, north],
  ].every(([x, y]) => {
    const moved = move([x, y]);
    return Math.hypot(moved[0] - x, moved[1] - y) < 1e-4 * (east - west);
  });
}

function warnIfFar(landscape: Landscape, box: Box, { kind }: CoordinateSystem, name: string, warn: Warn): void {
  const other = boxOf(landscape.geometries.values(), gridsOf(landscape));
  if (!other) return;
  const gap =
    Math.max(box[0] - other[2], other[0] - box[2], box[1] - other[3], other[1] - box[3]) *
    (kind === 'degrees' ? 111_000 : 1);
  if (gap > MAX_DISTANCE)
    warn(
      `${name} lies far from the other shapes, by some ${Math.round(gap / 1000)} km. If it should not: ${PROJECTION_HINT}`,
    );
}
