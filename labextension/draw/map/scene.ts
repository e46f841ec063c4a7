import { RING, squareColumn, squareRow } from '../../../engine/views/shared/map.js';
import type { UnitName } from '../../../engine/views/stored/explore.js';
import type { Layer, Parts, Raster, Sheet } from '../../../engine/views/stored/map.js';
import type { Point } from '../stage.js';
import { checkColor } from '../unpack.js';

const MAX_SQUARES = 20_000_000;

/** A path in the map's coordinates, for a canvas and for SVG. */
export interface Outline {
  d: string;
  path: Path2D;
}

export interface Shape extends Outline {
  place: number;
  kind: number;
  /** Left, top, right, bottom. */
  box: number[];
}

export interface Tier extends Layer {
  /** The index of its first unit. */
  first: number;
  shapes: Shape[];
  /** For each unit of a raster, its square; and for each square, its unit or -1. */
  squares?: Int32Array;
  owners?: Int32Array;
}

/** A map's geometry, checked and ready to be painted. */
export interface Scene {
  sheet: Sheet;
  tiers: Tier[];
  /** The centre of each unit, by index. */
  x: Float32Array;
  y: Float32Array;
}

const scenes = new WeakMap<Sheet, Scene>();

export const outline = (d: string): Outline => ({ d, path: new Path2D(d) });

export function sceneOf(sheet: Sheet): Scene {
  if (scenes.has(sheet)) return scenes.get(sheet)!;
  if (!(sheet.width > 0 && sheet.height > 0)) throw new Error('a size is not valid');
  let size = 0;
  const tiers = sheet.layers.map((layer): Tier => {
    size += layer.ids.length;
    return { ...layer, color: checkColor(layer.color), first: size - layer.ids.length, shapes: [] };
  });
  const scene = { sheet, tiers, x: new Float32Array(size), y: new Float32Array(size) };
  for (const tier of tiers) {
    if (tier.raster) placeSquares(scene, tier, tier.raster);
    else placeShapes(scene, tier, tier.parts!);
  }
  const { from, to } = sheet.links;
  for (let i = 0; i < from.length; i++) {
    if (!(from[i] >= 0 && from[i] < size && to[i] >= 0 && to[i] < size)) throw new Error('a link leads to nothing');
  }
  scenes.set(sheet, scene);
  return scene;
}

function placeSquares({ x, y }: Scene, tier: Tier, raster: Raster): void {
  const { across, down, box } = raster;
  if (!(across > 0 && across * down <= MAX_SQUARES)) throw new Error('a size is not valid');
  const { ids, first } = tier;
  const squares = (tier.squares = new Int32Array(ids.length));
  const owners = (tier.owners = new Int32Array(across * down).fill(-1));
  for (let i = 0; i < ids.length; i++) {
    const col = squareColumn(raster, ids[i]);
    const row = squareRow(raster, ids[i]);
    squares[i] = row * across + col;
    owners[squares[i]] = i;
    x[first + i] = box[0] + ((col + 0.5) * box[2]) / across;
    y[first + i] = box[1] + ((row + 0.5) * box[3]) / down;
  }
}

function placeShapes(scene: Scene, tier: Tier, { owners, kinds, sizes, x, y }: Parts): void {
  let longest = 0;
  for (let part = 0, at = 0; part < owners.length; at += sizes[part++]) {
    const place = tier.first + owners[part];
    if (!(sizes[part] > 0 && at + sizes[part] <= y.length && owners[part] in tier.ids))
      throw new Error('a shape is cut short');
    if (tier.shapes.at(-1)?.place !== place) {
      tier.shapes.push({ place, kind: kinds[part], box: [Infinity, Infinity, -Infinity, -Infinity], ...outline('') });
      longest = 0;
    }
    const shape = tier.shapes.at(-1)!;
    const points = Array.from({ length: sizes[part] }, (_, i): Point => [x[at + i], y[at + i]]);
    const { box } = shape;
    for (const [left, top] of points) {
      [box[0], box[1]] = [Math.min(box[0], left), Math.min(box[1], top)];
      [box[2], box[3]] = [Math.max(box[2], left), Math.max(box[3], top)];
    }
    // A stroke with round ends makes a disc of a point.
    shape.d += `M${points.join(' ')}${shape.kind === RING ? 'z' : 'h.01'}`;
    if (points.length > longest)
      [scene.x[place], scene.y[place]] = shape.kind === RING ? centroid(points) : halfway(points);
    longest = Math.max(longest, points.length);
  }
  for (const shape of tier.shapes) shape.path = new Path2D(shape.d);
}

function centroid(ring: Point[]): Point {
  let [area, x, y] = [0, 0, 0];
  ring.forEach(([x0, y0], i) => {
    const [x1, y1] = ring[(i + 1) % ring.length];
    const cross = x0 * y1 - x1 * y0;
    [area, x, y] = [area + cross, x + (x0 + x1) * cross, y + (y0 + y1) * cross];
  });
  return area === 0 ? ring[0] : [x / area / 3, y / area / 3];
}

function halfway(line: Point[]): Point {
  const [before, after] = [line[(line.length - 1) >> 1], line[line.length >> 1]];
  return [(before[0] + after[0]) / 2, (before[1] + after[1]) / 2];
}

export const tierAt = ({ tiers }: Scene, place: number): Tier => tiers.findLast(({ first }) => first <= place)!;

export function unitAt(scene: Scene, place: number): UnitName {
  const { unitClass, ids, first } = tierAt(scene, place);
  return { unitClass, id: ids[place - first] };
}

export function placeOf({ tiers }: Scene, { unitClass, id }: UnitName): number | undefined {
  for (const tier of tiers) {
    const at = tier.unitClass === unitClass ? tier.ids.indexOf(id) : -1;
    if (at >= 0) return tier.first + at;
  }
  return undefined;
}

/** By index: 1 for the given units and for all that drain to them. */
export function upstreamOf({ sheet: { links }, x }: Scene, places: number[]): Uint8Array {
  // Each unit's incoming links, as a chain through `earlier`.
  const latest = new Int32Array(x.length).fill(-1);
  const earlier = new Int32Array(links.to.length);
  links.to.forEach((to, link) => {
    earlier[link] = latest[to];
    latest[to] = link;
  });
  const lit = new Uint8Array(x.length);
  const waiting = [...places];
  for (let place = waiting.pop(); place !== undefined; place = waiting.pop()) {
    if (lit[place]) continue;
    lit[place] = 1;
    for (let link = latest[place]; link >= 0; link = earlier[link]) waiting.push(links.from[link]);
  }
  return lit;
}
