// Finds the functions' memory at an earlier step. A replay is never trusted: it is compared with what was stored.
import { sameRecorded } from '../../code/recorded.js';
import { messageOf, ThalwegError } from '../../errors.js';
import { listOf } from '../../message-text.js';
import { SimulationError } from '../../model/scope.js';
import { warnOfOutsideMemory } from '../outside/warnings.js';
import { periodOf } from '../runner.js';
import { changedFields, fieldName, fieldsOf } from '../state/fields.js';
import { warn } from '../warnings.js';
import type { World } from '../world.js';
import { replay, type Replay } from './replay.js';
import type { SavedMemory, Snapshot } from './run-history.js';
import { restoreSnapshot, takeSnapshot } from './snapshots.js';
import { differenceFromStored, differenceText } from './stored-values.js';

/** A reason to think that the run will not go on as a straight one would. */
export interface Doubt {
  readonly code: string;
  readonly functionId: string;
  readonly text: string;
}

/** How a replay has parted from the run. */
interface Mismatch {
  readonly functionId: string;
  readonly text: string;
}

/** Brings the functions' memory back to the last whole step, after steps or hooks were taken back. */
export function restoreMemory(world: World): void {
  const { history } = world;
  if (!history.past.isMemoryAhead) return;
  if (history.past.checkpoints.length > 0) adoptMemory(world, recoverMemory(world, world.stepsDone));
  history.setMemoryAhead(false);
}

export function adoptMemory(world: World, { snapshot, doubt }: ReturnType<typeof recoverMemory>): void {
  restoreSnapshot(world, snapshot);
  if (snapshot.memories.some(({ record }) => record.hidden)) world.history.noteHiddenState();
  if (doubt) warn(doubt.code, world, doubt.functionId, doubt.text);
  if (world.history.past.hasHiddenState) warnOfOldObjects(world, snapshot);
  world.history.setMemoryAhead(false);
}

/** A replay from the start makes new states. An outside variable that points into an old one is then left behind. */
function warnOfOldObjects(world: World, { memories }: Snapshot): void {
  const holds = (saved: readonly SavedMemory[], object: object): boolean =>
    saved.some(({ record }) => record.contents.has(object));
  const { memories: old } = world.history.past.checkpoints.at(-1)!;
  for (const { signature } of memories) {
    const { places, variables } = world.family.outside.useOf(signature).latest;
    for (const [object, { variable }] of places) {
      const { isRead, isInSetUp } = variables.get(variable)!;
      if (!isRead || !isInSetUp || !world.family.outside.objects.bySteps.has(object)) continue;
      if (!holds(old, object) || holds(memories, object)) continue;
      warnOfOutsideMemory(
        world,
        signature.id,
        variable,
        'that still points to the state from before it was made again',
      );
      break;
    }
  }
}

/** The functions' memory after so many steps. It changes nothing, and throws if the steps cannot be run again. */
export function recoverMemory(world: World, stepsDone: number): { snapshot: Snapshot; doubt?: Doubt } {
  const { history, freelyScheduled } = world;
  const checkpoint = history.checkpointFor(stepsDone)!;
  const saved = [checkpoint, history.past.recent].find((each) => each?.stepsDone === stepsDone);
  if (saved && !history.past.hasHiddenState) return { snapshot: saved };
  if (!freelyScheduled && checkpoint.memories.every(({ state }) => state === undefined)) {
    const memories = checkpoint.memories.map((memory) => scheduledThrough(world, memory, stepsDone));
    return { snapshot: { ...checkpoint, stepsDone, memories } };
  }
  const later = laterSnapshot(world, stepsDone);
  try {
    return replay(world, { from: stepsDone }, (run) => {
      const snapshot = takeSnapshot(run.runTo(stepsDone));
      const mismatch =
        valueMismatch(world, run) ??
        // A change may so far have reached the state alone, and would show in the values only later.
        (run.changedSince.length > 0 || world.family.outside.noticedLate
          ? laterMismatch(world, run, snapshot, later)
          : undefined);
      return { snapshot, doubt: mismatch && doubtOfState(world, run, snapshot, mismatch) };
    });
  } catch (cause) {
    if (!(cause instanceof ThalwegError)) throw cause;
    const id = cause instanceof SimulationError ? cause.functionId : undefined;
    const holders = checkpoint.memories.filter(({ state }) => state !== undefined).map(({ signature }) => signature.id);
    throw new ThalwegError(
      'inexact-state',
      `The state of ${listOf(holders) || id} cannot be brought back, since the earlier steps could not be run again: ` +
        `${messageOf(cause).split('\n').join(' ')}\nUndo your change of the helpers or constants that it uses, or call sim.reset().`,
      { cause },
    );
  }
}

