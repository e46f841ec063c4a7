// A function depends on more than its text: on the constants and helpers of other cells, and on its own object's
// fields. These are its outside variables. A record of them is what lets the engine notice that they have changed.
import { getOrAdd } from '../../arrays.js';
import { factsOf, freeVariablesOf, type FreeVariable } from '../../code/closures.js';
import {
  bytesOf,
  classOfPrototype,
  forEachReference,
  isBuiltIn,
  isObject,
  keyText,
  readContents,
  type Contents,
} from '../../code/contents.js';
import { origins } from '../../code/origins.js';
import { textOf } from '../../code/source.js';
import { host } from '../../host/index.js';
import type { Signature } from '../../model/signature.js';

/** All the outside variables of one name that a function reaches. */
export interface OutsideVariable {
  readonly bindings: FreeVariable[];
  /** The functions that use it. */
  readonly users: object[];
  /** Whether a step's results may depend on it: it is read, and not only by set-up hooks. */
  isRead: boolean;
  /** Whether a set-up hook names it, and so may give it its first value. */
  isInSetUp: boolean;
}

/** Where an object was first found. */
interface Place {
  readonly variable: string;
  readonly parent?: object;
  readonly key?: PropertyKey;
}

/** A function's outside variables at one moment, with all the objects and helpers that they lead to. */
export interface OutsideRecord {
  readonly variables: ReadonlyMap<string, OutsideVariable>;
  /** Only the user's own objects have contents: not units, nor what belongs to a package. */
  readonly contents: ReadonlyMap<object, Contents>;
  readonly places: ReadonlyMap<object, Place>;
  /** A variable that may hold a memory which cannot be read, such as a generator or a package's function. */
  readonly unreadable: string | undefined;
  /** One of those that the steps plainly change: a weak map or a very long array that they fill, or a generator. */
  readonly unreadableMemory: string | undefined;
  /** Whether some large data was recorded only in part. */
  readonly isPartial: boolean;
}

export const NO_OUTSIDE: OutsideRecord = {
  variables: new Map(),
  contents: new Map(),
  places: new Map(),
  unreadable: undefined,
  unreadableMemory: undefined,
  isPartial: false,
};

/** Of a variable that is not wanted whole, so many objects are recorded. The rest count by identity alone. */
const MAX_OBJECTS = 500;
/** A record copies typed arrays, and must not double the memory that large data takes. */
const MAX_BYTES = 8e6;
const MAX_FUNCTIONS = 2000;
const DECLARATIONS = ['id', 'unitClass', 'period', 'params', 'attributes', 'requires', 'uses', 'updates', 'produces'];
const READABLE_CLASSES = /^(Object|Map|Set|Date|RegExp|ArrayBuffer|DataView|Buffer|\w*Array)$/;

