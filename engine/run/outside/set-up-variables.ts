// A set-up hook may keep what it works out in `this.k` or the like. The set-up of a fork, of another simulation or of a
// draft that is dropped then writes over that, so it is put back before the function runs again.
import { isObject, readContents, writeContents } from '../../code/contents.js';
import { changedKeys, ELEMENTS, withKeys } from '../../code/slots.js';
import type { Signature } from '../../model/signature.js';
import type { World } from '../world.js';
import { writtenInSetUp } from './object-log.js';
import type { OutsideRecord } from './record.js';
import { unsettableChanges } from './swap.js';

/** False if there was nothing to put back. */
export function restoreSetUpVariables(world: World): boolean {
  const { outside } = world.family;
  let hasWritten = false;
  for (const [signature, record] of world.draft?.outsideAfter ?? world.setUpFor?.outside ?? []) {
    const { changedBy, carried, latest } = outside.useOf(signature);
    for (const [name, { bindings, isRead }] of record.variables) {
      for (const { holder, key, value } of isRead ? bindings : []) {
        // Steps may change what is in the object, as when it is the state, and yet never assign the variable.
        const isOnlyChangedInside = isObject(value) && carried.get(name) === 'by a run';
        if (changedBy.get(name) === 'step' && !isOnlyChangedInside) continue;
        if (!holder || !writtenInSetUp.has(holder, key) || Object.is(Reflect.get(holder, key!), value)) continue;
        hasWritten = Reflect.set(holder, key!, value);
      }
    }
    for (const [object, contents] of record.contents) {
      const { variable } = record.places.get(object)!;
      if (!writtenInSetUp.has(object) || !record.variables.get(variable)!.isRead) continue;
      const now = readContents(object, contents);
      // Several simulations may fill one list or map, each with its own entries.
      const isOwn = (key: PropertyKey): boolean => key !== ELEMENTS || changedBy.get(variable) === 'setUp';
      const keys = changedKeys(contents, now).filter(
        (key) => writtenInSetUp.has(object, key) && !outside.objects.bySteps.has(object, key) && isOwn(key),
      );
      if (keys.length > 0) writeContents(object, withKeys(now, contents, keys));
      hasWritten ||= keys.length > 0;
    }
    // This has the function set up again.
    if (overwrittenInClosure(world, signature, record, latest)) outside.version++;
  }
  return hasWritten;
}

/** A closure's variable, which cannot be put back, that a set-up hook gave one value and that now has another. */
export function overwrittenInClosure(
  world: World,
  signature: Signature,
  before: OutsideRecord,
  now: OutsideRecord,
): string | undefined {
  const { changedBy } = world.family.outside.useOf(signature);
  if (changedBy.size === 0) return undefined;
  return unsettableChanges(before, now).find(
    (name) => changedBy.get(name) === 'setUp' && now.variables.get(name)!.isRead,
  );
}