/** The next moment at which the memory is known, with no change of the model on the way. */
function laterSnapshot(world: World, stepsDone: number): Snapshot | undefined {
  const { history, stepOpen, finalized, draft } = world;
  const next = history.checkpointAfter(stepsDone);
  if (next) return next.beforeChange ?? next;
  const { recent, isMemoryAhead } = history.past;
  const isSummedUp = finalized && world.runners.some(({ memory }) => memory.signature.hooks.finalizeRun);
  if (!stepOpen && !isSummedUp && !draft && !isMemoryAhead) return takeSnapshot(world);
  return recent && recent.stepsDone > stepsDone ? recent : undefined;
}

export function valueMismatch(world: World, { replica, since }: Replay): Mismatch | undefined {
  const difference = differenceFromStored(world, replica, since);
  return difference && { functionId: difference.info.producer, text: differenceText(world, difference) };
}

/** Runs on to a later snapshot, and compares the states there. The replica's own state is no longer needed. */
function laterMismatch(world: World, run: Replay, now: Snapshot, later: Snapshot | undefined): Mismatch | undefined {
  if (!later) {
    const functionId = run.changedSince.at(0)?.functionId;
    return functionId === undefined ? undefined : { functionId, text: 'no later state was left to compare them with' };
  }
  const again = takeSnapshot(run.runTo(later.stepsDone, false));
  for (const [i, { signature, record }] of again.memories.entries()) {
    const stored = later.memories[i].record;
    if (sameRecorded(stored, record)) continue;
    const [key] = changedFields(fieldsOf(stored), fieldsOf(record));
    return {
      functionId: signature.id,
      text: `${key === undefined ? 'the state' : fieldName(key)} came out differently`,
    };
  }
  return now.stepsDone < later.stepsDone ? valueMismatch(world, run) : undefined;
}

/** Why a replay may have parted from the run, as a sentence, and the function to blame. */
export function causeOf(world: World, { changedSince, replica }: Replay, suspect: string): Omit<Doubt, 'code'> {
  const changed = changedSince.find(({ functionId }) => functionId === suspect) ?? changedSince.at(0);
  if (changed) {
    const { functionId, variable } = changed;
    return { functionId, text: `${variable}, which ${functionId} uses, has been changed since those steps were run.` };
  }
  const signature = replica.runners.find(({ id }) => id === suspect)?.memory.signature;
  const [variable] = signature ? world.family.outside.possibleMemory(signature) : [];
  if (variable)
    return {
      functionId: suspect,
      text: `${suspect} keeps ${variable} outside \`state\`, and like Math.random that is not restored. Move it there.`,
    };
  const text = `${suspect}, or a function that it reads, keeps something outside \`state\`, or calls Math.random.`;
  return { functionId: suspect, text: `${text} Use state and random() from the first argument.` };
}

function doubtOfState(world: World, run: Replay, { memories }: Snapshot, mismatch: Mismatch): Doubt {
  const { functionId, text: cause } = causeOf(world, run, mismatch.functionId);
  const fields = memories.flatMap(({ signature, fresh, record }) => {
    const names = [...changedFields(fresh, fieldsOf(record)).map(fieldName), ...(record.hidden ? [record.hidden] : [])];
    return names.length > 0 ? `${listOf(names, 4)} of ${signature.id}` : [];
  });
  const text =
    `To bring the state back, some steps were run again, but ${mismatch.text}. So ${listOf(fields, 3) || 'the state'} ` +
    `may be wrong. ${cause} Call sim.reset() to run from the start.`;
  return { code: 'inexact-state', functionId, text };
}

/** With fixed periods and no state, a function's memory follows from the clock. */
function scheduledThrough(world: World, memory: SavedMemory, stepsDone: number): SavedMemory {
  const time = world.clock.timeAfter(stepsDone);
  if (memory.due > time) return memory;
  const period = periodOf(world, memory.signature);
  const ranAt = time - ((time - memory.due) % period);
  return { ...memory, ranAt, due: ranAt + period };
}
