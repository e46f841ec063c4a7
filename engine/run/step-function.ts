import { checkBreakpoints } from './breakpoints.js';
import { outcome, progressText, type Outcome } from './outcome.js';
import { completeStep, finalize, openStep, runIsOver } from './run-steps.js';
import { start } from './start.js';
import { nextRunner, runAndReschedule } from './stepping.js';
import type { World } from './world.js';

/** What `stepFunction` did. */
export interface FunctionOutcome extends Outcome {
  /** The function that ran; undefined if the run was over. */
  readonly functionId: string | undefined;
  /** The function that comes next in the half-done step; undefined if the step is whole. */
  readonly next: string | undefined;
}

/** Runs the next function that is due, and makes its step whole if it was the last. */
export function stepFunction(world: World): FunctionOutcome {
  const { clock } = world;
  const idle = { functionId: undefined, next: undefined };
  if (world.finalized) return outcome(world, 'end', runIsOver(world), idle);
  const restarted =
    world.stepOpen && !world.isDefinedBy(world.setUpFor) ? 'The step began again, because of your change. ' : '';
  start(world);
  while (world.stepsDone < clock.steps) {
    openStep(world);
    const runner = nextRunner(world);
    if (runner) runAndReschedule(world, runner);
    const next = runner && nextRunner(world)?.id;
    if (!next) {
      completeStep(world);
      checkBreakpoints(world);
    }
    if (!runner) continue;
    if (world.stepsDone === clock.steps) finalize(world);
    const ran = `${restarted}${runner.id} ran at ${clock.label(runner.memory.ranAt)}.`;
    const after = next ? `The step is half done: ${next} comes next.` : `${progressText(world)}.`;
    return outcome(world, world.finalized ? 'end' : 'function', `${ran} ${after}`, { functionId: runner.id, next });
  }
  finalize(world);
  return outcome(world, 'end', `The run is over: ${progressText(world)}.`, idle);
}
