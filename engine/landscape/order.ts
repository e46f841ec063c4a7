import { getOrAdd } from '../arrays.js';
import type { AdjacencyLists } from './links.js';
import type { Unit } from './unit.js';

/** The process order of a landscape. Arrays are by serial. */
export interface Ordering {
  /** The units by rising order; among equals, the last added comes first, as in OpenFLUID. */
  readonly units: Unit[];
  /** Given or derived. A derived order that had to fit under a given one has a fraction. */
  readonly orders: Float64Array;
}

const JUST_BEFORE = 2 ** -24;

/**
 * Orders the units in `added`, which lists them as they were added. A unit whose `given` order is NaN goes after the units upstream of it
 * and before those downstream. `adjacency` gives each unit's upstream units, without those that `skip` rejects.
 */
export function deriveOrder(
  added: readonly Unit[],
  all: readonly Unit[],
  given: Float64Array,
  adjacency: (skip?: (source: number, target: number) => boolean) => AdjacencyLists,
  cycles: () => Int32Array,
): Ordering {
  const orders = given.slice(0, all.length);
  if (added.some((unit) => Number.isNaN(orders[unit.serial]))) {
    let upstream = adjacency();
    let walk = upstreamFirst(added, upstream);
    if (walk.cyclic) {
      // Most loops go over one class, so a cycle is broken where it crosses classes, if it does.
      const cycle = cycles();
      upstream = adjacency(
        (source, target) => cycle[source] === cycle[target] && all[source].classInfo !== all[target].classInfo,
      );
      walk = upstreamFirst(added, upstream);
    }
    fillOrders(orders, given, walk.serials, upstream);
  }
  const levels = new Map<number, Unit[]>();
  const makeLevel = (): Unit[] => [];
  for (let i = added.length - 1; i >= 0; i--) getOrAdd(levels, orders[added[i].serial], makeLevel).push(added[i]);
  const units: Unit[] = [];
  for (const order of Float64Array.from(levels.keys()).sort()) for (const unit of levels.get(order)!) units.push(unit);
  return { units, orders };
}

/** A label for each unit, the same for two units only if each can be reached from the other (Kosaraju's method). */
export function findCycles(
  added: readonly Unit[],
  upstream: AdjacencyLists,
  { starts, items }: AdjacencyLists,
): Int32Array {
  const labels = new Int32Array(starts.length);
  for (const first of upstreamFirst(added, upstream).serials.reverse()) {
    if (labels[first]) continue;
    labels[first] = first + 1;
    for (const open = [first]; open.length > 0;) {
      const serial = open.pop()!;
      for (let i = starts[serial]; i < starts[serial + 1]; i++) {
        if (labels[items[i]]) continue;
        labels[items[i]] = first + 1;
        open.push(items[i]);
      }
    }
  }
  return labels;
}

function fillOrders(
  orders: Float64Array,
  given: Float64Array,
  serials: Int32Array,
  { starts, items }: AdjacencyLists,
): void {
  const position = new Int32Array(orders.length);
  serials.forEach((serial, i) => (position[serial] = i));
  for (const serial of serials) {
    if (!Number.isNaN(given[serial])) continue;
    let order = 1;
    for (let i = starts[serial]; i < starts[serial + 1]; i++) {
      if (position[items[i]] < position[serial]) order = Math.max(order, orders[items[i]] + 1);
    }
    orders[serial] = order;
  }
  for (let at = serials.length - 1; at >= 0; at--) {
    const serial = serials[at];
    for (let i = starts[serial]; i < starts[serial + 1]; i++) {
      const source = items[i];
      if (Number.isNaN(given[source]) && position[source] < at && orders[source] >= orders[serial]) {
        orders[source] = orders[serial] - JUST_BEFORE;
      }
    }
  }
}

// Depth first, with an explicit stack: a river of a million reaches would overflow the call stack.
function upstreamFirst(
  added: readonly Unit[],
  { starts, items }: AdjacencyLists,
): { serials: Int32Array; cyclic: boolean } {
  const [OPEN, DONE] = [1, 2];
  const marks = new Uint8Array(starts.length);
  const cursors = starts.slice();
  const serials = new Int32Array(added.length);
  const path: number[] = [];
  let [done, cyclic] = [0, false];
  for (const { serial: first } of added) {
    if (marks[first]) continue;
    marks[first] = OPEN;
    for (path.push(first); path.length > 0;) {
      const serial = path[path.length - 1];
      if (cursors[serial] === starts[serial + 1]) {
        marks[serial] = DONE;
        serials[done++] = path.pop()!;
        continue;
      }
      const source = items[cursors[serial]++];
      if (marks[source] === OPEN) cyclic = true;
      if (marks[source]) continue;
      marks[source] = OPEN;
      path.push(source);
    }
  }
  return { serials, cyclic };
}
