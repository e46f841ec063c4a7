// An object's contents key by key, so that a change to one field need not touch the others.
import { sameBytes } from '../arrays.js';
import { sameItems, type Contents } from './contents.js';

/** Stands for all the elements of an array, a map, a set or a typed array. */
export const ELEMENTS = Symbol('elements');

/** The keys at which two contents of one object differ. */
export function changedKeys(before: Contents, now: Contents): PropertyKey[] {
  if (before === now) return [];
  const [was, is] = [before, now].map(({ keys, values }) => new Map(keys.map((key, i) => [key, values[i]])));
  const keys = [...new Set([...was.keys(), ...is.keys()])].filter(
    (key) => was.has(key) !== is.has(key) || !Object.is(was.get(key), is.get(key)),
  );
  const sameElements =
    sameItems(before.items, now.items) && (!before.bytes || !now.bytes || sameBytes(before.bytes, now.bytes));
  return sameElements ? keys : [...keys, ELEMENTS];
}

/** `base`, with what `source` has at some keys. */
export function withKeys(base: Contents, source: Contents, taken: readonly PropertyKey[]): Contents {
  if (taken.length === 0) return base;
  const fields = new Map(base.keys.map((key, i) => [key, base.values[i]]));
  const others = new Map(source.keys.map((key, i) => [key, source.values[i]]));
  for (const key of taken) {
    if (base.descriptors?.has(key)) continue;
    if (others.has(key)) fields.set(key, others.get(key));
    else fields.delete(key);
  }
  const { items, bytes } = taken.includes(ELEMENTS) ? source : base;
  return { ...base, keys: [...fields.keys()], values: [...fields.values()], items, bytes };
}

/** Some keys of some objects. It keeps no object alive. */
export class KeySet {
  private readonly keys = new WeakMap<object, Set<PropertyKey>>();

  add(object: object, keys: readonly PropertyKey[]): void {
    if (!this.keys.has(object)) this.keys.set(object, new Set());
    for (const key of keys) this.keys.get(object)!.add(key);
  }

  /** Whether it has this key or, without one, any key of the object. */
  has(object: object, key?: PropertyKey): boolean {
    return key === undefined ? this.keys.has(object) : Boolean(this.keys.get(object)?.has(key));
  }
}
