/** `array` if it holds `length` numbers, else a longer copy whose new slots are NaN. */
export function grownNumbers(array: Float64Array, length: number): Float64Array {
  if (array.length >= length) return array;
  const grown = new Float64Array(Math.max(length, 2 * array.length)).fill(NaN, array.length);
  grown.set(array);
  return grown;
}

/**
 * `array` lengthened to exactly `length` numbers, the new ones set to `filler`. The result may share memory with
 * `array`, which must own its whole buffer. Spare room is kept, so that growing by one at a time stays cheap.
 */
export function widenedNumbers(array: Float64Array, length: number, filler: number): Float64Array {
  if (array.length >= length) return array;
  if (array.buffer.byteLength >= length * array.BYTES_PER_ELEMENT)
    return new Float64Array(array.buffer, 0, length).fill(filler, array.length);
  const wide = new Float64Array(Math.max(length, Math.ceil(1.25 * array.length))).subarray(0, length);
  wide.set(array);
  return wide.fill(filler, array.length);
}

/** `array` if it holds `length` integers, else a longer copy whose new slots are 0. */
export function grownIntegers(array: Int32Array, length: number): Int32Array {
  if (array.length >= length) return array;
  const grown = new Int32Array(Math.max(length, 2 * array.length));
  grown.set(array);
  return grown;
}

/** The first position from `low` to `high` where `reached` is true, given that it stays true after; else `high`. */
export function firstWhere(low: number, high: number, reached: (position: number) => boolean): number {
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (reached(middle)) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** The value under `key`, made and stored first if there is none. */
export function getOrAdd<K, V>(map: Map<K, V>, key: K, make: () => V): V {
  let value = map.get(key);
  if (value === undefined) map.set(key, (value = make()));
  return value;
}

/** A copy of `part`. An `earlier` copy, which nobody may change, is reused if `part` has not changed since. */
export function copyIfChanged<T extends { version: number; copy(): T }>(earlier: T | undefined, part: T): T {
  return earlier?.version === part.version ? earlier : part.copy();
}

type ByteComparison = (a: Uint8Array, b: Uint8Array) => boolean;

let equalBytes: ByteComparison = (a, b) => {
  if (a.length !== b.length) return false;
  for (let i = 0; i < a.length; i++) if (a[i] !== b[i]) return false;
  return true;
};

/** Lets the host supply a native comparison, which is many times faster than a loop. */
export function setByteComparison(comparison: ByteComparison): void {
  equalBytes = comparison;
}

/** Whether two arrays hold exactly the same bytes. */
export function sameBytes(first: ArrayBufferView, second: ArrayBufferView): boolean {
  const a = new Uint8Array(first.buffer, first.byteOffset, first.byteLength);
  const b = new Uint8Array(second.buffer, second.byteOffset, second.byteLength);
  return equalBytes(a, b);
}

/** True only if every number is finite; false also where their sum overflows. It is the check at the end of each step. */
export function allFinite(numbers: Float64Array): boolean {
  const { length } = numbers;
  // Four independent sums let the processor add in parallel.
  let a = 0,
    b = 0,
    c = 0,
    d = 0,
    i = 0;
  for (; i + 3 < length; i += 4) {
    a += numbers[i];
    b += numbers[i + 1];
    c += numbers[i + 2];
    d += numbers[i + 3];
  }
  for (; i < length; i++) a += numbers[i];
  return Number.isFinite(a + b + c + d);
}
