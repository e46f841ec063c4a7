// A cell that is run again makes its variables anew. What the run had put in the old ones must not be lost in silence.
import type { Signature } from '../../model/signature.js';
import type { SavedMemory } from '../history/run-history.js';
import { compareOutside } from '../outside/differences.js';
import { NO_OUTSIDE, type OutsideRecord } from '../outside/record.js';
import { warnOfOutsideMemory } from '../outside/warnings.js';
import type { Definition, World } from '../world.js';

/** Gives a function's object the fields of `this` that the hooks of its earlier version have written. */
export function carryFields(world: World, old: Signature, now: Signature, actors: readonly string[]): void {
  const { changedBy, latest } = world.family.outside.useOf(old);
  for (const [name, actor] of old.fn === now.fn ? [] : changedBy) {
    const { holder, key } = latest.variables.get(name)?.bindings[0] ?? {};
    if (holder === old.fn && actors.includes(actor)) Reflect.set(now.fn, key!, Reflect.get(old.fn, key!));
  }
}

/** Warns if a memory in any other variable is lost. True if only the set-up hooks can give one its value again. */
export function hasLostVariables(
  world: World,
  definition: Definition,
  old: SavedMemory,
  signature: Signature,
): boolean {
  const { outside } = world.family;
  const { changedBy, afterSteps } = outside.useOf(old.signature);
  const now = definition.outside.get(signature)!;
  const lost = (actor: string, before: OutsideRecord = NO_OUTSIDE): string[] =>
    compareOutside(before, now, (name) => {
      const variable = now.variables.get(name);
      return (
        changedBy.get(name) === actor && Boolean(variable?.isRead) && variable!.bindings[0].holder !== signature.fn
      );
    }).names;
  const lostBySteps = lost('step', afterSteps);
  if (!world.settings.isReplay) {
    outside.inherit(old.signature, signature, old.record);
    // A table that is made when it is first needed will be made again.
    const { carried } = outside.useOf(old.signature);
    const unreadable = signature.fn === old.signature.fn ? undefined : now.unreadableMemory;
    const variable = lostBySteps.find((name) => carried.has(name)) ?? unreadable;
    if (variable)
      warnOfOutsideMemory(world, signature.id, variable, 'running its cell again has given that another value');
  }
  const isFromSetUp = (name: string): boolean => now.variables.get(name)!.isInSetUp;
  return lostBySteps.some(isFromSetUp) || lost('setUp', world.setUpFor!.outside.get(old.signature)).length > 0;
}
