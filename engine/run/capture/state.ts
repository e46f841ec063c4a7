import { getOrAdd } from '../../arrays.js';
import { bytesOf, classOfPrototype, isBuiltIn, isObject, plainProperty, type Contents } from '../../code/contents.js';
import type { Recorded } from '../../code/recorded.js';
import { ThalwegError } from '../../errors.js';
import { UnitEvent, type EventInfo } from '../../landscape/events.js';
import type { Registry } from '../../landscape/registry.js';
import { Unit } from '../../landscape/unit.js';

/** A part of a state: itself if JSON can hold it, else a position in the list of nodes, or the spelling of a value. */
export type Part =
  null | boolean | string | number | { node: number } | { unit: number } | { special: string } | { bigint: string };

/** An object of a state. */
export type StateNode =
  | { is: 'object'; className?: string; fields: [string, Part][] }
  | { is: 'array' | 'set'; items: Part[]; holes?: number[] }
  | { is: 'map'; items: [Part, Part][] }
  | { is: 'date'; ms: Part }
  | { is: 'regexp'; source: string; flags: string }
  | { is: 'event'; seconds: number; info: EventInfo }
  | { is: 'buffer'; bytes: Uint8Array }
  | { is: 'view'; type: string; buffer: Part; offset: number; length: number };

/** A state as a flat list, so that shared parts and cycles survive. Apart from the `bytes`, it is plain JSON. */
export interface StateData {
  readonly root: Part;
  readonly nodes: readonly StateNode[];
  /** The nodes that stand for objects from outside the function. */
  readonly outside?: readonly (OutsidePlace & { readonly node: number })[];
}

/** Where an outside object is found, as in `CROPS[1]`, and whether the run leaves it as it is. */
export interface OutsidePlace {
  readonly path: string;
  readonly isConstant: boolean;
}

const SPECIALS: Record<string, unknown> = {
  undefined: undefined,
  NaN: NaN,
  Infinity: Infinity,
  '-Infinity': -Infinity,
  '-0': -0,
};
const VIEWS = {
  Float64Array,
  Float32Array,
  Int32Array,
  Int16Array,
  Int8Array,
  Uint32Array,
  Uint16Array,
  Uint8Array,
  Uint8ClampedArray,
  BigInt64Array,
  BigUint64Array,
  DataView,
};

/** Whether a node can say all that there is to one object of a state. `isKnown` tells if a class can be found again. */
export function isStorable(
  object: object,
  contents: Contents | undefined,
  isKnown: (prototype: object) => boolean,
): boolean {
  if (!contents) return object instanceof Unit || object instanceof UnitEvent;
  const { prototype, keys, values, descriptors, items } = contents;
  const isSymbol = (item: unknown): boolean => typeof item === 'symbol';
  if (
    typeof object === 'function' ||
    !prototype ||
    !isKnown(prototype) ||
    [keys, values, items].some((part) => part.some(isSymbol))
  )
    return false;
  if (object instanceof RegExp) return isBuiltIn(prototype) && keys.length === 1 && values[0] === 0;
  const isContainer =
    Array.isArray(object) || bytesOf(object) !== undefined || [Map, Set, Date].some((each) => object instanceof each);
  if (isContainer) return isBuiltIn(prototype) && keys.length === 0 && classOfPrototype(prototype)?.name !== 'Buffer';
  return [...(descriptors?.values() ?? [])].every(({ enumerable, get, set }) => enumerable && !get && !set);
}

/** Lists a recorded state, or only some `keys` of it. What is not storable becomes an empty object. */
export function captureState(
  { value: state, contents }: Recorded,
  keys: readonly PropertyKey[] | undefined,
  findOutside: (object: object) => OutsidePlace | undefined,
): StateData {
  const objects: object[] = [];
  const positions = new Map<object, number>();
  const buffers = new Map<object, Uint8Array>();
  const bytesIn = (buffer: ArrayBufferLike): Uint8Array =>
    getOrAdd(buffers, buffer, () => new Uint8Array(buffer.byteLength));
  const part = (item: unknown): Part => {
    if (item === null || typeof item === 'boolean' || typeof item === 'string') return item;
    if (typeof item === 'number' && Number.isFinite(item) && !Object.is(item, -0)) return item;
    if (typeof item === 'bigint') return { bigint: String(item) };
    if (!isObject(item)) return { special: item === 0 ? '-0' : typeof item === 'number' ? String(item) : 'undefined' };
    if (item instanceof Unit) return { unit: item.serial };
    if (!positions.has(item)) positions.set(item, objects.push(item) - 1);
    return { node: positions.get(item)! };
  };
  const nodeOf = (item: object): StateNode => {
    const held = contents.get(item);
    if (item instanceof UnitEvent) return { is: 'event', seconds: item.seconds, info: item.info };
    if (item instanceof ArrayBuffer) {
      if (held?.bytes) bytesIn(item).set(held.bytes);
      return { is: 'buffer', bytes: bytesIn(item) };
    }
    if (!held || typeof item === 'function') return { is: 'object', fields: [] };
    if (ArrayBuffer.isView(item)) {
      const { buffer, byteOffset: offset, length = item.byteLength, [Symbol.toStringTag]: type } = item as Uint8Array;
      bytesIn(buffer).set(held.bytes!, offset);
      return { is: 'view', type, buffer: part(buffer), offset, length };
    }
    return nodeOfContents(item, held, item === state ? keys : undefined, part);
  };
  const root = part(state);
  const nodes: StateNode[] = [];
  // The list grows as it is read.
  for (const item of objects) nodes.push(nodeOf(item));
  const outside = objects.flatMap((item, node) => {
    const place = findOutside(item);
    return place ? { ...place, node } : [];
  });
  return { root, nodes, ...(outside.length > 0 && { outside }) };
}

