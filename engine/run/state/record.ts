// A function's state is saved by recording what its objects hold, and restored by writing that back into them.
import { factsOf, freeVariablesOf } from '../../code/closures.js';
import {
  classOfPrototype,
  forEachReference,
  isBuiltIn,
  isObject,
  keyText,
  readContents,
  type Contents,
} from '../../code/contents.js';
import { sameRecorded, type Recorded } from '../../code/recorded.js';
import { textOf } from '../../code/source.js';
import { ThalwegError } from '../../errors.js';
import { host } from '../../host/index.js';
import { LandscapeEditor } from '../../landscape/editor.js';
import { UnitEvent } from '../../landscape/events.js';
import { Unit } from '../../landscape/unit.js';
import { Handle } from '../../model/handle.js';
import { NO_OUTSIDE, type OutsideRecord } from '../outside/record.js';

/** A state at one moment. It is never changed. */
export interface StateRecord extends Recorded {
  /**
   * A field, as in `state.counter.next`, that may hold something which no record can reach, such as the variables of a
   * closure. Such a state is rebuilt by a replay from the start.
   */
  readonly hidden: string | undefined;
  /** The work of recording it, in rough units of one field. */
  readonly cost: number;
}

export const BYTES_PER_COST = 64;
const OBJECT_COST = 4;
/** To look into a closure takes as long as to record so many fields. */
const CLOSURE_COST = 1000;
const MAX_CLOSURES = 200;
const NO_CONTENTS: ReadonlyMap<object, Contents> = new Map();

const acceptedClasses = new WeakSet<object>([Object.prototype, Array.prototype]);
const selfContained = new WeakMap<object, boolean>();

/** Whether a value belongs to the simulation, so that a state only refers to it. */
export function isEnginePart(value: object): boolean {
  return (
    value instanceof Unit || value instanceof UnitEvent || value instanceof Handle || value instanceof LandscapeEditor
  );
}

/** Throws `bad-state` for an object that cannot be read. `earlier` lends the contents that have not changed since. */
export function recordState(state: unknown, owner: string, outside: OutsideRecord, earlier?: Recorded): StateRecord {
  if (!isObject(state)) return { value: state, contents: NO_CONTENTS, hidden: undefined, cost: 0 };
  const contents = new Map<object, Contents>();
  let cost = 0;
  let closures = 0;
  let hiding: object | undefined;
  const checkCode = (code: object, holder: object): void => {
    if (hiding || outside.places.has(code)) return;
    if (!selfContained.has(code)) closures++;
    if (closures > MAX_CLOSURES || !isSelfContained(code, outside)) hiding = holder;
  };
  // A list of work in place of recursion, since a linked list may be deeper than the call stack.
  const open = [state];
  const visit = (child: object): void => void open.push(child);
  for (let object = open.pop(); object; object = open.pop()) {
    if (contents.has(object) || isEnginePart(object)) continue;
    if (typeof object === 'function') {
      checkCode(object, object);
      if (outside.places.has(object) || factsOf(object).author === 'language') continue;
    }
    const present = readContents(object, earlier?.contents.get(object));
    const { prototype, keys, items, bytes } = present;
    contents.set(object, present);
    cost += OBJECT_COST + keys.length + items.length / 4 + (bytes?.length ?? 0) / BYTES_PER_COST;
    if (host.isProxy(object)) hiding ??= object;
    if (typeof object === 'function') continue;
    if (prototype !== Object.prototype && prototype !== Array.prototype && !isBuiltIn(prototype)) {
      const maker = classOfPrototype(prototype!);
      if (!maker) open.push(prototype!);
      else if (factsOf(maker).author === 'user') checkCode(maker, object);
    }
    if (prototype && !acceptedClasses.has(prototype)) acceptClass(object, prototype, owner);
    forEachReference(present, visit);
  }
  const record = { value: state, contents };
  return { ...record, hidden: hiding && fieldOf(record, hiding), cost: cost + CLOSURE_COST * closures };
}

/** Whether a function in a state can hold nothing that changes, other than in the object on which it is called. */
function isSelfContained(fn: object, outside: OutsideRecord): boolean {
  if (!selfContained.has(fn)) {
    // A function may call itself.
    selfContained.set(fn, true);
    const { author, source } = factsOf(fn);
    const isConstant = (value: unknown): boolean =>
      !isObject(value) ||
      outside.places.has(value) ||
      isEnginePart(value) ||
      (typeof value === 'function' && isSelfContained(value, outside));
    const isPure =
      source !== undefined &&
      !source.usesThis &&
      ![...source.free.values()].includes(true) &&
      freeVariablesOf(fn).every(({ value, holder }) => holder || isConstant(value));
    selfContained.set(fn, author === 'language' || isPure);
  }
  return selfContained.get(fn)!;
}

function acceptClass(object: object, prototype: object, owner: string): void {
  const isContainer =
    Array.isArray(object) ||
    ArrayBuffer.isView(object) ||
    [ArrayBuffer, Map, Set, Date, RegExp].some((builtIn) => object instanceof builtIn);
  for (let at: object | null = prototype; at && !acceptedClasses.has(at); at = Object.getPrototypeOf(at)) {
    const hasPrivate = typeof at.constructor === 'function' && /\bthis\.#/.test(textOf(at.constructor));
    if (!hasPrivate && (isContainer || Object.prototype.toString.call(object) === '[object Object]')) continue;
    if (isContainer) return;
    throw new ThalwegError(
      'bad-state',
      `The state of ${owner} holds a ${object.constructor?.name || 'generator'}${hasPrivate ? ' with #private fields' : ''}, ` +
        'which cannot be copied, so a step could not be taken back. Use plain objects, arrays, maps and sets.',
    );
  }
  acceptedClasses.add(prototype);
}

/** The shortest way from a state to an object in it, as in `state.tanks[2]`. */
export function fieldOf({ value, contents }: Recorded, wanted: object): string {
  const paths = new Map([[value as object, 'state']]);
  for (const [object, path] of paths) {
    if (object === wanted) return path;
    const held = contents.get(object);
    if (held) forEachReference(held, (child, key) => paths.has(child) || paths.set(child, path + keyText(key)));
  }
  return 'state';
}

/** Whether two pieces of plain data are alike in all their parts. */
export function sameValues(a: unknown, b: unknown): boolean {
  return a === b || sameRecorded(recordState(a, '', NO_OUTSIDE), recordState(b, '', NO_OUTSIDE));
}
