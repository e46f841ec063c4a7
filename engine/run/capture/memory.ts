import { classOfPrototype, isBuiltIn } from '../../code/contents.js';
import type { ParamValues } from '../../model/params.js';
import type { Signature } from '../../model/signature.js';
import type { SavedMemory } from '../history/run-history.js';
import { pathOf, type OutsideRecord } from '../outside/record.js';
import { changedFields, fieldName, fieldsOf, hasFields, objectsIn, WHOLE } from '../state/fields.js';
import { captureState, isStorable, type StateData } from './state.js';

/** What a function carried at the last whole step, as plain data. */
export interface MemoryData {
  /** With `byField`, an object of the fields to put over a newly made state; else the state itself. */
  readonly state: StateData;
  readonly byField: boolean;
  /** The fields that the run has changed, which are those that another version of the function takes over. */
  readonly changed: readonly string[];
  /** The fields that the run has deleted. */
  readonly deleted?: readonly string[];
  /** A field that could not be stored whole, and that only running the steps again can bring back. */
  readonly incomplete?: string;
  readonly params: ParamValues;
  /** The time of its next run, or null for never; absent if it was replaced and has not been scheduled yet. */
  readonly due?: number | null;
  readonly ranAt: number;
  /** The time of its first set-up, if that was not the start. */
  readonly setUpAt?: number;
  /** Whether its set-up hooks have edited the landscape. */
  readonly prepared: boolean;
  /** Whether the landscape was edited after its last `checkConsistency`. */
  readonly stale: boolean;
  /** Whether another version of it was registered after the last step. */
  readonly replaced?: boolean;
  /** A hash of each outside constant and helper that it uses, by name. */
  readonly constants?: Readonly<Record<string, string>>;
  /** The same for those that its set-up hooks give a value, which setting it up again must bring back. */
  readonly derived?: Readonly<Record<string, string>>;
  /** An outside variable that its steps change and its results rest on. */
  readonly outsideMemory?: string;
}

/** A stored memory that waits for its function to be set up. */
export interface LoadedMemory {
  readonly memory: MemoryData;
  /** Whether a function's code is not that which the memory was saved with. */
  readonly isChanged?: (signature: Signature) => boolean;
}

/** `isConstant` tells of an outside object whether the run leaves it as it is. */
export function captureMemory(
  { record, fresh, params, ranAt, setUpAt, setUpEdits }: SavedMemory,
  outside: OutsideRecord,
  isConstant: (object: object) => boolean,
  replaced: boolean,
): Omit<MemoryData, 'due' | 'stale'> {
  const fields = fieldsOf(record);
  const changed = changedFields(fresh, fields);
  const freshObjects = [...fresh.values()].flatMap((field) =>
    [...objectsIn(field)].map((each) => field.contents.get(each)),
  );
  // A class is found again by its name, among those of a new state and those that the hooks name.
  const prototypes = new Set(freshObjects.map((contents) => contents?.prototype));
  for (const each of outside.places.keys()) if (typeof each === 'function') prototypes.add(each.prototype as object);
  const names = [...prototypes].map((each) => (each ? classOfPrototype(each)?.name : undefined));
  const isKnownClass = (prototype: object): boolean => {
    const name = classOfPrototype(prototype)?.name;
    return prototypes.has(prototype) && name !== undefined && names.indexOf(name) === names.lastIndexOf(name);
  };
  const canStore = (object: object): boolean =>
    outside.places.has(object) ||
    isStorable(object, record.contents.get(object), (prototype) => isBuiltIn(prototype) || isKnownClass(prototype));

  const root = record.contents.get(record.value as object);
  const objects = new Map([...fields].map(([key, field]) => [key, [...objectsIn(field)]]));
  const isPlain = (key: PropertyKey): boolean =>
    key === WHOLE ||
    (typeof key === 'string' &&
      typeof fields.get(key)!.value !== 'symbol' &&
      !root!.descriptors?.get(key)?.get &&
      root!.descriptors?.get(key)?.enumerable !== false);
  const isLeftOut = (key: PropertyKey): boolean =>
    !isPlain(key) || !objects.get(key)!.every((each) => (each === record.value && key !== WHOLE) || canStore(each));
  const leftOut = [...fields.keys()].filter(isLeftOut);
  // The set-up makes an unchanged field again, unless a stored one shares some of its objects.
  const stored = [...fields.keys()].filter((key) => !leftOut.includes(key) && (!replaced || changed.includes(key)));
  const storedObjects = new Set(leftOut.length > 0 ? stored.flatMap((key) => objects.get(key)!) : []);
  const isShared = (each: object): boolean =>
    storedObjects.has(each) && record.contents.has(each) && !outside.places.has(each);
  const lost = leftOut.find((key) => changed.includes(key) || objects.get(key)!.some(isShared));
  const incomplete = record.hidden ?? (lost === undefined ? undefined : fieldName(lost));

  const byField = hasFields(record.value);
  const state = captureState(
    byField || stored.length > 0 ? record : { value: undefined, contents: record.contents },
    byField ? stored : undefined,
    (object) =>
      outside.places.has(object) ? { path: pathOf(outside, object), isConstant: isConstant(object) } : undefined,
  );
  const named = byField ? changed.filter((key) => typeof key === 'string') : [];
  return {
    ...{ state, byField, params, ranAt, prepared: setUpEdits.hash !== '' },
    changed: named.filter((key) => fields.has(key)),
    deleted: named.filter((key) => !fields.has(key)),
    ...(incomplete !== undefined && { incomplete }),
    ...(setUpAt > 0 && { setUpAt }),
    ...(replaced && { replaced }),
  };
}
