import { RING, squareColumn, squareRow } from '../../../engine/views/shared/map.js';
import type { UnitName } from '../../../engine/views/stored/explore.js';
import type { Layer, Parts, Raster, MapGeometry } from '../../../engine/views/stored/map.js';
import type { Point } from '../viewport.js';
import { checkColor } from '../unpack.js';

const MAX_SQUARES = 20_000_000;

/** A path in the map's coordinates, for a canvas and for SVG. */
export interface Outline {
  d: string;
  path: Path2D;
}

export interface Shape extends Outline {
  index: number;
  kind: number;
  /** Left, top, right, bottom. */
  box: number[];
}

export interface SceneLayer extends Layer {
  /** The index of its first unit. */
  first: number;
  shapes: Shape[];
  /** For each unit of a raster, its square; and for each square, its unit or -1. */
  squares?: Int32Array;
  owners?: Int32Array;
}

/** A map's geometry, checked and ready to be painted. */
export interface Scene {
  sheet: MapGeometry;
  layers: SceneLayer[];
  /** The centre of each unit, by index. */
  x: Float32Array;
  y: Float32Array;
}

const scenes = new WeakMap<MapGeometry, Scene>();

export const outline = (d: string): Outline => ({ d, path: new Path2D(d) });

export function sceneOf(sheet: MapGeometry): Scene {
  if (scenes.has(sheet)) return scenes.get(sheet)!;
  if (!(sheet.width > 0 && sheet.height > 0)) throw new Error('a size is not valid');
  let size = 0;
  const layers = sheet.layers.map((layer): SceneLayer => {
    size += layer.ids.length;
    return { ...layer, color: checkColor(layer.color), first: size - layer.ids.length, shapes: [] };
  });
  const scene = { sheet, layers, x: new Float32Array(size), y: new Float32Array(size) };
  for (const sceneLayer of layers) {
    if (sceneLayer.raster) placeSquares(scene, sceneLayer, sceneLayer.raster);
    else placeShapes(scene, sceneLayer, sceneLayer.parts!);
  }
  const { from, to } = sheet.links;
  for (let i = 0; i < from.length; i++) {
    if (!(from[i] >= 0 && from[i] < size && to[i] >= 0 && to[i] < size)) throw new Error('a link leads to nothing');
  }
  scenes.set(sheet, scene);
  return scene;
}

function placeSquares({ x, y }: Scene, sceneLayer: SceneLayer, raster: Raster): void {
  const { across, down, box } = raster;
  if (!(across > 0 && across * down <= MAX_SQUARES)) throw new Error('a size is not valid');
  const { ids, first } = sceneLayer;
  const squares = (sceneLayer.squares = new Int32Array(ids.length));
  const owners = (sceneLayer.owners = new Int32Array(across * down).fill(-1));
  for (let i = 0; i < ids.length; i++) {
    const col = squareColumn(raster, ids[i]);
    const row = squareRow(raster, ids[i]);
    squares[i] = row * across + col;
    owners[squares[i]] = i;
    x[first + i] = box[0] + ((col + 0.5) * box[2]) / across;
    y[first + i] = box[1] + ((row + 0.5) * box[3]) / down;
  }
}

function placeShapes(scene: Scene, sceneLayer: SceneLayer, { owners, kinds, sizes, x, y }: Parts): void {
  let longest = 0;
  for (let part = 0, at = 0; part < owners.length; at += sizes[part++]) {
    const index = sceneLayer.first + owners[part];
    if (!(sizes[part] > 0 && at + sizes[part] <= y.length && owners[part] in sceneLayer.ids))
      throw new Error('a shape is cut short');
    if (sceneLayer.shapes.at(-1)?.index !== index) {
      sceneLayer.shapes.push({
        index,
        kind: kinds[part],
        box: [Infinity, Infinity, -Infinity, -Infinity],
        ...outline(''),
      });
      longest = 0;
    }
    const shape = sceneLayer.shapes.at(-1)!;
    const points = Array.from({ length: sizes[part] }, (_, i): Point => [x[at + i], y[at + i]]);
    const { box } = shape;
    for (const [left, top] of points) {
      [box[0], box[1]] = [Math.min(box[0], left), Math.min(box[1], top)];
      [box[2], box[3]] = [Math.max(box[2], left), Math.max(box[3], top)];
    }
    // A stroke with round ends makes a disc of a point.
    shape.d += `M${points.join(' ')}${shape.kind === RING ? 'z' : 'h.01'}`;
    if (points.length > longest)
      [scene.x[index], scene.y[index]] = shape.kind === RING ? centroid(points) : halfway(points);
    longest = Math.max(longest, points.length);
  }
  for (const shape of sceneLayer.shapes) shape.path = new Path2D(shape.d);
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

export const layerAt = ({ layers }: Scene, index: number): SceneLayer =>
  layers.findLast(({ first }) => first <= index)!;

export function unitAt(scene: Scene, index: number): UnitName {
  const { unitClass, ids, first } = layerAt(scene, index);
  return { unitClass, id: ids[index - first] };
}

export function indexOfUnit({ layers }: Scene, { unitClass, id }: UnitName): number | undefined {
  for (const sceneLayer of layers) {
    const at = sceneLayer.unitClass === unitClass ? sceneLayer.ids.indexOf(id) : -1;
    if (at >= 0) return sceneLayer.first + at;
  }
  return undefined;
}

/** By index: 1 for the given units and for all that drain to them. */
export function upstreamOf({ sheet: { links }, x }: Scene, indices: number[]): Uint8Array {
  // Each unit's incoming links, as a chain through `earlier`.
  const latest = new Int32Array(x.length).fill(-1);
  const earlier = new Int32Array(links.to.length);
  links.to.forEach((to, link) => {
    earlier[link] = latest[to];
    latest[to] = link;
  });
  const upstreamMask = new Uint8Array(x.length);
  const waiting = [...indices];
  for (let index = waiting.pop(); index !== undefined; index = waiting.pop()) {
    if (upstreamMask[index]) continue;
    upstreamMask[index] = 1;
    for (let link = latest[index]; link >= 0; link = earlier[link]) waiting.push(links.from[link]);
  }
  return upstreamMask;
}
