import { greatest, median, min, mode, range } from 'd3-array';
import { forceLink, forceManyBody, forceSimulation } from 'd3-force';
import { bothWays, distancesFrom, type Piece } from './network.js';

type Placing = Omit<Piece, 'units'>;

/** The rows and columns of a units matrix, known by its ids, which run along the rows. Nothing for any other graph. */
export function matrixLayout(ids: number[], links: number[][]): Placing | undefined {
  const pairs = bothWays(links).flatMap((others, a) => others.filter((b) => b > a).map((b) => [a, b]));
  const jumps = pairs.map(([a, b]) => Math.abs(ids[a] - ids[b])).filter((jump) => jump > 1);
  if (pairs.length < ids.length || jumps.length < 2 || new Set(ids).size < ids.length) return undefined;
  const usual = mode(jumps);
  for (const first of [1, min(ids) ?? 0]) {
    for (const columns of [usual, usual + 1, usual - 1]) {
      const y = ids.map((id) => Math.floor((id - first) / columns));
      const x = ids.map((id, unit) => id - first - y[unit] * columns);
      const adjacent = ([a, b]: number[]): boolean => Math.abs(x[a] - x[b]) <= 1 && Math.abs(y[a] - y[b]) <= 1;
      if (columns > 1 && pairs.every(adjacent)) return { x, y, rigid: true };
    }
  }
  return undefined;
}

/** For a connected graph with no downstream, such as streets: springs, from a start that is already untangled. */
export function springLayout(links: number[][]): Placing {
  const neighbours = bothWays(links);
  const units = range(links.length);
  const farthest = (from: Map<number, number>[]): Map<number, number> => {
    const nearness = (unit: number): number => min(from, (distances) => distances.get(unit)) ?? 0;
    return distancesFrom(greatest(units, nearness) ?? 0, neighbours);
  };
  const poles = [farthest([distancesFrom(0, neighbours)])];
  while (poles.length < 4) poles.push(farthest(poles));
  const between = (unit: number, a: number): number => (poles[a].get(unit) ?? 0) - (poles[a + 1].get(unit) ?? 0);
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
  return { x: nodes.map(({ x }) => x * scale), y: nodes.map(({ y }) => y * scale), rigid: true };
}