/** `read` gives an object's present contents. With `isWanted`, other variables may be recorded in part. */
export function recordOutside(
  { fn, hooks, declared }: Signature,
  read: (object: object) => Contents,
  isWanted?: (name: string) => boolean,
): OutsideRecord {
  if (origins.has(fn)) return NO_OUTSIDE;
  const variables = new Map<string, OutsideVariable>();
  const contents = new Map<object, Contents>();
  const places = new Map<object, Place>();
  const codes: object[] = [];
  let unreadable: string | undefined;
  let unreadableMemory: string | undefined;
  let isPartial = false;
  const counts = new Map<string, number>();
  const sizes = new Map<string, number>();

  const reach = (value: unknown, place: Place): void => {
    if (isObject(value) && !places.has(value)) places.set(value, place);
  };
  const add = (binding: FreeVariable): OutsideVariable => {
    const blank = (): OutsideVariable => ({ bindings: [], users: [], isRead: false, isInSetUp: false });
    const variable = getOrAdd(variables, binding.name, blank);
    variable.bindings.push(binding);
    reach(binding.value, { variable: binding.name });
    return variable;
  };
  const followCode = (code: object, isSetUp: boolean): void => {
    const { source } = factsOf(code);
    codes.push(code);
    for (const binding of freeVariablesOf(code)) {
      const variable = add(binding);
      variable.users.push(code);
      variable.isInSetUp ||= isSetUp;
      variable.isRead ||= !isSetUp && (source ? source.read.has(binding.name) || source.read.has(binding.key!) : true);
    }
  };

  const initials = declared.map(({ initial }) => initial);
  const own = [...Object.values(hooks), ...initials].filter((each) => typeof each === 'function');
  const isSetUp = (code: unknown): boolean =>
    code !== hooks.runStep && Object.values<unknown>(hooks).includes(code) && code !== hooks.finalizeRun;
  for (const hook of own) if (factsOf(hook, true).author === 'user') followCode(hook, isSetUp(hook));
  const fields: [string, OutsideVariable][] = [];
  const addPrivateFields = (object: object, owner: string): void => {
    const maker: unknown = Object.getPrototypeOf(object)?.constructor;
    if (typeof maker !== 'function' || maker === Object || !textOf(maker).includes('this.#')) return;
    // The methods that use them cannot be parsed apart from their class, so all are taken to be read.
    for (const [key, value] of host.privateFields(object))
      Object.assign(add({ name: `${owner}.${key}`, value }), {
        isRead: true,
        isInSetUp: own.some((hook) => isSetUp(hook) && textOf(hook).includes(key)),
      });
  };
  if (own.some((hook) => /\bthis\b/.test(textOf(hook)))) {
    // A field that a hook has yet to make counts too.
    const texts = [...own, fn.constructor].map((code) => (typeof code === 'function' ? textOf(code) : ''));
    const named = Array.from(texts.join().matchAll(/\bthis\.([\w$]+)/g), ([, key]) => key).filter(
      (key) => !(key in fn),
    );
    for (const key of new Set([...Object.getOwnPropertyNames(fn), ...named].sort())) {
      const value = Object.getOwnPropertyDescriptor(fn, key)?.value;
      if (!DECLARATIONS.includes(key) && !own.includes(value))
        fields.push([`this.${key}`, add({ name: `this.${key}`, value, holder: fn, key })]);
    }
    const prototype = Object.getPrototypeOf(fn) as object | null;
    if (!isBuiltIn(prototype)) add({ name: 'its class', value: prototype });
    addPrivateFields(fn, 'this');
  }

  // The map grows as it is read.
  for (const [object, { variable }] of places) {
    const author = codes.length < MAX_FUNCTIONS ? authorOf(object) : 'thalweg';
    const { users, isRead } = variables.get(variable)!;
    const isChangedBy = (pattern: string): boolean =>
      users.some((code) => !isSetUp(code) && new RegExp(variable.replace(/\W/g, '\\$&') + pattern).test(textOf(code)));
    if (author === 'package') unreadable ??= variable;
    if (author === 'package' && (object instanceof WeakMap || 'next' in object) && isChangedBy('\\.(set|next)\\('))
      unreadableMemory ??= variable;
    if (author !== 'user') continue;
    const isState = users.includes(hooks.state!);
    const size = (sizes.get(variable) ?? 0) + (bytesOf(object)?.length ?? 0);
    if (size > MAX_BYTES && !isState) {
      isPartial = true;
      if (isRead && isChangedBy('(\\.\\w+)*\\[[^=;]*\\]\\s*[-+*/]?=[^=]')) unreadableMemory ??= variable;
      continue;
    }
    sizes.set(variable, size);
    const present = read(object);
    contents.set(object, present);
    let room =
      isState || !isWanted || (isWanted(variable) && (isRead || variable.startsWith('this.')))
        ? Infinity
        : MAX_OBJECTS - (counts.get(variable) ?? 0);
    const known = places.size;
    forEachReference(present, (child, key) => {
      if (room-- > 0 || typeof child === 'function') reach(child, { variable, parent: object, key });
      else isPartial = true;
    });
    counts.set(variable, (counts.get(variable) ?? 0) + places.size - known);
    if (!classOfPrototype(object) && codes.length < MAX_FUNCTIONS && !isBuiltIn(present.prototype))
      addPrivateFields(object, variable);
    if (!isBuiltIn(present.prototype)) reach(present.prototype, { variable, parent: object, key: 'prototype' });
    if (typeof object !== 'function' || own.includes(object as never)) continue;

    followCode(object, false);
  }
  for (const [name, variable] of fields) {
    // A class's text has all its methods, set-up hooks included.
    const readers = codes.filter((code) => !isSetUp(code) && code !== fn.constructor);
    variable.users.push(...codes.filter((code) => textOf(code).includes(name)));
    variable.isRead = readers.some((code) => factsOf(code).source?.read.has(name) ?? true);
    variable.isInSetUp = variable.users.some(isSetUp);
  }
  return { variables, contents, places, unreadable, unreadableMemory, isPartial };
}

/** Whose object it is. A generator, a weak map and their like count as a package's, since they cannot be read either. */
export function authorOf(object: object): 'user' | 'thalweg' | 'package' {
  if (typeof object === 'function') {
    const { author } = factsOf(object);
    return author === 'language' ? 'thalweg' : author;
  }
  if (object === globalThis || host.isProxy(object)) return 'thalweg';
  let prototype = classOfPrototype(object) ? object : (Object.getPrototypeOf(object) as object | null);
  if (prototype === Object.prototype || prototype === Array.prototype || prototype === Date.prototype) return 'user';
  while (prototype && !classOfPrototype(prototype)) prototype = Object.getPrototypeOf(prototype) as object | null;
  if (!prototype) return 'user';
  const owner = classOfPrototype(prototype)!;
  if (!isBuiltIn(prototype) && typeof owner === 'function') return authorOf(owner);
  return READABLE_CLASSES.test(owner.name) && !('next' in object && Symbol.iterator in object) ? 'user' : 'package';
}

/** How the user would name an outside object, as in `CROPS[1].roots`. */
export function pathOf({ places }: OutsideRecord, object: object): string {
  let path = '';
  let place = places.get(object)!;
  for (; place.parent; place = places.get(place.parent)!) path = keyText(place.key!) + path;
  return place.variable + path;
}

/** A record with every object, from one that may be partial. What it lacks is read as it is now. */
export function wholeRecord(signature: Signature, record: OutsideRecord): OutsideRecord {
  return record.isPartial ? recordOutside(signature, (object) => readContents(object)) : record;
}
