import { host } from '../../host/index.js';
import type { BuiltInType } from '../../host/serialization.js';
import type { Body, Part } from './nodes.js';

/** The prototype that each kind of node has unless it says otherwise. */
export const USUAL: Partial<Record<Body['is'], object>> = {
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
export function bodyOf(item: object, part: (value: unknown, label: string | number) => Part): Body {
  if (Array.isArray(item)) {
    // One with holes travels by its properties.
    const dense = item.length === 0 || Object.keys(item)[item.length - 1] === String(item.length - 1);
    return { is: 'array', length: item.length, items: dense ? Array.from(item, part) : [] };
  }
  switch (host.builtInTypeOf(item)) {
    case 'Set':
      return { is: 'set', items: Array.from(item as Set<unknown>, part) };
    case 'Map':
      return { is: 'map', items: Array.from(item as Map<unknown, unknown>, ([k, v], i) => [part(k, i), part(v, i)]) };
    case 'Date':
      return { is: 'date', ms: (item as Date).getTime() };
    case 'RegExp':
      return { is: 'regexp', source: (item as RegExp).source, flags: (item as RegExp).flags };
    case 'Number':
      return { is: 'number', value: Number.prototype.valueOf.call(item) };
    case 'Error':
      return { is: 'error' };
    case 'ArrayBuffer':
      return { is: 'buffer', bytes: new Uint8Array((item as ArrayBuffer).slice(0)) };
    case 'Buffer':
      // A small Buffer shares its memory with unrelated ones, so only its own bytes are copied.
      return { is: 'bytes', bytes: Uint8Array.from(item as Uint8Array) };
  }
  if (item instanceof URL) return { is: 'url', href: item.href };
  if (!ArrayBuffer.isView(item)) return { is: 'object' };
  const { buffer, byteOffset, length = item.byteLength, [Symbol.toStringTag]: type } = item as Uint8Array;
  return { is: 'view', type, buffer: part(buffer, 'buffer'), at: byteOffset, length };
}

const UNREADABLE_TYPES: Partial<Record<BuiltInType, string>> = {
  Promise: 'a promise (is an await missing?)',
  Generator: 'a generator that has been started',
  SharedArrayBuffer: 'shared memory',
  External: 'a resource of this process',
};

/** Names an object whose content cannot be read; undefined for any other. */
export function opaqueKind(item: object): string | undefined {
  if (host.isProxy(item)) return 'a Proxy';
  if (item === globalThis) return 'the global object';
  const type = host.builtInTypeOf(item);
  return type && UNREADABLE_TYPES[type];
}
