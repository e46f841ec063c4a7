// What one object holds, one level deep. Putting that back into the very same object takes it back in time, and all
// that refers to it, such as `state.crop === VINE` or the `this` of a method, stays true.
import { sameBytes } from '../arrays.js';
import { host } from '../host/index.js';

/** An object's contents at one moment. They are never changed. */
export interface Contents {
  readonly prototype: object | null;
  /** Its own properties, without the elements of an array. */
  readonly keys: readonly PropertyKey[];
  readonly values: readonly unknown[];
  /** The descriptors of the properties that are not plain data: accessors, and hidden or read-only ones. */
  readonly descriptors: ReadonlyMap<PropertyKey, PropertyDescriptor> | undefined;
  /** An array's or a set's elements, a map's keys and values in turn, or a date's time. */
  readonly items: readonly unknown[];
  readonly bytes: Uint8Array | undefined;
  readonly isExtensible: boolean;
}

const NONE: readonly never[] = [];
const AUTOMATIC_KEYS: readonly PropertyKey[] = ['length', 'name', 'arguments', 'caller'];
/** Listing an array's keys also lists its indexes. Beyond the first length it is done once, and beyond the second by the host. */
const [SHORT_ARRAY, LONG_ARRAY] = [16, 4096];
const namedKeysOfArrays = new WeakMap<object, readonly PropertyKey[]>();

const isIndex = (key: PropertyKey): boolean => typeof key === 'string' && String(Number(key) >>> 0) === key;

function namedKeys(array: ArrayLike<unknown>, prototype: object | null): readonly PropertyKey[] {
  const list = (): string[] => {
    const keys = Object.keys(array);
    return keys.slice(keys.findLastIndex(isIndex) + 1);
  };
  const isSubclass = prototype !== Array.prototype && (Array.isArray(array) || !isBuiltIn(prototype));
  if (array.length <= SHORT_ARRAY || (isSubclass && array.length <= LONG_ARRAY)) return list();
  let keys = namedKeysOfArrays.get(array);
  if (!keys?.length && (!keys || isSubclass))
    namedKeysOfArrays.set(array, (keys = (array.length > LONG_ARRAY && host.namedKeys(array)) || list()));
  return keys;
}

/** Whether a prototype is that of one of the language's own classes. */
export function isBuiltIn(prototype: object | null): boolean {
  if (prototype === null || prototype === Object.prototype) return true;
  const owner = classOfPrototype(prototype);
  return owner !== undefined && Object.getOwnPropertyDescriptor(globalThis, owner.name)?.enumerable === false;
}

/** The class or function of which an object is the prototype. */
export function classOfPrototype(prototype: object): { name: string; prototype: object } | undefined {
  const owner: unknown = Object.getOwnPropertyDescriptor(prototype, 'constructor')?.value;
  return typeof owner === 'function' && owner.prototype === prototype ? owner : undefined;
}

export function bytesOf(object: object): Uint8Array | undefined {
  if (ArrayBuffer.isView(object)) {
    return object.byteLength === 0
      ? new Uint8Array(0)
      : new Uint8Array(object.buffer, object.byteOffset, object.byteLength);
  }
  return object instanceof ArrayBuffer && object.byteLength > 0 ? new Uint8Array(object) : undefined;
}

function keysOf(object: object, prototype: object | null): readonly PropertyKey[] {
  if (Array.isArray(object) || (ArrayBuffer.isView(object) && 'length' in object))
    return namedKeys(object as ArrayLike<unknown>, prototype);
  const keys = Reflect.ownKeys(object);
  return typeof object === 'function' ? keys.filter((key) => !AUTOMATIC_KEYS.includes(key)) : keys;
}

/** The elements, of which an array's are not copied. */
function itemsOf(object: object, prototype: object | null): readonly unknown[] {
  if (prototype === Object.prototype) return NONE;
  if (Array.isArray(object)) return object;
  if (classOfPrototype(object)) return NONE;
  if (object instanceof Date) return [Date.prototype.getTime.call(object)];
  if (object instanceof Set) return [...Set.prototype.values.call(object)];
  if (!(object instanceof Map)) return NONE;
  const items: unknown[] = [];
  Map.prototype.forEach.call(object, (value, key) => items.push(key, value));
  return items;
}

export function sameItems(a: readonly unknown[], b: readonly unknown[]): boolean {
  if (a.length !== b.length) return false;
  for (let i = 0; i < a.length; i++) if (!Object.is(a[i], b[i])) return false;
  return true;
}

function readProperties(object: object, prototype: object | null): Pick<Contents, 'keys' | 'values' | 'descriptors'> {
  const keys = keysOf(object, prototype);
  if (keys.length === 0) return { keys: NONE, values: NONE, descriptors: undefined };
  const values: unknown[] = [];
  let descriptors: Map<PropertyKey, PropertyDescriptor> | undefined;
  for (const key of keys) {
    const descriptor = Object.getOwnPropertyDescriptor(object, key) ?? {};
    values.push(descriptor.value);
    if (!descriptor.writable || !descriptor.enumerable) (descriptors ??= new Map()).set(key, descriptor);
  }
  return { keys, values, descriptors };
}

