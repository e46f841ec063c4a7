import { types } from 'node:util';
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
  if (types.isSet(item)) return { is: 'set', items: Array.from(item, part) };
  if (types.isMap(item)) return { is: 'map', items: Array.from(item, ([k, v], i) => [part(k, i), part(v, i)]) };
  if (types.isDate(item)) return { is: 'date', ms: item.getTime() };
  if (types.isRegExp(item)) return { is: 'regexp', source: item.source, flags: item.flags };
  if (types.isNumberObject(item)) return { is: 'number', value: Number.prototype.valueOf.call(item) };
  if (types.isNativeError(item)) return { is: 'error' };
  if (item instanceof URL) return { is: 'url', href: item.href };
  if (types.isArrayBuffer(item)) return { is: 'buffer', bytes: new Uint8Array(item.slice(0)) };
  // A small Buffer is a window on memory that it shares with unrelated ones.
  if (Buffer.isBuffer(item)) return { is: 'bytes', bytes: Uint8Array.from(item) };
  if (!ArrayBuffer.isView(item)) return { is: 'object' };
  const { buffer, byteOffset, length = item.byteLength, [Symbol.toStringTag]: type } = item as Uint8Array;
  return { is: 'view', type, buffer: part(buffer, 'buffer'), at: byteOffset, length };
}

/** What an object is, if it is of a kind that holds more than can be read. */
export function opaqueKind(item: object): string | undefined {
  if (types.isProxy(item)) return 'a Proxy';
  if (types.isPromise(item)) return 'a promise (is an await missing?)';
  if (types.isGeneratorObject(item)) return 'a generator that is under way';
  if (types.isSharedArrayBuffer(item)) return 'shared memory';
  if (types.isExternal(item)) return 'a resource of this process';
  return item === globalThis ? 'the global object' : undefined;
}
