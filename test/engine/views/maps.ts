import { addTerrain, type Geometry } from '../../../engine/index.js';
import type { ExploreView } from '../../../engine/views/stored/explore.js';
import type { MapView } from '../../../engine/views/stored/map.js';
import { fromStored } from '../../../labextension/draw/map/codec.js';
import { empty, withStorm } from './landscapes.js';
import { bundles } from './shown.js';

export const MAP = 'application/vnd.thalweg.map.v1+json';
export const EXPLORE = 'application/vnd.thalweg.explore.v1+json';

export const mapOf = (act: () => void) => fromStored<MapView>(bundles(act)[0][MAP]);
export const explorerOf = (act: () => void) => fromStored<ExploreView>(bundles(act)[0][EXPLORE]);

/** The name of the unit at each place of a sheet. */
export const namesOf = ({ layers }: MapView['sheet']) =>
  layers.flatMap(({ unitClass, ids }) => Array.from(ids, (id) => `${unitClass}#${id}`));

export function rectangle(west: number, south: number, width: number, height: number): Geometry {
  const [east, north] = [west + width, south + height];
  const ring = [
    [west, south],
    [east, south],
    [east, north],
    [west, north],
    [west, south],
  ];
  return { type: 'Polygon', coordinates: [ring] };
}

/** A rough valley of `side` by `side` cells of 10 m, under a storm. */
export async function valley(side: number, steps = 12) {
  const sim = empty(steps);
  const height = (i: number) => Math.abs((i % side) - side / 2) - i / side + ((i * 7919) % 13) / 5;
  const values = Array.from({ length: side * side }, (_, i) => height(i));
  await addTerrain(sim, { width: side, values }, { cellSize: 10 });
  return withStorm(sim, 'cell');
}
