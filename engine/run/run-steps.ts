import { ThalwegError } from '../errors.js';
import { host } from '../host/index.js';
import { withWorld, ensureIdle, ensureNotReplaying } from './activity.js';
import { checkBreakpoints } from './breakpoints.js';
import { saveBeforeStep, saveRecent } from './history/checkpoints.js';
import { warnIfSharedWithFork } from './history/outside-memory.js';
import { restoreMemory } from './history/recover.js';
import { ensureEnoughMemory } from './memory-limit.js';
import { outcome, progressText, type Outcome } from './outcome.js';
import type { Call } from './outside/watcher.js';
import { report } from './report.js';
import { pendingChanges } from './setup/changes.js';
import { start } from './start.js';
import { finishStep } from './stepping.js';
import type { World } from './world.js';

const PROGRESS_MS = 100;
const WORTH_A_SNAPSHOT = 8;

/** Runs a user's call on a world, keeps its error for the record, and reports when it is over. */
export function runUserCall<T>(world: World, call: string, work: () => T, frequency: Call = 'run'): T {
  ensureIdle(world, call);
  ensureNotReplaying(world, call);
  try {
    world.failure = undefined;
    const { stepsDone } = world;
    const result = withWorld(world, work, frequency);
    if (world.stepsDone > stepsDone) warnIfSharedWithFork(world);
    return result;
  } catch (thrown) {
    world.failure = thrown;
    restoreBeforeMending(world);
    throw thrown;
  } finally {
    report(world);
  }
}

/**
 * After a failure the user will mend something. A replay can put a notebook's helpers back as they were, but not the
 * variables of a closure, so with those the memory is restored at once.
 */
function restoreBeforeMending(world: World): void {
  const variables = [...(world.setUpFor?.outside.values() ?? [])].flatMap(({ variables }) => [...variables.values()]);
  if (!world.history.past.isMemoryAhead || variables.every(({ bindings }) => bindings.every(({ holder }) => holder)))
    return;
  try {
    withWorld(world, () => restoreMemory(world));
  } catch (thrown) {
    // The next call tries again, and reports it. This one has its own error to show.
    if (!(thrown instanceof ThalwegError)) throw thrown;
  }
}

/** Warns that a call has done nothing since the run is over, and gives the same words. */
export function runIsOver(world: World): string {
  const changes = pendingChanges(world);
  const warning = changes
    ? {
        code: 'changed-model',
        text:
          `Nothing was run: the run is over already, and the model has changed since (${changes}). The results are still ` +
          'those from before the change. Call sim.reset(), then sim.run(), to compute them with it.',
      }
    : { code: 'run-over', text: `The run is over already: ${progressText(world)}. Call sim.reset() to run it again.` };
  console.warn('%s', `Warning: ${warning.text} [${warning.code}]`);
  return warning.text;
}

/** Steps until so many steps are done, the run ends, or `stop` has an outcome for the step just made. */
export function runSteps(
  world: World,
  target: number,
  reason: 'steps' | 'until',
  stop?: () => Outcome | undefined,
): Outcome {
  const { steps } = world.clock;
  if (world.finalized) return outcome(world, 'end', runIsOver(world));
  const first = world.stepsDone;
  const goal = Math.min(target, steps);
  const { onProgress } = host;
  const tell = (finished: boolean): void =>
    onProgress?.({ done: world.stepsDone - first, total: Math.max(0, goal - first), finished });
  let stopped: Outcome | undefined;
  try {
    tell(false);
    start(world);
    // A test or a breakpoint may end the run long before its goal.
    if (!stop && world.breakpoints.entries.length === 0) ensureEnoughMemory(world, goal - first);
    for (let toldAt = performance.now(); world.stepsDone < goal && !stopped;) {
      // The commonest rewind is of the last step of a run, and this spares it a replay.
      if (world.stepsDone === goal - 1 && goal - first >= WORTH_A_SNAPSHOT && !world.stepOpen)
        saveRecent(world, world.history.past.checkpoints.at(-1));
      completeStep(world);
      stopped = (world.breakpoints.entries.length > 0 ? checkBreakpoints(world) : undefined) ?? stop?.();
      if (!world.isDefinedBy(world.setUpFor) && world.stepsDone < goal) start(world);
      if (onProgress && performance.now() - toldAt > PROGRESS_MS) {
        tell(false);
        toldAt = performance.now();
      }
    }
    if (world.stepsDone === steps) finalize(world);
  } finally {
    tell(true);
  }
  if (stopped) return stopped;
  return world.finalized
    ? outcome(world, 'end', `The run is over: ${progressText(world)}.`)
    : outcome(world, reason, `${progressText(world)}.`);
}

export function openStep(world: World): void {
  if (world.stepOpen) return;
  saveBeforeStep(world);
  world.openStep();
}

export function completeStep(world: World): void {
  openStep(world);
  finishStep(world);
  const { listeners } = world;
  for (let i = 0; i < listeners.length; i++) listeners[i].stepped?.();
}

/** The last hooks count as one more step, so that a failure in them is taken back in the same way. */
export function finalize(world: World): void {
  openStep(world);
  for (const runner of world.runners) runner.call('finalizeRun', world.setUpTime);
  world.closeStep(world.stepsDone, true);
  for (const listener of world.listeners) listener.finished?.();
}
