// The convolution Q = Σ κ(i)·q(n − i), turned round: each inflow is shared out among the steps in which it will leave.
// So no past inflow is needed, and no water is lost when a kernel changes.
import { isZero, likeCopy, type Links } from './rows.js';

/** The share of a step's inflow that leaves in that step, the next, and so on. All is by `unit.index`. */
export interface Kernels {
  /** A unit has `lengths[index]` of the `shares` from `starts[index]` on, and then two batches of zeros. */
  shares: Float64Array;
  starts: Int32Array;
  lengths: Int32Array;
}

/** The water on its way. */
export interface Transit {
  kernels: Kernels;
  /**
   * The discharge due in each step from this one on, which for a unit begins at `now + starts[index]`. As `now` moves
   * on, each unit's emptied first cell becomes the last of the unit before it, so nothing needs shifting.
   */
  due: Float64Array;
  starts: Int32Array;
  now: number;
  /** Each unit's inflows in this batch. Only their shares that leave within the batch are in `due` yet. */
  inflows: Float64Array;
  /** In so many steps, all that is due will have left. */
  lasting: number;
}

/** Sharing out is most of a run's arithmetic, and takes a third of the time if done for four steps at once. */
const BATCH = 4;
/** The spare cells at the end of `due`: after so many steps, it is moved back to its start. */
const SLACK = 64 * BATCH;

/** Packs kernels that are listed by `unit.index`, with gaps where there is no unit. */
export function toKernels(lists: readonly (readonly number[] | undefined)[]): Kernels {
  const lengths = Int32Array.from(lists, (list) => list?.length ?? 0);
  const starts = startsOf(lengths.map((length) => length + 2 * BATCH));
  const shares = new Float64Array(starts[lists.length]);
  lists.forEach((list = [], index) => shares.set(list, starts[index]));
  return likeCopy({ shares, starts, lengths });
}

/** A transit that shares out new inflows by these kernels. The water of `earlier` goes on as it would have. */
export function transitWith(kernels: Kernels, earlier: Transit | undefined): Transit {
  if (earlier?.kernels === kernels) return earlier;
  const starts = earlier ? roomForBoth(kernels.starts, earlier.starts) : kernels.starts;
  const due = new Float64Array(starts[starts.length - 1] + SLACK);
  const inflows = new Float64Array(BATCH * (starts.length - 1));
  const transit = likeCopy({ kernels, due, starts, now: 0, inflows, lasting: 0 });
  if (!earlier) return transit;
  shareOut(earlier, BATCH - (earlier.now % BATCH));
  const water = earlier.due.subarray(earlier.now);
  for (let index = 0; index + 1 < earlier.starts.length; index++)
    due.set(water.subarray(earlier.starts[index], earlier.starts[index + 1]), starts[index]);
  transit.lasting = earlier.lasting;
  return transit;
}

/**
 * One step: fills `outflow` from `inflow`, to which each unit adds the outflows of those `upstream`. Stops at the first
 * unit whose outflow is negative, or unknown since one upstream comes after it, and gives its place in `cells`; else -1.
 */
export function route(
  transit: Transit,
  cells: Int32Array,
  upstream: Links,
  inflow: Float64Array,
  outflow: Float64Array,
): number {
  if (transit.lasting === 0 && transit.now % BATCH === 0 && isZero(inflow)) {
    outflow.fill(0);
    return -1;
  }
  const routed = routeUnits(transit, cells, upstream, inflow, outflow.fill(NaN));
  if (routed < cells.length) return routed;
  if (cells.length < transit.starts.length - 1) drainDeleted(transit);
  transit.lasting = Math.max(0, transit.lasting - 1);
  if (++transit.now % BATCH === 0) shareOut(transit, 0);
  if (transit.now === SLACK) {
    transit.due.copyWithin(0, SLACK).fill(0, -SLACK);
    transit.now = 0;
  }
  return -1;
}

/** Lets the water of deleted units go, or it would pass to the units before them. */
function drainDeleted({ due, starts, now }: Transit): void {
  for (let index = 0; index + 1 < starts.length; index++) due[now + starts[index]] = 0;
}

/** Gives the number of units done. Of each inflow, it shares out only what leaves within the batch. */
function routeUnits(
  { kernels, due, starts, now, inflows }: Transit,
  cells: Int32Array,
  { sources, targets }: Links,
  inflow: Float64Array,
  outflow: Float64Array,
): number {
  const { shares, starts: firsts } = kernels;
  const done = now % BATCH;
  let i = 0;
  for (let link = 0; i < cells.length; i++) {
    const index = cells[i];
    let q = inflow[index];
    while (link < targets.length && targets[link] === index) q += outflow[sources[link++]];
    const at = now + starts[index];
    if (q !== 0) {
      inflows[BATCH * index + done] = q;
      for (let lag = 0, k = firsts[index]; lag < BATCH - done; lag++) due[at + lag] += shares[k + lag] * q;
    }
    if (!((outflow[index] = due[at]) >= 0)) break;
    due[at] = 0;
  }
  return i;
}

/** Adds the shares of the batch's inflows that leave after it. The batch ends in `wait` steps. */
function shareOut(transit: Transit, wait: number): void {
  const { kernels, due, starts, now, inflows } = transit;
  const { shares, starts: firsts, lengths } = kernels;
  let longest = 0;
  for (let index = 0; index < lengths.length; index++) {
    const q0 = inflows[BATCH * index];
    const q1 = inflows[BATCH * index + 1];
    const q2 = inflows[BATCH * index + 2];
    const q3 = inflows[BATCH * index + 3];
    if (q0 === 0 && q1 === 0 && q2 === 0 && q3 === 0) continue;
    const length = lengths[index];
    longest = Math.max(longest, length);
    let k = firsts[index] + BATCH;
    let k1 = shares[k - 1];
    let k2 = shares[k - 2];
    let k3 = shares[k - 3];
    for (let at = now + wait + starts[index], end = k + length - 1; k < end; at++, k++) {
      const k0 = shares[k];
      // Not `+=`: added oldest first, the sum is the same to the last bit wherever the batches begin.
      due[at] = due[at] + k0 * q0 + k1 * q1 + k2 * q2 + k3 * q3;
      k3 = k2;
      k2 = k1;
      k1 = k0;
    }
  }
  inflows.fill(0);
  if (longest > 0) transit.lasting = Math.max(transit.lasting, wait + longest);
}

/** Starts that give each unit the larger of its rooms in two layouts. */
function roomForBoth(first: Int32Array, second: Int32Array): Int32Array {
  const room = (starts: Int32Array, index: number): number => starts[index + 1] - starts[index] || 0;
  const length = Math.max(first.length, second.length) - 1;
  return startsOf(Int32Array.from({ length }, (_, index) => Math.max(room(first, index), room(second, index))));
}

/** Where rows of these lengths begin when laid end to end, and where the last one ends. */
function startsOf(lengths: Int32Array): Int32Array {
  const starts = new Int32Array(lengths.length + 1);
  for (let i = 0; i < lengths.length; i++) starts[i + 1] = starts[i] + lengths[i];
  return starts;
}
