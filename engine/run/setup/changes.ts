// What the user has changed since the functions were set up. A cell that is run again as it was is no change.
import { ThalwegError } from '../../errors.js';
import { listOf } from '../../message-text.js';
import type { ModelItem, Model } from '../../model/model.js';
import { resolveParams, type ParamValues } from '../../model/params.js';
import type { Signature } from '../../model/signature.js';
import type { LoadedMemory } from '../capture/memory.js';
import { compareOutside, hashOutside, sameCode, type OutsideDifferences } from '../outside/differences.js';
import { NO_OUTSIDE, wholeRecord } from '../outside/record.js';
import { sameValues } from '../state/record.js';
import type { Definition, World } from '../world.js';

/** How a function differs from the one that had its id. */
export interface FunctionChange extends OutsideDifferences {
  /** True if it was registered again with other code, or with other constants or helpers. */
  readonly isReplaced: boolean;
}

export function presentDefinition({ model, landscape, family: { outside } }: World): Definition {
  const signatures = model.items.flatMap(({ signature }) => signature ?? []);
  const records = new Map(signatures.map((signature) => [signature, outside.useOf(signature).latest]));
  return { model, userEdits: landscape.userEdits, outside: records, outsideVersion: outside.version };
}

export function paramsOf({ globals }: Model, { id, signature, stored, chosen }: ModelItem): ParamValues {
  return resolveParams(id, signature!.params, { ...stored, ...chosen }, globals);
}

/** The parameters whose values differ. */
export function changedParams(before: ParamValues, now: ParamValues): string[] {
  return Object.keys({ ...before, ...now }).filter(
    (name) => !Object.is(before[name], now[name]) && !sameValues(before[name], now[name]),
  );
}

/** Compares a function of `definition` with the `old` one, for which the world was set up. */
export function compareFunctions(world: World, definition: Definition, old: Signature, now: Signature): FunctionChange {
  const { changedBy } = world.family.outside.useOf(old);
  const before = world.setUpFor!.outside.get(old) ?? NO_OUTSIDE;
  const differences = compareOutside(before, definition.outside.get(now)!, (name) => !changedBy.has(name));
  // In an object that the run writes to, the user may still edit the other fields.
  const present = definition.outside.get(now)!;
  for (const [object, contents] of changedBy.size > 0 ? present.contents : []) {
    const { variable } = present.places.get(object)!;
    const edits = world.family.outside.objects.editsBetween(object, before.contents.get(object) ?? contents, contents);
    if (edits.length > 0 && changedBy.has(variable) && !differences.names.includes(variable))
      differences.names.push(variable);
  }
  return { ...differences, isReplaced: old !== now && (differences.names.length > 0 || !sameCode(old, now)) };
}

/** The constants and helpers of a loaded function that are not what they were when it was saved. */
export function changedSinceSaving(definition: Definition, signature: Signature, { memory }: LoadedMemory): string[] {
  const saved = memory.constants;
  if (!saved) return [];
  const now = hashOutside(wholeRecord(signature, definition.outside.get(signature)!), (name) =>
    Object.hasOwn(saved, name),
  );
  return Object.keys(now).filter((name) => now[name] !== saved[name]);
}

/** The changes in words, as in "reservoir given other parameters (k)"; empty if the run would go on as it was. */
export function describeChanges(world: World, definition: Definition): string {
  const { setUpFor, loaded } = world;
  const { model } = definition;
  const oldItems = new Map(setUpFor?.model.items.map((item) => [item.id, item]));
  const oldIds = [...(setUpFor ? oldItems : loaded).keys()];
  const ids = new Set(model.items.map(({ id }) => id));
  const ofItem = (item: ModelItem): string[] => {
    const { id, signature } = item;
    const [old, stored] = [oldItems.get(id), loaded.get(id)];
    if (!old && !stored) return [`${id} added`];
    if (!signature) return [];
    const change = old && compareFunctions(world, definition, old.signature!, signature);
    if (change ? change.isReplaced : stored!.memory.replaced || stored!.isChanged?.(signature)) {
      const isSameCode = change && sameCode(old.signature!, signature);
      return [`${id} replaced${isSameCode ? ` with another ${listOf(change.names, 3)}` : ''}`];
    }
    const names = change?.names ?? changedSinceSaving(definition, signature, stored!);
    const changes = names.length > 0 ? [`${listOf(names, 3)} changed in ${id}`] : [];
    if (old === item && setUpFor!.model.globals === model.globals) return changes;
    try {
      const params = changedParams(old ? paramsOf(setUpFor!.model, old) : stored!.memory.params, paramsOf(model, item));
      return params.length > 0 ? [...changes, `${id} given other parameters (${listOf(params, 3)})`] : changes;
    } catch (thrown) {
      if (!(thrown instanceof ThalwegError)) throw thrown;
      return [...changes, `${id} given other parameters`];
    }
  };
  const changes = [...model.items.flatMap(ofItem), ...oldIds.filter((id) => !ids.has(id)).map((id) => `${id} removed`)];
  const known = new Set(oldIds);
  if (
    !sameValues(
      oldIds.filter((id) => ids.has(id)),
      [...ids].filter((id) => known.has(id)),
    )
  )
    changes.push('functions put in another order');
  if (definition.userEdits !== (setUpFor?.userEdits ?? 0) || [...loaded.values()].some(({ memory }) => memory.stale))
    changes.push('landscape edited');
  return changes.length > 5 ? listOf(changes, 4) : changes.join(', ');
}

const described = new WeakMap<World, { definition: Definition; setUpFor: unknown; text: string }>();

/** The changes that no step has been computed with yet. Every series that is taken asks, so the answer is kept. */
export function pendingChanges(world: World): string {
  const { setUpFor, stepsDone } = world;
  if (stepsDone === 0 || world.isDefinedBy(setUpFor)) return '';
  let known = described.get(world);
  if (!known || known.setUpFor !== setUpFor || !world.isDefinedBy(known.definition)) {
    const definition = presentDefinition(world);
    described.set(world, (known = { definition, setUpFor, text: describeChanges(world, definition) }));
  }
  return known.text;
}
