import { deflateSync } from 'node:zlib';
import type { Parcel } from '../live.js';
import type { Packed } from '../stored/map.js';

type List = Uint8Array | Int32Array | Float32Array | Float64Array;

/** The most that one output may add to a notebook, in bytes, less a margin for the indentation that Jupyter adds. */
export const MAX_BYTES = 1_850_000;

/** A value as a notebook stores it. */
export const toStored = <T>(value: T): T => replaceLists(value, (list) => ({ deflated: deflated(list) })) as T;

/** A value as a comm carries it. */
export function toParcel(value: unknown): Parcel {
  const buffers: List[] = [];
  return { data: replaceLists(value, (list) => ({ buffer: buffers.push(list) - 1 })), buffers };
}

/** About what a stored value takes in a notebook's file, where each item has an indented line. */
export function sizeOf(stored: unknown): number {
  const text = JSON.stringify(stored, null, 1);
  return Buffer.byteLength(text) + 8 * text.split('\n').length;
}

/** Rounds in place to a few more digits than are read, which leaves most bytes zero for the compression. */
export function roundOff(values: Float64Array, digits: number): Float64Array {
  const splitter = 2 ** Math.max(0, 52 - Math.ceil(digits * Math.log2(10))) + 1;
  for (let i = 0; i < values.length; i++) {
    // Veltkamp's splitting. Whole numbers may be counts or codes, and stay as they are.
    const large = values[i] * splitter;
    if (Number.isFinite(large) && !Number.isInteger(values[i])) values[i] = large - (large - values[i]);
  }
  return values;
}

function replaceLists(value: unknown, pack: (list: List) => Partial<Packed>): unknown {
  if (ArrayBuffer.isView(value))
    return { array: typeOf(value as List), length: (value as List).length, ...pack(value as List) };
  if (Array.isArray(value)) return value.map((item) => replaceLists(item, pack));
  if (typeof value !== 'object' || value === null) return value;
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, replaceLists(item, pack)]));
}

function typeOf(list: List): Packed['array'] {
  if (list instanceof Int32Array) return 'i32';
  return list instanceof Uint8Array ? 'u8' : list instanceof Float32Array ? 'f32' : 'f64';
}

/** Sizes are tried before a copy is settled on, and nothing is compressed twice. */
const known = new WeakMap<List, string>();

function deflated(list: List): string {
  if (known.has(list)) return known.get(list)!;
  const items = list instanceof Int32Array ? list.map((item, i) => (i > 0 ? item - list[i - 1] : item)) : list;
  const bytes = new Uint8Array(items.buffer, items.byteOffset, items.byteLength);
  const { length, BYTES_PER_ELEMENT: width } = items;
  const planes = new Uint8Array(bytes.length);
  for (let plane = 0; plane < width; plane++) {
    for (let i = 0; i < length; i++) planes[plane * length + i] = bytes[i * width + plane];
  }
  known.set(list, deflateSync(planes, { level: 4 }).toString('base64'));
  return known.get(list)!;
}
