import type { Geometry } from './geometry.js';
import type { Landscape } from './landscape.js';
import type { Unit } from './unit.js';

/** What the numbers of a geometry are: longitude and latitude, or metres east and north on a plane. */
export type Coordinates = 'degrees' | 'metres';

/** The one coordinate system of a landscape. Plain data, and never changed once made. */
export interface CoordinateSystem {
  readonly kind: Coordinates;
  /** As WKT or PROJ text. Without it, degrees are those of WGS 84, and metres have no known place on Earth. */
  readonly definition?: string;
  /** The true metres in one unit of `definition`, which may be a foot, or a metre that Mercator has stretched. */
  readonly scale?: number;
}

/** The shapes of a whole class. The cell in `row` (0 is north) and `col` has the id `row * cols + col + 1`. */
export interface Grid {
  readonly unitClass: string;
  readonly cols: number;
  readonly rows: number;
  readonly west: number;
  readonly north: number;
  readonly cellWidth: number;
  readonly cellHeight: number;
}

export type Box = [west: number, south: number, east: number, north: number];

/** All that a map needs. Nothing in it is a copy, so nothing may be changed. */
export interface Shapes {
  /** Undefined where there is neither a shape nor a grid. */
  readonly coordinates: Coordinates | undefined;
  /** A unit's own shape. A grid cell has none, unless it was given one. */
  of(unit: Unit): Geometry | undefined;
  /** A grid cell exists only if a unit has its id. */
  readonly grids: readonly Grid[];
  /** The bounding box of all the shapes and grids. */
  box(): Box | undefined;
}

/** The shapes of a simulation as they are now. */
export function shapesOf({ world: { landscape } }: { world: { landscape: Landscape } }): Shapes {
  return {
    coordinates: systemOf(landscape)?.kind,
    of: ({ serial }) => landscape.geometries.get(serial),
    grids: gridsOf(landscape),
    box: () => boxOf(landscape.geometries.values(), gridsOf(landscape)),
  };
}

/** The grids that still have a cell. */
export function gridsOf(landscape: Landscape): Grid[] {
  return landscape.grids.filter(({ unitClass }) =>
    landscape.registry.unitClass(unitClass).units.some(landscape.has, landscape),
  );
}

/** A unit's own shape, not copied, or else the square of its cell. */
export function geometryOf({ geometries, grids }: Landscape, unit: Unit): Geometry | undefined {
  const { serial, classInfo, id } = unit;
  const own = geometries.get(serial);
  const grid = own ? undefined : grids.find(({ unitClass }) => unitClass === classInfo.name);
  if (!grid || id < 1 || id > grid.cols * grid.rows) return own;
  const [row, col] = [Math.floor((id - 1) / grid.cols), (id - 1) % grid.cols];
  const corner = (down: number, right: number): number[] => [
    grid.west + (col + right) * grid.cellWidth,
    grid.north - (row + down) * grid.cellHeight,
  ];
  return { type: 'Polygon', coordinates: [[corner(1, 0), corner(1, 1), corner(0, 1), corner(0, 0), corner(1, 0)]] };
}

/** The system that was recorded, or else the likely one; undefined while nothing has a shape. */
export function systemOf(landscape: Landscape): CoordinateSystem | undefined {
  if (landscape.geometries.size === 0 && gridsOf(landscape).length === 0) return undefined;
  return landscape.system ?? { kind: guessCoordinates([...landscape.geometries.values()]) };
}

/** Shapes typed in metres have round numbers or lie near the origin. A catchment in degrees is small, and far from the origin. */
export function guessCoordinates(geometries: readonly Geometry[]): Coordinates {
  const box = boxOf(geometries);
  if (!box || !fitsDegrees(box)) return 'metres';
  const [west, south, east, north] = box;
  let round = true;
  for (const geometry of geometries) {
    forEachPosition(geometry, ([x, y]) => (round &&= Number.isInteger(2 * x) && Number.isInteger(2 * y)));
  }
  const distance = Math.hypot(west + east, south + north) / 2;
  return !round && distance > 2 * Math.max(east - west, north - south) ? 'degrees' : 'metres';
}

/** Some files count longitude from 0 to 360, and a grid of the whole Earth may overhang by half a cell. */
export const fitsDegrees = ([west, south, east, north]: Box): boolean =>
  west >= -181 && east <= 361 && south >= -91 && north <= 91;

export function boxOf(
  geometries: Iterable<Geometry | undefined>,
  grids: readonly Omit<Grid, 'unitClass'>[] = [],
): Box | undefined {
  const box: Box = [Infinity, Infinity, -Infinity, -Infinity];
  const include = ([x, y]: number[]): void => {
    box[0] = Math.min(box[0], x);
    box[1] = Math.min(box[1], y);
    box[2] = Math.max(box[2], x);
    box[3] = Math.max(box[3], y);
  };
  for (const geometry of geometries) if (geometry) forEachPosition(geometry, include);
  for (const { west, north, cols, rows, cellWidth, cellHeight } of grids) {
    include([west, north]);
    include([west + cols * cellWidth, north - rows * cellHeight]);
  }
  return box[0] <= box[2] ? box : undefined;
}

function forEachPosition({ coordinates }: Geometry, visit: (position: number[]) => unknown): void {
  const walk = (item: unknown[]): unknown =>
    typeof item[0] === 'number' ? visit(item as number[]) : (item as unknown[][]).forEach(walk);
  walk(coordinates);
}

/** A new geometry with each position moved. */
export function mapPositions({ type, coordinates }: Geometry, move: (position: number[]) => number[]): Geometry {
  const walk = (item: unknown[]): unknown[] =>
    typeof item[0] === 'number' ? move(item as number[]) : (item as unknown[][]).map(walk);
  return { type, coordinates: walk(coordinates) } as Geometry;
}
