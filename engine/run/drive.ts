import { during, ensureIdle } from './activity.js';
import { saveBeforeStep, snapshot } from './history/checkpoints.js';
import { checkBreakpoints } from './breakpoints.js';
import { host } from '../host/index.js';
import { outcome, standing, type Outcome } from './outcome.js';
import { setUpTime } from './prepare.js';

import { report } from './report.js';
import { ensureRoom } from './memory-limit.js';
import { start } from './start.js';
import { finishStep } from './stepping.js';
import type { World } from './world.js';

const PROGRESS_MS = 100;
const WORTH_A_SNAPSHOT = 8;

/** Runs a user's call on a world, keeps its error for the record, and reports when it is over. */
export function perform<T>(world: World, call: string, work: () => T): T {
  ensureIdle(world, call);
  try {
    world.failure = undefined;
    return during(world, work);
  } catch (thrown) {
    world.failure = thrown;
    throw thrown;
  } finally {
    report(world);
  }
}

/** Steps until so many steps are done, the run ends, or `stop` has an outcome for the step just made. */
export function drive(
  world: World,
  target: number,
  reason: 'steps' | 'until',
  stop?: () => Outcome | undefined,
): Outcome {
  const { steps } = world.clock;
  if (world.finalized) {
    return outcome(world, 'end', `The run is over already: ${standing(world)}. Call sim.reset() to run it again.`);
  }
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
    if (!stop && world.watches.length === 0) ensureRoom(world, goal - first);
    for (let toldAt = performance.now(); world.stepsDone < goal && !stopped;) {
      // The commonest rewind is of the last step of a run, and this spares it a replay.
      if (world.stepsDone === goal - 1 && goal - first >= WORTH_A_SNAPSHOT && !world.stepOpen)
        world.recent = snapshot(world);
      completeStep(world);
      stopped = (world.watches.length > 0 ? checkBreakpoints(world) : undefined) ?? stop?.();
      if (!world.standsOn(world.basis) && world.stepsDone < goal) start(world);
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
    ? outcome(world, 'end', `The run is over: ${standing(world)}.`)
    : outcome(world, reason, `${standing(world)}.`);
}

export function openStep(world: World): void {
  if (world.stepOpen) return;
  saveBeforeStep(world);
  world.stepOpen = true;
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
  for (const runner of world.runners) runner.call('finalizeRun', setUpTime(world));
  world.finalized = true;
  world.stepOpen = false;
  for (const listener of world.listeners) listener.finished?.();
}
