import { BYTES_PER_COST } from '../state/record.js';
import type { World } from '../world.js';
import { CHECKPOINT_GAPS, type Snapshot, type StoredValues } from './run-history.js';
import { takeSnapshot } from './snapshots.js';

const SHARE_OF_RUN = 16;
/** A state is recorded at every step while that costs less than about this, plus half the number of units. */
const CHEAP_SNAPSHOT = 256;

/** Whether the functions carry anything from step to step that cannot be worked out from their periods. */
function hasMemory({ runners, freelyScheduled }: World): boolean {
  for (let i = 0; i < runners.length; i++) if (runners[i].memory.state !== undefined) return true;
  return freelyScheduled;
}

/** Saves what it takes to come back to the start of the step that is about to run. */
export function saveBeforeStep(world: World): void {
  const { stepsDone } = world;
  const { checkpoints, checkpointGap, savesEachStep } = world.history.past;
  const gap = stepsDone - checkpoints[checkpoints.length - 1].stepsDone;
  const due = gap > 0 && stepsDone % checkpointGap === 0 && gap * SHARE_OF_RUN >= stepsDone;
  // With `keep` they are few anyway, and one far behind the kept steps would hold on to rows of its own.
  if (due || (gap >= checkpointGap && gap >= world.settings.keep)) takeCheckpoint(world);
  else if (gap > 0 && savesEachStep && hasMemory(world)) saveRecent(world);
}

/** Saves the functions' memory alone, which spares a replay if the run comes back to this step. */
export function saveRecent(world: World, earlier?: Snapshot): Snapshot {
  const snapshot = takeSnapshot(world, earlier);
  world.history.setRecent(snapshot);
  chooseSpacing(world, snapshot);
  return snapshot;
}

/** The values so far, none of them copied. */
export function shareValues({ columns, time, droppedThrough }: StoredValues): StoredValues {
  return { columns: columns.map((column) => column.fork(time >= 0)), time, droppedThrough };
}

/** After a set-up, `before` has what stood before it, and with which the checkpoint shares all that is the same. */
export function takeCheckpoint(world: World, before?: { landscape: World['landscape']; snapshot?: Snapshot }): void {
  const { landscape, store, clock, history, stepsDone } = world;
  const last = history.past.checkpoints.at(-1);
  const snapshot = takeSnapshot(world, before?.snapshot ?? last);
  history.addCheckpoint({
    ...snapshot,
    landscape: landscape.copy(before?.landscape ?? last?.landscape),
    store: shareValues(store),
    beforeChange: (last?.stepsDone === stepsDone && last.beforeChange) || before?.snapshot,
  });
  chooseSpacing(world, snapshot);
  if (store.droppedThrough >= 0) history.dropCheckpoints((done) => clock.timeAfter(done) <= store.droppedThrough);
  store.journal.forgetBefore(2 * history.past.checkpoints[0].stepsDone);
}

function chooseSpacing({ history, landscape, store }: World, { memories }: Snapshot): void {
  let cost = 0;
  for (let i = 0; i < memories.length; i++) cost += memories[i].record.cost;
  // A snapshot of a hidden state could not be gone back to.
  if (cost <= CHEAP_SNAPSHOT + landscape.registry.units.length / 2)
    return history.setSpacing(!history.past.hasHiddenState, CHECKPOINT_GAPS[0]);
  const values = store.columns.reduce((sum, { classInfo }) => sum + classInfo.units.length, 0);
  const costOfStep = (values * Float64Array.BYTES_PER_ELEMENT) / BYTES_PER_COST;
  history.setSpacing(false, CHECKPOINT_GAPS.find((gap) => 2 * cost <= gap * costOfStep) ?? CHECKPOINT_GAPS.at(-1)!);
}
