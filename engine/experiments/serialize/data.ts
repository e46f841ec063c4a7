import { host } from '../../host/index.js';
import type { BuiltInType } from '../../host/serialization.js';
import type { NodeBody, Encoded } from './nodes.js';

/** The prototype that each kind of node has unless it says otherwise. */
export const DEFAULT_PROTOTYPES: Partial<Record<NodeBody['kind'], object>> = {
  object: Object.prototype,
  error: Error.prototype,
  array: Array.prototype,
  set: Set.prototype,
  map: Map.prototype,
  date: Date.prototype,
  regexp: RegExp.prototype,
  number: Number.prototype,
};

/** What an object holds apart from its properties. */
export function bodyOf(item: object, encode: (value: unknown, label: string | number) => Encoded): NodeBody {
  if (Array.isArray(item)) {
    // An array with holes is sent as a list of properties.
    const dense = item.length === 0 || Object.keys(item)[item.length - 1] === String(item.length - 1);
    return { kind: 'array', length: item.length, items: dense ? Array.from(item, encode) : [] };
  }
  switch (host.builtInTypeOf(item)) {
    case 'Set':
      return { kind: 'set', items: Array.from(item as Set<unknown>, encode) };
    case 'Map':
      return {
        kind: 'map',
        items: Array.from(item as Map<unknown, unknown>, ([k, v], i) => [encode(k, i), encode(v, i)]),
      };
    case 'Date':
      return { kind: 'date', ms: (item as Date).getTime() };
    case 'RegExp':
      return { kind: 'regexp', source: (item as RegExp).source, flags: (item as RegExp).flags };
    case 'Number':
      return { kind: 'number', value: Number.prototype.valueOf.call(item) };
    case 'Error':
      return { kind: 'error' };
    case 'ArrayBuffer':
      return { kind: 'buffer', bytes: new Uint8Array((item as ArrayBuffer).slice(0)) };
    case 'Buffer':
      // A small Buffer shares its memory with unrelated ones, so only its own bytes are copied.
      return { kind: 'bytes', bytes: Uint8Array.from(item as Uint8Array) };
  }
  if (item instanceof URL) return { kind: 'url', href: item.href };
  if (!ArrayBuffer.isView(item)) return { kind: 'object' };
  const { buffer, byteOffset, length = item.byteLength, [Symbol.toStringTag]: type } = item as Uint8Array;
  return { kind: 'view', type, buffer: encode(buffer, 'buffer'), byteOffset, length };
}

const UNREADABLE_TYPES: Partial<Record<BuiltInType, string>> = {
  Promise: 'a promise (is an await missing?)',
  Generator: 'a generator that has been started',
  SharedArrayBuffer: 'shared memory',
  External: 'a resource of this process',
};

/** Names an object whose content cannot be read; undefined for any other. */
export function describeUnreadable(item: object): string | undefined {
  if (host.isProxy(item)) return 'a Proxy';
  if (item === globalThis) return 'the global object';
  const type = host.builtInTypeOf(item);
  return type && UNREADABLE_TYPES[type];
}
