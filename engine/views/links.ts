// Links in compressed sparse rows. Asking each of a million units for its neighbours would take seconds and much
// memory.
import type { Relation } from '../landscape/landscape.js';
import { OUTGOING, type AdjacencyLists } from '../landscape/links.js';
import type { Unit } from '../landscape/unit.js';
import { readRun } from '../run/reader.js';
import type { Simulation } from '../run/simulation.js';

export type { AdjacencyLists };

const FEW_RECEIVERS = 16;

/** The targets of each unit's links. Units are given by their serial numbers. */
export function allLinks(sim: Simulation, relation: Relation): AdjacencyLists {
  const { ranks, registry, links } = readRun(sim).landscape;
  return links[relation].compress(registry.units.length, OUTGOING, (other, own) =>
    ranks[other] > 0 && ranks[own] > 0 ? other : -1,
  );
}

/** The links among some units, as indices in that list. */
export function linksAmongUnits(sim: Simulation, units: readonly Unit[], ...relations: Relation[]): AdjacencyLists {
  const all = relations.map((relation) => allLinks(sim, relation));
  const indices = indicesBySerial(units, all[0].starts.length);
  const starts = new Int32Array(units.length + 1);
  const items = new Int32Array(all.reduce((total, rows) => total + rows.items.length, 0));
  let length = 0;
  units.forEach(({ serial }, index) => {
    for (const rows of all) {
      for (let i = rows.starts[serial]; i < rows.starts[serial + 1]; i++) {
        if (indices[rows.items[i]] >= 0) items[length++] = indices[rows.items[i]];
      }
    }
    starts[index + 1] = length;
  });
  return { starts, items: items.subarray(0, length) };
}

/** For each of `size` serial numbers, the index of that unit in `units`, or -1. */
export function indicesBySerial(units: readonly Unit[], size: number): Int32Array {
  const indices = new Int32Array(size).fill(-1);
  units.forEach(({ serial }, index) => (indices[serial] = index));
  return indices;
}

export function rowsOf(lists: number[][]): AdjacencyLists {
  const starts = new Int32Array(lists.length + 1);
  lists.forEach((list, i) => (starts[i + 1] = starts[i] + list.length));
  return { starts, items: new Int32Array(lists.flat()) };
}

export const rowAt = ({ starts, items }: AdjacencyLists, unit: number): Int32Array =>
  items.subarray(starts[unit], starts[unit + 1]);

/** The units, upstream first, without those on or below a cycle. A link from a unit to itself is no cycle. */
export function topologicalOrder({ starts, items }: AdjacencyLists): Int32Array {
  const size = starts.length - 1;
  const [inDegree, order] = [new Int32Array(size), new Int32Array(size)];
  let length = 0;
  for (let unit = 0; unit < size; unit++) {
    for (let i = starts[unit]; i < starts[unit + 1]; i++) if (items[i] !== unit) inDegree[items[i]]++;
  }
  for (let unit = 0; unit < size; unit++) if (inDegree[unit] === 0) order[length++] = unit;
  for (let next = 0; next < length; next++) {
    const unit = order[next];
    for (let i = starts[unit]; i < starts[unit + 1]; i++) {
      if (items[i] !== unit && --inDegree[items[i]] === 0) order[length++] = items[i];
    }
  }
  return order.subarray(0, length);
}

/**
 * How many units drain through each unit, itself included. A unit's total is divided among its receivers. If `units`
 * are given, it is divided only among receivers of one class: a ditch that also leaks to an aquifer still passes on its
 * whole total.
 */
export function flowAccumulation(rows: AdjacencyLists, units?: readonly Unit[]): Float64Array {
  const { starts, items } = rows;
  const totals = new Float64Array(starts.length - 1).fill(1);
  const receiverCount = (unit: number, target: number): number => {
    let found = starts[unit + 1] - starts[unit];
    if (!units || found === 1 || found > FEW_RECEIVERS) return found;
    for (let i = starts[unit]; i < starts[unit + 1]; i++)
      if (units[items[i]].classInfo !== units[target].classInfo) found--;
    return found;
  };
  topologicalOrder(rows).forEach((unit) => {
    for (let i = starts[unit]; i < starts[unit + 1]; i++) {
      const target = items[i];
      if (target !== unit)
        totals[target] = Math.min(totals.length, totals[target] + totals[unit] / receiverCount(unit, target));
    }
  });
  return totals;
}

/** The outlets among some units: those that have an inflow, and that flow to no unit of `classes`. */
export function outletsAmong(sim: Simulation, units: readonly Unit[], classes: readonly string[]): Unit[] {
  const { starts, items } = allLinks(sim, 'flow');
  const { units: bySerial } = readRun(sim).landscape.registry;
  const hasInflow = new Uint8Array(starts.length);
  for (let i = 0; i < items.length; i++) hasInflow[items[i]] = 1;
  return units.filter(({ serial }) => {
    for (let i = starts[serial]; i < starts[serial + 1]; i++)
      if (classes.includes(bySerial[items[i]].unitClass)) return false;
    return hasInflow[serial] === 1;
  });
}
