import { ThalwegError } from '../../errors.js';
import { LandscapeEditor } from '../../landscape/editor.js';
import { UnitEvent, type EventInfo } from '../../landscape/events.js';
import type { Registry } from '../../landscape/registry.js';
import { Unit } from '../../landscape/unit.js';
import { Handle } from '../../model/handle.js';

/** A part of a state: itself if JSON can hold it, else a position in the list of nodes, or the spelling of a value. */
export type Part =
  null | boolean | string | number | { node: number } | { unit: number } | { special: string } | { bigint: string };

/** An object of a state. */
export type StateNode =
  | { is: 'object'; className?: string; fields: [string, Part][] }
  | { is: 'array' | 'set'; items: Part[] }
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

/** Throws if the state holds code: a function, a handle or a simulation. */
export function captureState(state: unknown, owner: string): StateData {
  const objects: object[] = [];
  const positions = new Map<object, number>();
  const part = (item: unknown): Part => {
    if (item === null || typeof item === 'boolean' || typeof item === 'string') return item;
    if (typeof item === 'number' && Number.isFinite(item) && !Object.is(item, -0)) return item;
    if (typeof item === 'number' || item === undefined) return { special: item === 0 ? '-0' : String(item) };
    if (typeof item === 'bigint') return { bigint: String(item) };
    if (item instanceof Unit) return { unit: item.serial };
    if (typeof item !== 'object' || item instanceof Handle || item instanceof LandscapeEditor) {
      const what = typeof item !== 'object' ? `a ${typeof item}` : item instanceof Handle ? 'a handle' : 'a simulation';
      throw new ThalwegError(
        'bad-state',
        `The state of ${owner} holds ${what} among what the run changes, and that cannot be stored. Keep only data there.`,
      );
    }
    if (!positions.has(item)) positions.set(item, objects.push(item) - 1);
    return { node: positions.get(item)! };
  };
  const root = part(state);
  const nodes: StateNode[] = [];
  // The list grows as it is read.
  for (const item of objects) nodes.push(nodeOf(item, part));
  return { root, nodes };
}

function nodeOf(item: object, part: (item: unknown) => Part): StateNode {
  if (Array.isArray(item) || item instanceof Set)
    return { is: Array.isArray(item) ? 'array' : 'set', items: Array.from(item, part) };
  if (item instanceof Map) return { is: 'map', items: Array.from(item, ([key, value]) => [part(key), part(value)]) };
  if (item instanceof Date) return { is: 'date', ms: part(item.getTime()) };
  if (item instanceof RegExp) return { is: 'regexp', source: item.source, flags: item.flags };
  if (item instanceof UnitEvent) return { is: 'event', seconds: item.seconds, info: item.info };
  if (item instanceof ArrayBuffer) return { is: 'buffer', bytes: new Uint8Array(item.slice(0)) };
  if (ArrayBuffer.isView(item)) {
    const type = (item as Uint8Array)[Symbol.toStringTag];
    return {
      is: 'view',
      type,
      buffer: part(item.buffer),
      offset: item.byteOffset,
      length: (item as Uint8Array).length ?? item.byteLength,
    };
  }
  const className = classOf(item);
  return {
    is: 'object',
    ...(className !== undefined && { className }),
    fields: Object.entries(item).map(([key, value]) => [key, part(value)]),
  };
}

/** `findClass` gives the prototype of a class by its name. */
export function reviveState(
  { root, nodes }: StateData,
  owner: string,
  registry: Registry,
  findClass: (name: string) => object | undefined,
): unknown {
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
    if (node.is === 'set') for (const item of node.items) (target as Set<unknown>).add(value(item));
    if (node.is === 'map')
      for (const [key, item] of node.items) (target as Map<unknown, unknown>).set(value(key), value(item));
    if (node.is !== 'object') return;
    for (const [key, item] of node.fields)
      Object.defineProperty(target, key, { value: value(item), writable: true, enumerable: true, configurable: true });
  });
  return value(root);
}

/** The prototypes of the class instances anywhere in a state, by name. */
export function classesIn(state: unknown): Map<string, object> {
  const classes = new Map<string, object>();
  const seen = new Set([state]);
  for (const item of seen) {
    if (typeof item !== 'object' || item === null || ArrayBuffer.isView(item)) continue;
    if (item instanceof Unit || item instanceof Handle || item instanceof LandscapeEditor) continue;
    const name = classOf(item);
    if (name !== undefined) classes.set(name, Object.getPrototypeOf(item) as object);
    for (const inner of item instanceof Map || item instanceof Set ? [...item.entries()].flat() : Object.values(item))
      seen.add(inner);
  }
  return classes;
}

function classOf(item: object): string | undefined {
  const prototype = Object.getPrototypeOf(item) as object | null;
  return prototype === null || prototype === Object.prototype ? undefined : prototype.constructor.name;
}
