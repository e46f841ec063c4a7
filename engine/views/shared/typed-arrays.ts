// Typed arrays inside JSON, in both directions. `Packed` in stored/map.ts describes the format.
import type { Packed } from '../stored/map.js';

export { fromBase64 } from '../../bytes.js';

export type TypedArray = Uint8Array | Int32Array | Float32Array | Float64Array;

export const ARRAY_TYPES = { u8: Uint8Array, i32: Int32Array, f32: Float32Array, f64: Float64Array };

const typeOf = (array: TypedArray): Packed['array'] =>
  (Object.keys(ARRAY_TYPES) as Packed['array'][]).find((type) => array instanceof ARRAY_TYPES[type])!;

/** A copy of some JSON in which `replace` has changed the objects for which it gives something. */
function replaceObjects(value: unknown, replace: (object: object) => unknown): unknown {
  if (typeof value !== 'object' || value === null) return value;
  if (Array.isArray(value)) return value.map((item) => replaceObjects(item, replace));
  return (
    replace(value) ??
    Object.fromEntries(Object.entries(value).map(([key, item]) => [key, replaceObjects(item, replace)]))
  );
}

/** Replaces each typed array in a value with its `Packed` form. */
export function packArrays(value: unknown, pack: (array: TypedArray) => Partial<Packed>): unknown {
  return replaceObjects(value, (object) => {
    if (!ArrayBuffer.isView(object)) return undefined;
    const array = object as TypedArray;
    return { array: typeOf(array), length: array.length, ...pack(array) };
  });
}

/** The reverse of `packArrays`. */
export function unpackArrays(value: unknown, unpack: (packed: Packed) => TypedArray): unknown {
  return replaceObjects(value, (object) =>
    'array' in object && ('buffer' in object || 'deflated' in object) ? unpack(object as Packed) : undefined,
  );
}

/** The first byte of every item, then the second of every item, and so on. This compresses far better. */
export function shuffleBytes(array: TypedArray): Uint8Array {
  const items = array instanceof Int32Array ? array.map((item, i) => (i > 0 ? item - array[i - 1] : item)) : array;
  const bytes = new Uint8Array(items.buffer, items.byteOffset, items.byteLength);
  const { length, BYTES_PER_ELEMENT: width } = items;
  const shuffled = new Uint8Array(bytes.length);
  for (let byte = 0; byte < width; byte++) {
    for (let i = 0; i < length; i++) shuffled[byte * length + i] = bytes[i * width + byte];
  }
  return shuffled;
}

/** The reverse of `shuffleBytes`: fills `array`. */
export function unshuffleBytes(shuffled: Uint8Array, array: TypedArray): void {
  const { length, BYTES_PER_ELEMENT: width } = array;
  const bytes = new Uint8Array(array.buffer, array.byteOffset, array.byteLength);
  for (let byte = 0; byte < width; byte++) {
    for (let i = 0; i < length; i++) bytes[i * width + byte] = shuffled[byte * length + i];
  }
  if (array instanceof Int32Array) for (let i = 1; i < length; i++) array[i] += array[i - 1];
}
