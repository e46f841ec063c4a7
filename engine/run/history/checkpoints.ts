import { copyMemory, type Memory } from '../runner.js';
import { BYTES_PER_COST, cloneState } from '../state.js';
import type { Checkpoint, Snapshot, World } from '../world.js';

/**
 * Checkpoints fall on multiples of one of these, at least a sixteenth of the run so far apart: a replay stays short, and
 * they stay few. The wider gaps are for a state whose copies would otherwise cost over half as much as the history.
 */
const GAPS = [32, 64, 128];
const SHARE_OF_RUN = 16;
/** A state is copied at every step while that costs less than about this, plus half the number of units. */
const CHEAP_COPY = 256;

const buffers = new WeakMap<ArrayBuffer, ArrayBuffer>();

/** Whether the functions carry anything from step to step that cannot be worked out from their periods. */
function hasMemory({ runners, freelyScheduled }: World): boolean {
  for (let i = 0; i < runners.length; i++) if (runners[i].memory.state !== undefined) return true;
  return freelyScheduled;
}

/** Saves what it takes to come back to the start of the step that is about to run. */
export function saveBeforeStep(world: World): void {
  const { stepsDone, checkpoints, leastGap } = world;
  const gap = stepsDone - checkpoints[checkpoints.length - 1].stepsDone;
  const due = gap > 0 && stepsDone % leastGap === 0 && gap * SHARE_OF_RUN >= stepsDone;
  // With `keep` they are few anyway, and one far behind the kept steps would hold on to rows of its own.
  if (due || (gap >= leastGap && gap >= world.settings.keep)) takeCheckpoint(world);
  else if (gap > 0 && world.savesEachStep && hasMemory(world)) world.recent = snapshot(world);
}

export function takeCheckpoint(world: World): void {
  const { landscape, store, clock, stepsDone } = world;
  const last = world.checkpoints.at(-1);
  const checkpoint = {
    ...snapshot(world),
    landscape: landscape.copy(last?.landscape),
    store: {
      columns: store.columns.map((column) => column.fork(store.time >= 0)),
      time: store.time,
      droppedThrough: store.droppedThrough,
    },
  };
  // With `keep`, only the newest of those before the kept steps is still of use.
  const oldest = world.checkpoints.findLastIndex((each) => clock.timeAfter(each.stepsDone) <= store.droppedThrough);
  const kept = world.checkpoints.slice(Math.max(0, oldest)).filter((each) => each.stepsDone < stepsDone);
  world.checkpoints = [...kept, checkpoint];
  store.journal.forgetBefore(2 * world.checkpoints[0].stepsDone);
}

/** The newest checkpoint from which a replay reaches so many steps done. */
export function checkpointFor(world: World, stepsDone: number): Checkpoint {
  return world.checkpoints.findLast((each) => each.stepsDone <= stepsDone)!;
}

/** A copy of a state that nobody will change, and which may therefore share arrays with the checkpoints. */
export function frozenState({ state, signature }: Memory): unknown {
  return cloneState(state, signature.id, { cost: 0, buffers });
}

export function snapshot(world: World): Snapshot {
  const meter = { cost: 0, buffers };
  const memories = world.runners.map(({ memory }) => copyMemory(memory, meter));
  world.savesEachStep = meter.cost <= CHEAP_COPY + world.landscape.registry.units.length / 2;
  if (!world.savesEachStep) {
    const values = world.store.columns.reduce((sum, { classInfo }) => sum + classInfo.units.length, 0);
    const costOfStep = (values * Float64Array.BYTES_PER_ELEMENT) / BYTES_PER_COST;
    world.leastGap = GAPS.find((gap) => 2 * meter.cost <= gap * costOfStep) ?? GAPS.at(-1)!;
  } else world.leastGap = GAPS[0];
  return { stepsDone: world.stepsDone, basis: world.basis!, memories };
}
