import { sameBytes } from '../arrays.js';
import { Hash } from '../hash.js';
import { isObject, type Contents } from './contents.js';
import { textOf } from './source.js';

/** A value as it was at one moment: itself, and the contents of the objects in it. Any other object counts by identity. */
export interface Recorded {
  readonly value: unknown;
  readonly contents: ReadonlyMap<object, Contents>;
  /** In a partial record: reads an object that it lacks. */
  readonly readMore?: (object: object) => Contents | undefined;
}

/** A frozen object without contents, such as an event, is made anew by each run and so is compared by what it says. */
const contentOf = (object: object): string | undefined =>
  typeof object === 'object' && Object.isFrozen(object) ? JSON.stringify(object) : undefined;

/** For the objects and symbols of one version of a value, those that stand at the same places in the next. */
export type Successors = Map<object | symbol, object | symbol>;

/** A cell that is run again makes its symbols anew. */
const isNamesake = (a: unknown, b: unknown): boolean =>
  typeof a === 'symbol' && typeof b === 'symbol' && a.description === b.description;

/** Spaces are left out, since compilers differ on them. */
const codeOf = (fn: unknown): string => textOf(fn).replace(/\s+/g, '');

/**
 * Whether two recorded values are alike in all their parts. `pairs` receives, for each object of the first, the one at
 * the same place in the second, even where they differ.
 */
export function sameRecorded(first: Recorded, second: Recorded, pairs?: Successors): boolean {
  const seen = new Set<object>();
  const open: [object, object][] = [];
  let same = true;
  const compare = (a: unknown, b: unknown): void => {
    if (isObject(a) && isObject(b)) {
      if (a !== b || first.contents.has(a)) open.push([a, b]);
    } else if (a !== b && isNamesake(a, b)) pairs?.set(a as symbol, b as symbol);
    else same &&= Object.is(a, b);
  };
  compare(first.value, second.value);
  while (open.length > 0 && (same || pairs)) {
    const [a, b] = open.pop()!;
    const left = first.contents.get(a) ?? (a === b ? undefined : first.readMore?.(a));
    const right = second.contents.get(b) ?? (a === b ? undefined : second.readMore?.(b));
    if (!left || !right) {
      same &&= a === b || (contentOf(a) !== undefined && contentOf(a) === contentOf(b));
      continue;
    }
    if (seen.has(a)) continue;
    seen.add(a);
    if (a !== b && !pairs?.has(a)) pairs?.set(a, b);
    if (typeof a === 'function' || typeof b === 'function') same &&= typeof a === typeof b && textOf(a) === textOf(b);
    if (first.contents.has(left.prototype!)) compare(left.prototype, right.prototype);
    else same &&= left.prototype === right.prototype || sameClass(left.prototype, right.prototype);
    same &&= left.keys.length === right.keys.length && left.items.length === right.items.length;
    if (left.bytes !== right.bytes) same &&= Boolean(left.bytes && right.bytes && sameBytes(left.bytes, right.bytes));
    left.keys.forEach((key, i) => {
      const at = right.keys[i] === key || isNamesake(key, right.keys[i]) ? i : right.keys.indexOf(key);
      same &&= at === i;
      compare(left.values[i], right.values[at]);
      if (left.descriptors) compare(left.descriptors.get(key)?.get, right.descriptors?.get(key)?.get);
    });
    for (let i = 0; i < left.items.length; i++) compare(left.items[i], right.items[i]);
  }
  return same;
}

/** A class that is declared inside a function is another one at each call. */
function sameClass(a: object | null, b: object | null): boolean {
  return typeof a?.constructor === 'function' && typeof b?.constructor === 'function'
    ? textOf(a.constructor) === textOf(b.constructor)
    : false;
}

/** A hash of a recorded value that is the same in another process. Objects without contents do not count. */
export function hashRecorded({ value, contents }: Recorded): string {
  const hash = new Hash();
  const seen = new Set<object>();
  const add = (item: unknown): void => {
    if (typeof item === 'number') hash.number(item);
    else if (!isObject(item)) hash.text(String(item));
    else if (contents.has(item)) seen.add(item);
  };
  add(value);
  for (const object of seen) {
    const { keys, values, items, bytes } = contents.get(object)!;
    if (typeof object === 'function') hash.text(codeOf(object));
    for (const part of [keys, values, items]) {
      hash.word(part.length);
      part.forEach(add);
    }
    bytes?.forEach((byte) => hash.word(byte));
  }
  return hash.finish().join('-');
}
