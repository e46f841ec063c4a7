import { min, quickselect, range, sum } from 'd3-array';
import type { Unit } from '../../landscape/unit.js';
import { readRun } from '../../run/reader.js';
import type { Simulation } from '../../run/simulation.js';
import {
  flowAccumulation,
  linksAmongUnits,
  indicesBySerial,
  rowAt,
  topologicalOrder,
  type AdjacencyLists,
} from '../links.js';
import { formatCount, formatInteger } from '../shared/format.js';
import { matrixLayout } from './mesh.js';
import { distancesFrom, type Network } from './network.js';

const MAX_UNITS = 2500;
const MAX_LINKS = 12_000;

/** The part of a landscape that fits in one picture. */
interface Subgraph {
  units: Unit[];
  network: Network;
  /** Text with the number of all the units and links, including those that are not drawn. */
  totals: string;
  notes: string[];
}

export function drawableSubgraph(sim: Simulation, all: readonly Unit[]): Subgraph {
  const { unitClasses } = sim;
  const [to, parents] = [linksAmongUnits(sim, all, 'flow'), linksAmongUnits(sim, all, 'family')];
  const notes: string[] = [];
  let kept: number[];
  if (all.length <= MAX_UNITS) kept = range(all.length);
  else {
    const { ranks, which } = rankUnits(sim, all, to);
    kept = topRanked(ranks);
    const cure = unitClasses.length > 1 ? ' Draw one class with { unitClass }.' : '';
    notes.push(`Showing ${formatInteger(kept.length)} of ${formatCount(all.length, 'unit')}: ${which}.${cure}`);
  }
  const indices = new Map(kept.map((unit, index) => [unit, index]));
  const [flows, families] = [to, parents].map((links) => {
    const among = (unit: number): Int32Array => rowAt(links, unit).filter((other) => indices.has(other));
    const distinct = kept.map((unit) => Array.from(new Set(among(unit)), (other) => indices.get(other)!));
    if (sum(distinct, (targets) => targets.length) <= MAX_LINKS) return distinct;
    const each = Math.floor(MAX_LINKS / kept.length);
    notes.push(`There are too many links to draw: only the first ${each} of each unit are shown.`);
    return distinct.map((targets) => targets.slice(0, each));
  });
  const units = kept.map((index) => all[index]);
  const classes = units.map((unit) => unitClasses.indexOf(unit.unitClass));
  const network = { classes, ids: units.map((unit) => unit.id), to: flows, parents: families };
  const totals = [
    formatCount(all.length, 'unit'),
    to.items.length > 0 && formatCount(to.items.length, 'link'),
    parents.items.length > 0 && formatCount(parents.items.length, 'parent link'),
  ];
  return { units, network, totals: totals.filter(Boolean).join(', '), notes };
}

/** The indices of the units with the lowest ranks. If possible, units of equal rank are all kept or all left out. */
function topRanked(ranks: Float64Array): number[] {
  const limit = quickselect(ranks.slice(), MAX_UNITS)[MAX_UNITS];
  const [whole, tied]: number[][] = [[], []];
  ranks.forEach((rank, index) => {
    if (rank < limit) whole.push(index);
    else if (rank === limit && tied.length < MAX_UNITS) tied.push(index);
  });
  return whole.length > MAX_UNITS / 3 ? whole : [...whole, ...tied].slice(0, MAX_UNITS).sort((a, b) => a - b);
}

/** Ranks the units so that the first ones, however many are taken, form a connected picture. */
function rankUnits(sim: Simulation, all: readonly Unit[], to: AdjacencyLists): { ranks: Float64Array; which: string } {
  if (topologicalOrder(to).length >= all.length / 2) {
    const totals = flowAccumulation(linksAmongUnits(sim, all, 'flow', 'family'), all);
    const which = totals.some((total) => total > 1) ? 'those that drain the most units' : 'those with the lowest ids';
    return { ranks: totals.map((total) => -total), which };
  }
  const ranks = new Float64Array(all.length).fill(Infinity);
  const matrix = matrixLayout(
    all.map((unit) => unit.id),
    to,
  );
  if (matrix) {
    const [left, top] = [min(matrix.x) ?? 0, min(matrix.y) ?? 0];
    const reach = ranks.map((_, unit) => Math.max((matrix.x[unit] - left) / 2, matrix.y[unit] - top));
    return { ranks: reach, which: 'the first corner of the matrix' };
  }
  const indices = indicesBySerial(all, readRun(sim).landscape.registry.units.length);
  const start = all.find((_, index) => rowAt(to, index).length > 0)!;
  const around = (unit: Unit): Unit[] => [...unit.to, ...unit.from].filter(({ serial }) => indices[serial] >= 0);
  for (const [{ serial }, distance] of distancesFrom(start, around, MAX_UNITS)) ranks[indices[serial]] = distance;
  return { ranks, which: `those nearest to ${start}` };
}
