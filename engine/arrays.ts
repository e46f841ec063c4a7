/** `array` if it holds `length` numbers, else a longer copy whose new cells are NaN. */
export function grownNumbers(array: Float64Array, length: number): Float64Array {
  if (array.length >= length) return array;
  const grown = new Float64Array(Math.max(length, 2 * array.length)).fill(NaN, array.length);
  grown.set(array);
  return grown;
}

/** `array` if it holds `length` integers, else a longer copy whose new cells are 0. */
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

/** A copy of `part`; or `earlier`, a copy of it that nobody changes, if `part` has not changed since. */
export function copyUnless<T extends { version: number; copy(): T }>(earlier: T | undefined, part: T): T {
  return earlier?.version === part.version ? earlier : part.copy();
}
