import { ThalwegError } from '../../errors.js';
import { count } from '../../message-text.js';
import { outcome, progressText, type Outcome } from '../outcome.js';
import { warn } from '../warnings.js';
import type { World } from '../world.js';
import { findOutsideMemory } from './outside-memory.js';
import { adoptMemory, recoverMemory, restoreMemory } from './recover.js';
import { goBack } from './undo.js';

/** The fewest steps done to which a rewind can lead. */
export function earliestStop({ history, stepsDone, store }: World): number {
  return Math.max(history.past.earliest, store.droppedThrough < 0 ? 0 : stepsDone - store.keep + 1);
}

/** Goes back to so many steps done, or refuses and changes nothing. */
export function rewindTo(world: World, stepsDone: number): Outcome {
  const earliest = earliestStop(world);
  if (stepsDone < earliest) {
    const asked = `The simulation cannot go back ${count(world.stepsDone - stepsDone, 'step')}`;
    if (earliest > 0 && earliest === world.history.past.loadedAt) {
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
  if (stepsDone < world.stepsDone || world.stepOpen) {
    // Both come first, while the steps to compare with are still there, and so that a failure loses nothing.
    const outside = findOutsideMemory(world, stepsDone > 0 ? 'rewind' : 'reset', stepsDone > 0 ? stepsDone : undefined);
    const memory = stepsDone > 0 ? recoverMemory(world, stepsDone) : undefined;
    world.history.setEarliest(earliest);
    goBack(world, stepsDone);
    if (memory) adoptMemory(world, outside ? { snapshot: memory.snapshot } : memory);
    if (outside) warn(outside.code, world, outside.functionId, outside.text);
  }
  restoreMemory(world);
  return outcome(world, 'steps', `${progressText(world)}.`);
}

/** Goes back to before the first step, and before the functions were set up. */
export function reset(world: World): void {
  const outside = findOutsideMemory(world, 'reset');
  goBack(world, 0);
  if (outside) warn(outside.code, world, outside.functionId, outside.text);
}