/** Runs no getter. Gives `earlier` itself if the object has not changed since. */
export function readContents(object: object, earlier?: Contents): Contents {
  const prototype = Object.getPrototypeOf(object) as object | null;
  const { keys, values, descriptors } = readProperties(object, prototype);
  const items = itemsOf(object, prototype);
  const bytes = prototype === Object.prototype ? undefined : bytesOf(object);
  const isExtensible = Object.isExtensible(object);
  const isUnchanged =
    earlier?.prototype === prototype &&
    earlier.isExtensible === isExtensible &&
    sameItems(values, earlier.values) &&
    sameItems(keys, earlier.keys) &&
    sameItems(items, earlier.items) &&
    (!bytes || sameBytes(bytes, earlier.bytes!));
  if (isUnchanged) return earlier;
  return {
    prototype,
    keys,
    values,
    descriptors,
    items: items !== object ? items : prototype === Array.prototype ? items.slice() : Array.from(items),
    bytes: bytes && new Uint8Array(bytes),
    isExtensible,
  };
}

/** Makes an object hold these contents. Doing it twice does no harm, which matters since Stop can land anywhere. */
export function writeContents(object: object, contents: Contents): void {
  const { prototype, keys, values, descriptors, items, bytes } = contents;
  if (Object.getPrototypeOf(object) !== prototype) Reflect.setPrototypeOf(object, prototype);
  if (bytes) bytesOf(object)!.set(bytes);
  else if (!sameItems(itemsOf(object, prototype), items)) writeItems(object, items);
  const present = readProperties(object, prototype);
  // The order of the keys counts too, since sums over an object's values follow it.
  const sameKeys = sameItems(present.keys, keys);
  if (!sameKeys) for (const key of present.keys) Reflect.deleteProperty(object, key);
  keys.forEach((key, i) => {
    const [was, is] = [descriptors?.get(key), present.descriptors?.get(key)];
    if (sameKeys && Object.is(present.values[i], values[i]) && was?.get === is?.get && was?.set === is?.set) return;
    if (sameKeys && !was && !is) (object as Record<PropertyKey, unknown>)[key] = values[i];
    else Reflect.defineProperty(object, key, was ?? plainProperty(values[i]));
  });
}

export function plainProperty(value: unknown): PropertyDescriptor {
  return { value, writable: true, enumerable: true, configurable: true };
}

function writeItems(object: object, items: readonly unknown[]): void {
  if (Array.isArray(object)) {
    if (Object.isFrozen(object)) return;
    object.length = 0;
    // `forEach` passes over holes, which so stay holes.
    items.forEach((item, i) => (object[i] = item));
    object.length = items.length;
  } else if (object instanceof Date) Date.prototype.setTime.call(object, items[0] as number);
  else if (object instanceof Set) {
    Set.prototype.clear.call(object);
    for (const item of items) Set.prototype.add.call(object, item);
  } else if (object instanceof Map) {
    Map.prototype.clear.call(object);
    for (let i = 0; i < items.length; i += 2) Map.prototype.set.call(object, items[i], items[i + 1]);
  }
}

export const isObject = (value: unknown): value is object =>
  typeof value === 'function' || (typeof value === 'object' && value !== null);

/** Visits the objects and functions that some contents refer to, each with its key or its position among the items. */
export function forEachReference(
  { keys, values, descriptors, items }: Contents,
  visit: (reference: object, key: PropertyKey) => void,
): void {
  for (let i = 0; i < values.length; i++) if (isObject(values[i])) visit(values[i] as object, keys[i]);
  for (let i = 0; i < items.length; i++) if (isObject(items[i])) visit(items[i] as object, i);
  descriptors?.forEach(({ get, set }, key) => {
    if (get) visit(get, key);
    if (set) visit(set, key);
  });
}

/** The same contents, with `replace` applied to the prototype and to each key, value and item. */
export function mapContents(contents: Contents, replace: (value: unknown) => unknown): Contents {
  const { prototype, keys, values, descriptors, items } = contents;
  const replaceIn = (descriptor: PropertyDescriptor): PropertyDescriptor =>
    'value' in descriptor ? { ...descriptor, value: replace(descriptor.value) } : descriptor;
  return {
    ...contents,
    prototype: replace(prototype) as object | null,
    keys: keys.map(replace) as PropertyKey[],
    values: values.map(replace),
    descriptors:
      descriptors && new Map(Array.from(descriptors, ([key, each]) => [replace(key) as PropertyKey, replaceIn(each)])),
    items: items.map(replace),
  };
}

/** How a key is written after the name of its object: `.level` or `[3]`. */
export function keyText(key: PropertyKey): string {
  return typeof key === 'string' ? `.${key}` : `[${String(key)}]`;
}