function nodeOfContents(
  item: object,
  { prototype, keys, values, items }: Contents,
  wanted: readonly PropertyKey[] | undefined,
  part: (item: unknown) => Part,
): StateNode {
  if (Array.isArray(item)) {
    const holes = [...items.keys()].filter((i) => !(i in items));
    return { is: 'array', items: Array.from(items, part), ...(holes.length > 0 && { holes }) };
  }
  if (item instanceof Set) return { is: 'set', items: items.map(part) };
  if (item instanceof Map)
    return {
      is: 'map',
      items: Array.from({ length: items.length / 2 }, (_, i) => [part(items[2 * i]), part(items[2 * i + 1])]),
    };
  if (item instanceof Date) return { is: 'date', ms: part(items[0]) };
  if (item instanceof RegExp) return { is: 'regexp', source: item.source, flags: item.flags };
  // A state's own class comes with the new set-up.
  const className = wanted || isBuiltIn(prototype) ? undefined : classOfPrototype(prototype!)?.name;
  const isWanted = wanted && new Set(wanted);
  return {
    is: 'object',
    ...(className !== undefined && { className }),
    fields: keys.flatMap((key, i) =>
      typeof key === 'string' && (isWanted?.has(key) ?? true) ? [[key, part(values[i])]] : [],
    ),
  };
}

/** Makes the state, and gives it with the object of each node. `findClass` gives a class's prototype by its name. */
export function reviveState(
  { root, nodes }: StateData,
  owner: string,
  registry: Registry,
  findClass: (name: string) => object | undefined,
): { root: unknown; objects: unknown[] } {
  const made: unknown[] = [];
  const value = (part: Part): unknown => {
    if (typeof part !== 'object' || part === null) return part;
    if ('node' in part) return (made[part.node] ??= create(nodes[part.node]));
    return 'unit' in part ? registry.units[part.unit] : 'bigint' in part ? BigInt(part.bigint) : SPECIALS[part.special];
  };
  const create = (node: StateNode): unknown => {
    switch (node.is) {
      case 'array':
        return [];
      case 'set':
        return new Set();
      case 'map':
        return new Map();
      case 'date':
        return new Date(value(node.ms) as number);
      case 'regexp':
        return new RegExp(node.source, node.flags);
      case 'event':
        return new UnitEvent(node.seconds, node.info);
      case 'buffer':
        return Uint8Array.from(node.bytes).buffer;
      case 'view':
        return new VIEWS[node.type as 'Uint8Array'](value(node.buffer) as ArrayBuffer, node.offset, node.length);
      case 'object': {
        const prototype = node.className === undefined ? Object.prototype : findClass(node.className);
        if (prototype) return Object.create(prototype);
        throw new ThalwegError(
          'bad-state',
          `The stored state of ${owner} holds a ${node.className}, and its set-up makes none from which to take the methods. ` +
            `Have its state start with a ${node.className}, or call sim.reset().`,
        );
      }
    }
  };
  nodes.forEach((node, i) => {
    const target = value({ node: i });
    if (node.is === 'array') for (const item of node.items) (target as unknown[]).push(value(item));
    if (node.is === 'array') for (const hole of node.holes ?? []) delete (target as unknown[])[hole];
    if (node.is === 'set') for (const item of node.items) (target as Set<unknown>).add(value(item));
    if (node.is === 'map')
      for (const [key, item] of node.items) (target as Map<unknown, unknown>).set(value(key), value(item));
    if (node.is !== 'object') return;
    for (const [key, item] of node.fields) Object.defineProperty(target, key, plainProperty(value(item)));
  });
  return { root: value(root), objects: made };
}
