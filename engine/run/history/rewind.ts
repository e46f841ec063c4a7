import { ThalwegError } from '../../errors.js';
import { undoEdits } from '../../landscape/edits.js';
import { count } from '../../message-text.js';
import { completeStep, finalize, openStep } from '../drive.js';
import { goBack } from './undo.js';
import { outcome, standing, type Outcome } from '../outcome.js';
import { adopt, restoreMemory } from './replay.js';
import { start } from '../start.js';
import { nextRunner, run } from '../stepping.js';
import { World, type Settings } from '../world.js';
import { checkBreakpoints } from '../breakpoints.js';

/** What `stepFunction` did. */
export interface FunctionOutcome extends Outcome {
  /** The function that ran; undefined if the run was over. */
  readonly functionId: string | undefined;
  /** The function that comes next in the half-done step; undefined if the step is whole. */
  readonly next: string | undefined;
}

/** The fields of a world that are replaced and never changed, so that a fork may start with the same. */
const INHERITED = [
  'model',
  'stepsDone',
  'stepOpen',
  'finalized',
  'settledRank',
  'earliest',
  'revivedAt',
  'resumable',
  'checkpoints',
  'recent',
  'memoryIsAhead',
  'freelyScheduled',
  'marks',
] as const;

/** The fewest steps done to which a rewind can lead. */
export function earliestStop({ earliest, stepsDone, store }: World): number {
  return Math.max(earliest, store.droppedThrough < 0 ? 0 : stepsDone - store.keep + 1);
}

/** Goes back to so many steps done, or refuses and changes nothing. */
export function rewindTo(world: World, stepsDone: number): Outcome {
  const earliest = earliestStop(world);
  if (stepsDone < earliest) {
    const asked = `The simulation cannot go back ${count(world.stepsDone - stepsDone, 'step')}`;
    if (earliest > 0 && earliest === world.revivedAt) {
      throw new ThalwegError(
        'too-far',
        `${asked}: it was loaded with ${count(earliest, 'step')} done, and how they came about was not stored. Call sim.reset() and run up to the step that you want.`,
      );
    }
    if (earliest === 0)
      throw new ThalwegError(
        'too-far',
        `${asked}: it has done ${world.stepsDone}. Call sim.reset() to go back to the start.`,
      );
    throw new ThalwegError(
      'too-far',
      `${asked}: it keeps only ${count(world.store.keep, 'step')}, so it can go back ${world.stepsDone - earliest} at most. ` +
        'Nothing has changed. Raise keep, or call sim.reset() and run up to the step that you want.',
    );
  }
  world.earliest = earliest;
  if (stepsDone < world.stepsDone || world.stepOpen) goBack(world, stepsDone);
  restoreMemory(world);
  return outcome(world, 'steps', `${standing(world)}.`);
}

/** A world that stands where this one does and shares its past. Files and observers do not follow it. */
export function forkOf(world: World, changes: Partial<Settings> = {}): World {
  const { landscape, store, draft } = world;
  const fork = new World({ ...world.settings, ...changes, writesLogs: false }, landscape.copy());
  fork.landscape.journal = landscape.journal.copy();
  fork.messages = world.messages.copy();
  fork.store.share(store);
  if (draft) {
    undoEdits(fork.landscape, draft.before.edits);
    fork.messages.cutTo(draft.before.messages);
    fork.store.share({ ...store, columns: draft.before.columns });
  }
  fork.store.journal = store.journal.copy();
  Object.assign(fork, Object.fromEntries(INHERITED.map((field) => [field, world[field]])));
  const { stepsDone, stepOpen } = world;
  fork.watches = world.watches.map((watch) => ({ ...watch }));
  if (stepsDone === 0 && !stepOpen) goBack(fork, 0);
  else adopt(fork, { stepsDone, basis: world.basis!, memories: world.runners.map(({ memory }) => memory) });
  return fork;
}

/** Runs the next function that is due, and makes its step whole if it was the last. */
export function stepFunction(world: World): FunctionOutcome {
  const { clock } = world;
  const idle = { functionId: undefined, next: undefined };
  if (world.finalized) return outcome(world, 'end', `The run is over already: ${standing(world)}.`, idle);
  const restarted =
    world.stepOpen && !world.standsOn(world.basis) ? 'The step began again, because of your change. ' : '';
  start(world);
  while (world.stepsDone < clock.steps) {
    openStep(world);
    const runner = nextRunner(world);
    if (runner) run(world, runner);
    const next = runner && nextRunner(world)?.id;
    if (!next) {
      completeStep(world);
      checkBreakpoints(world);
    }
    if (!runner) continue;
    if (world.stepsDone === clock.steps) finalize(world);
    const ran = `${restarted}${runner.id} ran at ${clock.label(runner.memory.ranAt)}.`;
    const after = next ? `The step is half done: ${next} comes next.` : `${standing(world)}.`;
    return outcome(world, world.finalized ? 'end' : 'function', `${ran} ${after}`, { functionId: runner.id, next });
  }
  finalize(world);
  return outcome(world, 'end', `The run is over: ${standing(world)}.`, idle);
}
