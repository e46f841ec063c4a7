import type { Recorded } from '../../code/recorded.js';
import { ThalwegError } from '../../errors.js';
import { SimulationError } from '../../model/scope.js';
import { withWorldReadOnly } from '../activity.js';
import { fieldKeptOnUnits } from '../outside/unit-fields.js';
import { outsideMemoryText } from '../outside/warnings.js';
import { warn } from '../warnings.js';
import type { World } from '../world.js';
import type { Family } from './family.js';
import { valueMismatch, type Doubt } from './recover.js';
import { replay } from './replay.js';
import { takeSnapshot } from './snapshots.js';

/** Why outside variables matter, as the end of a sentence. */
const CONSEQUENCES = {
  rewind: 'a rewind does not take that back',
  reset: 'a reset does not take that back',
  fork: 'a fork shares that with its parent',
  save: 'a saved file does not hold that',
  sharing: 'a fork shares that with its parent',
  failure: 'the step that was taken back has changed that too',
};

/**
 * Finds a function whose results rest on an outside variable that its steps change. Many such variables are harmless,
 * as a cache is, so the steps are run again to see. `from` is the step that a rewind is about to go to.
 */
export function findOutsideMemory(
  world: World,
  purpose: keyof typeof CONSEQUENCES,
  from?: number,
): (Doubt & { variable: string }) | undefined {
  const { outside } = world.family;
  const isReadOnly = purpose === 'fork' || purpose === 'save';
  const suspects = new Map<string, string>();
  const doubtOf = (functionId: string, variable: string): Doubt & { variable: string } => {
    const text = outsideMemoryText(functionId, variable, CONSEQUENCES[purpose]);
    return { code: 'outside-state', functionId, variable, text };
  };
  if (world.stepsDone === 0) return undefined;
  const { history } = world;
  let held: Recorded[] | undefined;
  const isHeld = (object: object): boolean =>
    (held ??= (history.past.isMemoryAhead ? history.past.checkpoints.at(-1)! : takeSnapshot(world)).memories.map(
      ({ record }) => record,
    )).some(({ contents }) => contents.has(object));
  for (const signature of world.setUpFor?.outside.keys() ?? []) {
    const { variables, unreadable, unreadableMemory } = outside.useOf(signature).latest;
    const isInSetUp = (name: string): boolean => Boolean(variables.get(name)?.isInSetUp);
    // After a reset, a set-up hook may well give it its first value again.
    const matters = (name: string): boolean =>
      (purpose !== 'reset' || !isInSetUp(name)) && !outside.changesOnly(signature, name, isHeld);
    const possible = outside.possibleMemory(signature).filter(matters);
    const isReplayHarmless = purpose === 'rewind' || purpose === 'failure' || purpose === 'sharing';
    const certain =
      fieldKeptOnUnits(world, signature) ??
      (isReplayHarmless
        ? undefined
        : [outside.unsettableMemory(signature), unreadableMemory].find((name) => name && matters(name))) ??
      // A replay from the start would set it up again, and so could not tell.
      (history.past.hasHiddenState ? possible.find(isInSetUp) : undefined);
    if (certain) return doubtOf(signature.id, certain);
    const variable =
      possible.at(0) ??
      (purpose === 'rewind' ? (unreadableMemory ?? unreadable) : purpose === 'failure' ? unreadableMemory : undefined);
    if (variable) suspects.set(signature.id, variable);
  }
  if (suspects.size === 0) return undefined;
  const [first, through] = stepsToRepeat(world, from);
  let culprit: string | undefined;
  try {
    culprit = replay(world, { from: first, isReadOnly, mustRun: new Set(suspects.keys()) }, (run) => {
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

/** The steps from `from` up to the next change of the model or, by default, the longest run of steps with no change. */
function stepsToRepeat({ history, stepsDone }: World, from: number | undefined): [first: number, through: number] {
  const { checkpoints } = history.past;
  const changes = checkpoints.filter(({ beforeChange }, i) => i === 0 || beforeChange).map((each) => each.stepsDone);
  const spans = changes.map((first, i): [number, number] => [first, changes[i + 1] ?? stepsDone]);
  if (from !== undefined) return [from, changes.find((change) => change > from) ?? stepsDone];
  return spans.reduce((longest, span) => (span[1] - span[0] >= longest[1] - longest[0] ? span : longest));
}

/** After a step was taken back, as when it failed. */
export function warnIfLeftChanged(world: World): void {
  if (world.messages.coded.some(({ code }) => code === 'outside-state')) return;
  const doubt = findOutsideMemory(world, 'failure');
  if (doubt) warn(doubt.code, world, doubt.functionId, doubt.text);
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
  const doubt = withWorldReadOnly(world, () => findOutsideMemory(world, 'sharing'));
  if (doubt) warn(doubt.code, world, doubt.functionId, doubt.text);
  else soundAt.set(world, stepsDone);
}
