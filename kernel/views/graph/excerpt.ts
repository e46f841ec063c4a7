import { max, min, range, sum } from 'd3-array';
import type { Unit } from '../../../engine/index.js';
import { count, grouped } from '../words.js';
import { matrixLayout } from './mesh.js';
import { bothWays, distancesFrom, drained, linksAmong, upstreamFirst, type Network } from './network.js';

const MOST_UNITS = 2500;
const MOST_LINKS = 12_000;

/** As much of a landscape as one picture can hold. */
export interface Excerpt {
  units: Unit[];
  network: Network;
  /** How many units and links were asked for, drawn or not, in words. */
  totals: string;
  notes: string[];
}

export function excerpt(all: readonly Unit[], classNames: readonly string[]): Excerpt {
  const places = new Map(all.map((unit, place) => [unit, place]));
  const among = (others: readonly Unit[]): number[] =>
    others.map((other) => places.get(other) ?? -1).filter((place) => place >= 0);
  const to = all.map((unit) => among(unit.to));
  const parents = all.map((unit) => among(unit.parents));
  const notes: string[] = [];
  let kept = range(all.length);
  if (all.length > MOST_UNITS) {
    const { ranks, which } = byImportance(all, to, parents);
    const order = kept.sort((a, b) => ranks[a] - ranks[b]);
    // Units of one rank are all in or all out where that is possible, which leaves a clean edge.
    const whole = order.filter((unit) => ranks[unit] < ranks[order[MOST_UNITS]]);
    kept = (whole.length > MOST_UNITS / 3 ? whole : order.slice(0, MOST_UNITS)).sort((a, b) => a - b);
    const cure = classNames.length > 1 ? ' Draw one class with { unitClass }.' : '';
    notes.push(`Showing ${grouped(kept.length)} of ${count(all.length, 'unit')}: ${which}.${cure}`);
  }
  const [flows, families] = [to, parents].map((links) => {
    const distinct = linksAmong(links, kept).map((targets) => [...new Set(targets)]);
    if (sum(distinct, (targets) => targets.length) <= MOST_LINKS) return distinct;
    const each = Math.floor(MOST_LINKS / kept.length);
    notes.push(`There are too many links to draw: only the first ${each} of each unit are shown.`);
    return distinct.map((targets) => targets.slice(0, each));
  });
  const units = kept.map((place) => all[place]);
  const classes = units.map((unit) => classNames.indexOf(unit.unitClass));
  const network = { classes, ids: units.map((unit) => unit.id), to: flows, parents: families };
  const [links, parentLinks] = [to, parents].map((lists) => sum(lists, (targets) => targets.length));
  const totals = [
    count(all.length, 'unit'),
    links > 0 && count(links, 'link'),
    parentLinks > 0 && count(parentLinks, 'parent link'),
  ];
  return { units, network, totals: totals.filter(Boolean).join(', '), notes };
}

/** Ranks the units so that those up to any rank still make sense as a picture. */
function byImportance(all: readonly Unit[], to: number[][], parents: number[][]): { ranks: number[]; which: string } {
  const places = range(all.length);
  if (upstreamFirst(to).length >= all.length / 2) {
    const totals = drained(to.map((targets, unit) => [...targets, ...parents[unit]]));
    const which = max(totals) === 1 ? 'those with the lowest ids' : 'those that drain the most units';
    return { ranks: totals.map((total) => -total), which };
  }
  const matrix = matrixLayout(
    all.map((unit) => unit.id),
    to,
  );
  if (matrix) {
    const [left, top] = [min(matrix.x) ?? 0, min(matrix.y) ?? 0];
    const reach = places.map((unit) => Math.max((matrix.x[unit] - left) / 2, matrix.y[unit] - top));
    return { ranks: reach, which: 'the first corner of the matrix' };
  }
  const start = to.findIndex((targets) => targets.length > 0);
  const nearest = distancesFrom(start, bothWays(to));
  return { ranks: places.map((unit) => nearest.get(unit) ?? all.length), which: `those nearest to ${all[start]}` };
}
