import { min, quickselect, range, sum } from 'd3-array';
import type { Unit } from '../../landscape/unit.js';
import { readRun } from '../../run/reader.js';
import type { Simulation } from '../../run/simulation.js';
import { drained, linksAmongUnits, placesOf, rowAt, upstreamFirst, type Rows } from '../links.js';
import { formatCount, formatInteger } from '../shared/format.js';
import { matrixLayout } from './mesh.js';
import { distancesFrom, type Network } from './network.js';

const MAX_UNITS = 2500;
const MAX_LINKS = 12_000;

/** The part of a landscape that fits in one picture. */
interface Excerpt {
  units: Unit[];
  network: Network;
  /** Text with the number of all the units and links, including those that are not drawn. */
  totals: string;
  notes: string[];
}

export function excerpt(sim: Simulation, all: readonly Unit[]): Excerpt {
  const { unitClasses } = sim;
  const [to, parents] = [linksAmongUnits(sim, all, 'flow'), linksAmongUnits(sim, all, 'family')];
  const notes: string[] = [];
  let kept: number[];
  if (all.length <= MAX_UNITS) kept = range(all.length);
  else {
    const { ranks, which } = byImportance(sim, all, to);
    kept = foremost(ranks);
    const cure = unitClasses.length > 1 ? ' Draw one class with { unitClass }.' : '';
    notes.push(`Showing ${formatInteger(kept.length)} of ${formatCount(all.length, 'unit')}: ${which}.${cure}`);
  }
  const places = new Map(kept.map((unit, place) => [unit, place]));
  const [flows, families] = [to, parents].map((links) => {
    const among = (unit: number): Int32Array => rowAt(links, unit).filter((other) => places.has(other));
    const distinct = kept.map((unit) => Array.from(new Set(among(unit)), (other) => places.get(other)!));
    if (sum(distinct, (targets) => targets.length) <= MAX_LINKS) return distinct;
    const each = Math.floor(MAX_LINKS / kept.length);
    notes.push(`There are too many links to draw: only the first ${each} of each unit are shown.`);
    return distinct.map((targets) => targets.slice(0, each));
  });
  const units = kept.map((place) => all[place]);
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
function foremost(ranks: Float64Array): number[] {
  const limit = quickselect(ranks.slice(), MAX_UNITS)[MAX_UNITS];
  const [whole, tied]: number[][] = [[], []];
  ranks.forEach((rank, place) => {
    if (rank < limit) whole.push(place);
    else if (rank === limit && tied.length < MAX_UNITS) tied.push(place);
  });
  return whole.length > MAX_UNITS / 3 ? whole : [...whole, ...tied].slice(0, MAX_UNITS).sort((a, b) => a - b);
}

/** Ranks the units so that the first ones, however many are taken, form a connected picture. */
function byImportance(sim: Simulation, all: readonly Unit[], to: Rows): { ranks: Float64Array; which: string } {
  if (upstreamFirst(to).length >= all.length / 2) {
    const totals = drained(linksAmongUnits(sim, all, 'flow', 'family'), all);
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
  const places = placesOf(all, readRun(sim).landscape.registry.units.length);
  const start = all.find((_, place) => rowAt(to, place).length > 0)!;
  const around = (unit: Unit): Unit[] => [...unit.to, ...unit.from].filter(({ serial }) => places[serial] >= 0);
  for (const [{ serial }, distance] of distancesFrom(start, around, MAX_UNITS)) ranks[places[serial]] = distance;
  return { ranks, which: `those nearest to ${start}` };
}
