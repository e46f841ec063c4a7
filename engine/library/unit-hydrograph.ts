// Routing by convolution with a unit hydrograph: Q(n) = Σ ordinate(i) · inflow(n − i).
// Each landscape unit has its own hydrograph. Keep both the hydrographs and the transit in the function's state.

/** A list of numbers for each `unit.index`, from `values[starts[index]]` to the next start. One array is cheap to save. */
export interface PackedLists {
  starts: Int32Array;
  values: Float64Array;
}

/**
 * The water on its way: each unit's outflow in the last step and in those to come, with a 0 at the end.
 * Since it holds outflows and not past inflows, no water is lost if a hydrograph changes during a run.
 */
export interface Transit extends PackedLists {
  /** In so many steps, all of a unit's water will have left. */
  stepsLeft: Int32Array;
}

/** Packs lists that are given by `unit.index`. An index with no unit may be left out. */
export function packLists(lists: readonly (ArrayLike<number> | undefined)[]): PackedLists {
  const starts = new Int32Array(lists.length + 1);
  for (let i = 0; i < lists.length; i++) starts[i + 1] = starts[i] + (lists[i]?.length ?? 0);
  const values = new Float64Array(starts[lists.length]);
  lists.forEach((list, i) => values.set(list ?? [], starts[i]));
  return { starts, values };
}

/** The length of a unit's list; 0 if it has none. */
export function lengthOf({ starts }: PackedLists, index: number): number {
  return index + 1 < starts.length ? starts[index + 1] - starts[index] : 0;
}

export function emptyTransit(): Transit {
  return { starts: new Int32Array(1), values: new Float64Array(0), stepsLeft: new Int32Array(0) };
}

/** Whether some of a unit's earlier inflow has not left yet. */
export function holdsWater({ stepsLeft }: Transit, index: number): boolean {
  return index < stepsLeft.length && stepsLeft[index] > 0;
}

/**
 * Moves one unit on by one step, and returns its outflow. Its list in `hydrographs` holds the ordinates: the fractions
 * of an inflow that leave in the same step, in the next one, and so on.
 */
export function convolve(hydrographs: PackedLists, transit: Transit, index: number, inflow: number): number {
  if (inflow === 0 && !holdsWater(transit, index)) return 0;
  const length = lengthOf(hydrographs, index);
  if (lengthOf(transit, index) <= length) makeRoom(transit, hydrographs);
  const ordinates = hydrographs.values;
  const outflows = transit.values;
  const now = transit.starts[index];
  const stepsLeft = transit.stepsLeft[index];

  // Each outflow comes one step nearer, and gains its fraction of the new inflow.
  const gaining = inflow === 0 ? 0 : length;
  const first = hydrographs.starts[index];
  for (let i = 0; i < gaining; i++) outflows[now + i] = outflows[now + i + 1] + ordinates[first + i] * inflow;
  // The rest only comes nearer: all of it without an inflow, or what is left from an earlier and longer hydrograph.
  if (gaining <= stepsLeft) outflows.copyWithin(now + gaining, now + gaining + 1, now + stepsLeft + 2);
  transit.stepsLeft[index] = Math.max(stepsLeft, gaining) - 1;
  return outflows[now];
}

/** Lengthens the lists of a transit so that each can take its unit's hydrograph. */
function makeRoom(transit: Transit, hydrographs: PackedLists): void {
  const count = Math.max(transit.starts.length, hydrographs.starts.length) - 1;
  const lists = Array.from({ length: count }, (_, index) => {
    const list = new Float64Array(Math.max(lengthOf(transit, index), lengthOf(hydrographs, index) + 1));
    if (holdsWater(transit, index)) list.set(transit.values.subarray(transit.starts[index], transit.starts[index + 1]));
    return list;
  });
  const stepsLeft = new Int32Array(count);
  stepsLeft.set(transit.stepsLeft);
  Object.assign(transit, packLists(lists), { stepsLeft });
}
