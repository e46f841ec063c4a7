// A state field by field. What the run has changed belongs to the run; the rest belongs to the set-up hooks.
import { forEachReference, isObject, plainProperty } from '../../code/contents.js';
import { sameRecorded, type Recorded } from '../../code/recorded.js';

/** The fields of a state by key. A state that is a map, a list or a plain value is one field, under `WHOLE`. */
export type Fields = ReadonlyMap<PropertyKey, Recorded>;

export const WHOLE = Symbol('the whole state');

export const hasFields = (state: unknown): state is Record<PropertyKey, unknown> =>
  Object.prototype.toString.call(state) === '[object Object]';

export const fieldName = (key: PropertyKey): string => (key === WHOLE ? 'state' : `state.${String(key)}`);

/** An accessor's value is taken to be its getter. */
export function fieldsOf(record: Recorded): Fields {
  const { value, contents } = record;
  const root = hasFields(value) ? contents.get(value) : undefined;
  if (!root) return new Map([[WHOLE, record]]);
  const { keys, values, descriptors } = root;
  return new Map(keys.map((key, i) => [key, { value: descriptors?.get(key)?.get ?? values[i], contents }]));
}

/** The keys of the fields that were changed, added or deleted. */
export function changedFields(before: Fields, after: Fields): PropertyKey[] {
  return [...new Set([...after.keys(), ...before.keys()])].filter((key) => {
    const [was, is] = [before.get(key), after.get(key)];
    return !was || !is || !sameRecorded(was, is);
  });
}

/** `fields`, with those of some keys taken from `source`. */
export function withFields(fields: Fields, keys: readonly PropertyKey[], source: Fields): Fields {
  const result = new Map(fields);
  for (const key of keys) {
    if (source.has(key)) result.set(key, source.get(key)!);
    else result.delete(key);
  }
  return result;
}

/** Gives a state the field of a recorded one, be it a value or an accessor, or deletes it if that one has none. */
export function copyField(target: object, key: PropertyKey, { value, contents }: Recorded): void {
  const { keys, values, descriptors } = contents.get(value as object)!;
  const at = keys.indexOf(key);
  if (at < 0) Reflect.deleteProperty(target, key);
  else Reflect.defineProperty(target, key, descriptors?.get(key) ?? plainProperty(values[at]));
}

/** The objects and functions that a recorded value leads to, with itself. */
export function objectsIn({ value, contents }: Recorded): Set<object> {
  const objects = new Set(isObject(value) ? [value] : []);
  for (const object of objects) {
    const held = contents.get(object);
    if (held) forEachReference(held, (child) => objects.add(child));
  }
  return objects;
}
