import { ThalwegError } from '../../errors.js';
import { SimulationError } from '../../model/scope.js';
import { withWorldReadOnly } from '../activity.js';
import { outsideMemoryText } from '../outside/warnings.js';
import { warn } from '../warnings.js';
import type { World } from '../world.js';
import type { Family } from './family.js';
import { valueMismatch, type Doubt } from './recover.js';
import { replay } from './replay.js';

/** Why outside variables matter, as the end of a sentence. */
const CONSEQUENCES = {
  rewind: 'a rewind does not take that back',
  reset: 'a reset does not take that back',
  fork: 'a fork shares that with its parent',
  save: 'a saved file does not hold that',
};

/**
 * Finds a function whose results rest on an outside variable that its steps change. Many such variables are harmless,
 * as a cache is, so the steps are run again to see. `from` is the step that a rewind is about to go to.
 */
export function findOutsideMemory(
  world: World,
  purpose: keyof typeof CONSEQUENCES,
  from = world.history.past.checkpoints[0]?.stepsDone,
): (Doubt & { variable: string }) | undefined {
  const { outside } = world.family;
  const isReadOnly = purpose === 'fork' || purpose === 'save';
  const suspects = new Map<string, string>();
  const doubtOf = (functionId: string, variable: string): Doubt & { variable: string } => {
    const text = outsideMemoryText(functionId, variable, CONSEQUENCES[purpose]);
    return { code: 'outside-state', functionId, variable, text };
  };
  for (const signature of world.setUpFor?.outside.keys() ?? []) {
    const { variables, unreadable } = outside.useOf(signature).latest;
    // After a reset, a set-up hook may well give it its first value again.
    const matters = (name: string | undefined): boolean =>
      name !== undefined && (purpose !== 'reset' || !variables.get(name)?.isInSetUp);
    const certain = outside.unsettableMemory(signature);
    if (certain && purpose !== 'rewind' && matters(certain)) return doubtOf(signature.id, certain);
    const variable = outside.possibleMemory(signature).find(matters) ?? (purpose === 'rewind' ? unreadable : undefined);
    if (variable) suspects.set(signature.id, variable);
  }
  if (suspects.size === 0 || from === undefined || world.stepsDone === 0) return undefined;
  const fromStart = purpose !== 'rewind';
  const canPassChanges = (fromStart || world.history.past.hasHiddenState) && world.history.past.setUps !== undefined;
  const through = (!canPassChanges && world.history.checkpointAfter(from)?.stepsDone) || world.stepsDone;
  let culprit: string | undefined;
  try {
    culprit = replay(world, { from, fromStart, isReadOnly, mustRun: new Set(suspects.keys()) }, (run) => {
      run.runTo(through, false);
      return run.changedSince.length > 0 ? undefined : valueMismatch(world, run)?.functionId;
    });
  } catch (thrown) {
    if (!(thrown instanceof ThalwegError)) throw thrown;
    culprit = thrown instanceof SimulationError ? thrown.functionId : '';
  }
  if (culprit === undefined) return undefined;
  const [functionId, variable] = [...suspects].find(([id]) => id === culprit) ?? [...suspects][0];
  return doubtOf(functionId, variable);
}

/** For each family, the world that stepped last; for each world, the steps done when it was last found to be sound. */
const lastToStep = new WeakMap<Family, WeakRef<World>>();
const soundAt = new WeakMap<World, number>();

/** After steps: warns if another of the family has stepped meanwhile, with an outside variable that they both change. */
export function warnIfSharedWithFork(world: World): void {
  const { family, stepsDone, messages } = world;
  const last = lastToStep.get(family);
  if (last?.deref() === world) return;
  lastToStep.set(family, new WeakRef(world));
  // Checking only as the run doubles keeps two forks that step in turn from replaying at each step.
  if (!last || stepsDone < 2 * (soundAt.get(world) ?? 0) || messages.coded.some(({ code }) => code === 'outside-state'))
    return;
  if (!world.runners.some(({ memory }) => family.outside.possibleMemory(memory.signature).length > 0)) return;
  const doubt = withWorldReadOnly(world, () => findOutsideMemory(world, 'fork'));
  if (doubt) warn(doubt.code, world, doubt.functionId, doubt.text);
  else soundAt.set(world, stepsDone);
}
