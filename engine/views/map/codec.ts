import { toBase64, utf8Bytes } from '../../bytes.js';
import { host } from '../../host/index.js';
import type { Payload } from '../live.js';
import { packArrays, shuffleBytes, type TypedArray } from '../shared/typed-arrays.js';

/** The most that one output may add to a notebook, in bytes, less a margin for the indentation that Jupyter adds. */
export const MAX_BYTES = 1_850_000;

/** A value as a notebook stores it. */
export const toStored = <T>(value: T): T => packArrays(value, (list) => ({ deflated: deflated(list) })) as T;

/** A value as a comm carries it. */
export function toPayload(value: unknown): Payload {
  const buffers: TypedArray[] = [];
  return { data: packArrays(value, (list) => ({ buffer: buffers.push(list) - 1 })), buffers };
}

/** About what a stored value takes in a notebook's file, where each item has an indented line. */
export function sizeOf(stored: unknown): number {
  const text = JSON.stringify(stored, null, 1);
  return utf8Bytes(text).length + 8 * text.split('\n').length;
}

/** Rounds in place to the given digits. Most bytes then become zero, which compresses well. */
export function roundForCompression(values: Float64Array, digits: number): Float64Array {
  const splitter = 2 ** Math.max(0, 52 - Math.ceil(digits * Math.log2(10))) + 1;
  for (let i = 0; i < values.length; i++) {
    // Veltkamp's splitting. Whole numbers may be counts or codes, and stay as they are.
    const large = values[i] * splitter;
    if (Number.isFinite(large) && !Number.isInteger(values[i])) values[i] = large - (large - values[i]);
  }
  return values;
}

/** Several sizes of a copy are tried before one is chosen, and this saves compressing an array again. */
const compressed = new WeakMap<TypedArray, string>();

function deflated(array: TypedArray): string {
  if (!compressed.has(array)) compressed.set(array, toBase64(host.deflate(shuffleBytes(array), 4)));
  return compressed.get(array)!;
}
