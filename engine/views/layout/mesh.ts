import { greatest, median, min, range, sum } from 'd3-array';
import { forceLink, forceManyBody, forceSimulation } from 'd3-force';
import type { AdjacencyLists } from '../links.js';
import { bothWays, distancesFrom, type PlacedComponent } from './network.js';

type Positions = Omit<PlacedComponent, 'units'>;

/** A grid cell has eight neighbours, and may be linked to each of them twice. */
const MAX_NEIGHBOURS = 16;

/** Recognises a units matrix, whose ids run along the rows, and gives its grid. Undefined for any other graph. */
export function matrixLayout(ids: number[], links: AdjacencyLists): Positions | undefined {
  const { starts, items } = links;
  if (items.length < ids.length) return undefined;
  const everyLink = (test: (a: number, b: number) => boolean): boolean => {
    for (let a = 0; a < ids.length; a++)
      for (let i = starts[a]; i < starts[a + 1]; i++) if (!test(a, items[i])) return false;
    return true;
  };
  const jumps = new Map<number, number>();
  let pairs = 0;
  const sparse = everyLink((a, b) => {
    if (starts[b + 1] - starts[b] > MAX_NEIGHBOURS) return false;
    // Two units that are linked both ways are one pair.
    if (a >= b) for (let i = starts[b]; i < starts[b + 1]; i++) if (items[i] === a) return true;
    const jump = Math.abs(ids[a] - ids[b]);
    if (jump > 1) jumps.set(jump, (jumps.get(jump) ?? 0) + 1);
    pairs++;
    return true;
  });
  if (!sparse || pairs < ids.length || sum(jumps.values()) < 2) return undefined;
  const [usual] = greatest(jumps, ([, times]) => times)!;
  for (const first of [1, min(ids) ?? 0]) {
    for (const columns of [usual, usual + 1, usual - 1].filter((width) => width > 1)) {
      const y = ids.map((id) => Math.floor((id - first) / columns));
      const x = ids.map((id, unit) => id - first - y[unit] * columns);
      if (!everyLink((a, b) => Math.abs(x[a] - x[b]) <= 1 && Math.abs(y[a] - y[b]) <= 1)) continue;
      return new Set(ids).size === ids.length ? { x, y, keepAspect: true } : undefined;
    }
  }
  return undefined;
}

/** A force-directed layout for a graph with no flow direction, such as streets. It starts from graph distances. */
export function springLayout(links: number[][]): Positions {
  const neighbours = bothWays(links);
  const units = range(links.length);
  const around = (unit: number): number[] => neighbours[unit];
  const farthest = (from: Map<number, number>[]): Map<number, number> => {
    const nearness = (unit: number): number => min(from, (distances) => distances.get(unit)) ?? 0;
    return distancesFrom(greatest(units, nearness) ?? 0, around);
  };
  const pivots = [farthest([distancesFrom(0, around)])];
  while (pivots.length < 4) pivots.push(farthest(pivots));
  const between = (unit: number, a: number): number => (pivots[a].get(unit) ?? 0) - (pivots[a + 1].get(unit) ?? 0);
  const nodes = units.map((unit) => ({
    x: 15 * between(unit, 0) + Math.cos(unit),
    y: 15 * between(unit, 2) + Math.sin(unit),
  }));
  const pairs = neighbours.flatMap((others, a) => others.filter((b) => b > a).map((b) => [a, b]));
  forceSimulation(nodes)
    .stop()
    .force('links', forceLink(pairs.map(([source, target]) => ({ source, target }))).iterations(3))
    .force('apart', forceManyBody().strength(-60).distanceMax(300))
    .tick(units.length > 1000 ? 40 : 250);
  const length = median(pairs, ([a, b]) => Math.hypot(nodes[a].x - nodes[b].x, nodes[a].y - nodes[b].y)) || 1;
  const scale = 1.15 / length;
  return { x: nodes.map(({ x }) => x * scale), y: nodes.map(({ y }) => y * scale), keepAspect: true };
}
