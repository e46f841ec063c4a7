// Decides, for each function of the model, how much of its set-up must run.
import type { Successors } from '../../code/recorded.js';
import { ThalwegError } from '../../errors.js';
import type { ModelItem } from '../../model/model.js';
import type { Signature } from '../../model/signature.js';
import type { LoadedMemory } from '../capture/memory.js';
import type { SavedMemory } from '../history/run-history.js';
import { runnableMemory } from '../history/snapshots.js';
import { overwrittenInClosure } from '../outside/set-up-variables.js';
import { warnOfOutsideMemory } from '../outside/warnings.js';
import { Runner } from '../runner.js';
import { replaceReferences } from '../state/copy.js';
import type { Definition, World } from '../world.js';
import { carryFields, hasLostVariables } from './carry-outside.js';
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
  /** Whether it has other constants or parameters than the old one, which closures in its state may hold. */
  readonly hasNewValues?: boolean;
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
  const hasLostSetUp = old && signature !== old.signature && hasLostVariables(world, definition, old, signature);
  if (change && !change.isReplaced && !hasLostSetUp) {
    carryFields(world, old.signature, signature, ['setUp', 'step']);
    const state = replaceReferences(old.record, change.successors);
    const runner = new Runner(world, { ...runnableMemory(old), signature, params, state });
    return {
      runner,
      is: 'kept',
      old,
      repeats: mustRepeat(world, definition, old.signature)
        ? ['initParams', 'checkConsistency']
        : repeatsAfter(old.params, world.setUpFor!.userEdits !== definition.userEdits),
    };
  }
  const runner = new Runner(world, {
    ...{ signature, params, state: undefined, fresh: new Map(), due: 0, ranAt: -1 },
    ...{ initialized: false, complete: true, startUsedParams: false, setUpEdits: NO_EDITS },
    setUpAt: old?.setUpAt ?? (stored ? (stored.memory.setUpAt ?? 0) : world.setUpTime),
  });
  if (!stored)
    return {
      runner,
      is: old?.setUpEdits.hash ? 'rehearsed' : 'new',
      old,
      repeats: [],
      successors: change?.successors,
      hasNewValues: old && (change!.names.length > 0 || changedParams(old.params, params).length > 0),
    };
  const repeats = repeatsAfter(stored.memory.params, stored.memory.stale || definition.userEdits > 0);
  return { runner, is: 'loaded', stored, repeats };
}

/** Whether a variable that its set-up hooks assign has been written over, so that they must assign it again. */
function mustRepeat(world: World, definition: Definition, signature: Signature): boolean {
  const [before, now] = [world.setUpFor!.outside.get(signature), definition.outside.get(signature)];
  const variable = before && now && !world.settings.isReplay && overwrittenInClosure(world, signature, before, now);
  if (!variable) return false;
  const { state, prepareData, initializeRun } = signature.hooks;
  if (
    !now.variables.get(variable)!.users.some((code) => code === state || code === prepareData || code === initializeRun)
  )
    return true;
  warnOfOutsideMemory(world, signature.id, variable, 'another set-up has given it another value');
  return false;
}
