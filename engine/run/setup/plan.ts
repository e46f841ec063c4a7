// Decides, for each function of the model, how much of its set-up must run.
import type { Successors } from '../../code/recorded.js';
import { ThalwegError } from '../../errors.js';
import type { ModelItem } from '../../model/model.js';
import type { LoadedMemory } from '../capture/memory.js';
import type { SavedMemory } from '../history/run-history.js';
import { runnableMemory } from '../history/snapshots.js';
import { compareOutside } from '../outside/differences.js';
import { NO_OUTSIDE } from '../outside/record.js';
import { warnOfOutsideMemory } from '../outside/warnings.js';
import { Runner } from '../runner.js';
import { replaceReferences } from '../state/copy.js';
import type { Definition, World } from '../world.js';
import { changedParams, compareFunctions, paramsOf } from './changes.js';
import { NO_EDITS } from './hooks.js';

/** What the set-up does with one function. */
export interface Plan {
  readonly runner: Runner;
  /**
   * - `new`: all its set-up hooks run. With `old`, it then takes over what the run has made of the old state.
   * - `rehearsed`: the same, but on a copy of the landscape, since the old hooks have edited the real one.
   * - `loaded`: its hooks run on a copy too, and it takes the stored memory.
   * - `kept`: it keeps its memory.
   */
  readonly is: 'new' | 'rehearsed' | 'loaded' | 'kept';
  /** The memory of the function that had its id. */
  readonly old?: SavedMemory;
  readonly stored?: LoadedMemory;
  /** For a function that has a memory: the hooks that must take in a change. */
  readonly repeats: readonly ('initParams' | 'checkConsistency')[];
  /** For outside objects that the old state may refer to, those that have taken their place. */
  readonly successors?: Successors;
}

export function planFor(world: World, definition: Definition, item: ModelItem, old: SavedMemory | undefined): Plan {
  const { id, signature } = item;
  if (!signature) {
    throw new ThalwegError(
      'missing-function',
      `The model names the function ${id}, which Thalweg does not have. Write it with sim.register({ id: '${id}', … }), ` +
        `and it takes this place and these parameters; or drop it with sim.unregister('${id}').`,
    );
  }
  const params = paramsOf(definition.model, item);
  const stored = world.loaded.get(id);
  const repeatsAfter = (before: typeof params, isLandscapeEdited: boolean): Plan['repeats'] =>
    changedParams(before, params).length > 0
      ? ['initParams', 'checkConsistency']
      : isLandscapeEdited
        ? ['checkConsistency']
        : [];
  const change = old && compareFunctions(world, definition, old.signature, signature);
  const hasLostSetUp = old && signature !== old.signature && carryOverOutside(world, definition, old, item);
  if (change && !change.isReplaced && !hasLostSetUp) {
    const state = replaceReferences(old.record, change.successors);
    const runner = new Runner(world, { ...runnableMemory(old), signature, params, state });
    return {
      runner,
      is: 'kept',
      old,
      repeats: repeatsAfter(old.params, world.setUpFor!.userEdits !== definition.userEdits),
    };
  }
  const runner = new Runner(world, {
    ...{ signature, params, state: undefined, fresh: new Map(), due: 0, ranAt: -1 },
    ...{ initialized: false, complete: true, startUsedParams: false, setUpEdits: NO_EDITS },
    setUpAt: old?.setUpAt ?? (stored ? (stored.memory.setUpAt ?? 0) : world.setUpTime),
  });
  if (!stored)
    return { runner, is: old?.setUpEdits.hash ? 'rehearsed' : 'new', old, repeats: [], successors: change?.successors };
  const repeats = repeatsAfter(stored.memory.params, stored.memory.stale || definition.userEdits > 0);
  return { runner, is: 'loaded', stored, repeats };
}

/**
 * A cell that is run again also makes its variables anew. True if the old set-up hooks had given one of them a value,
 * which only running them again can bring back.
 */
function carryOverOutside(
  world: World,
  definition: Definition,
  old: SavedMemory,
  { id, signature }: ModelItem,
): boolean {
  const { outside } = world.family;
  const { changedBy, afterSteps } = outside.useOf(old.signature);
  const now = definition.outside.get(signature!)!;
  const lost = (actor: string, before = NO_OUTSIDE): string[] =>
    compareOutside(before, now, (name) => changedBy.get(name) === actor && Boolean(now.variables.get(name)?.isRead))
      .names;
  if (!world.settings.isReplay) {
    outside.inherit(old.signature, signature!, old.record);
    const [variable] = lost('step', afterSteps);
    if (variable) warnOfOutsideMemory(world, id, variable, 'running its cell again has given that another value');
  }
  return lost('setUp', world.setUpFor!.outside.get(old.signature)).length > 0;
}
