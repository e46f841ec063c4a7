// Lists of numbers as a notebook stores them. A notebook may be damaged or edited, so reading checks them.
import type { Numbers, Times } from '../stored/common.js';

const MAX_NUMBERS = 1_000_000;

/** Writes numbers in the stored form, rounded to `digits` significant digits if given. */
export function packNumbers(values: ArrayLike<number>, digits?: number): Numbers {
  const words = Array.from(values, (value) =>
    Number.isFinite(value) ? String(digits ? Number(value.toPrecision(digits)) : value) : '_',
  );
  const runs: string[] = [];
  for (let start = 0, end = 1; start < words.length; start = end++) {
    while (words[end] === words[start]) end++;
    runs.push(end - start > 1 ? `${words[start]}*${end - start}` : words[start]);
  }
  return runs.join(' ');
}

export function packTimes(times: readonly number[]): Times {
  return packNumbers(times.map((time, i) => Math.round(time) - Math.round(times[i - 1] ?? 0)));
}

/** Reads stored numbers, with NaN for the missing ones. There must be `length` of them, if that is given. */
export function unpackNumbers(packed: Numbers, length?: number): number[] {
  if (typeof packed !== 'string') throw new Error('a list of numbers is missing');
  const values: number[] = [];
  for (const run of packed === '' ? [] : packed.split(' ')) {
    const [word, repeats = '1'] = run.split('*');
    const value = word === '_' ? NaN : Number(word);
    if (!/^\d+$/.test(repeats) || word === '' || (word !== '_' && !Number.isFinite(value))) {
      throw new Error(`"${run.slice(0, 20)}" is not a number`);
    }
    if (values.length + Number(repeats) > MAX_NUMBERS) throw new Error('a list of numbers is too long');
    for (let i = Number(repeats); i > 0; i--) values.push(value);
  }
  if (length !== undefined && values.length !== length) {
    throw new Error(`a list has ${values.length} numbers instead of ${length}`);
  }
  return values;
}

/** Reads stored indices into a list of `size` items. */
export function unpackIndices(packed: Numbers, size: number, length?: number): number[] {
  const indices = unpackNumbers(packed, length);
  if (indices.every((index) => Number.isInteger(index) && index >= 0 && index < size)) return indices;
  throw new Error('a list refers to something that is not there');
}

/** Reads stored dates, as milliseconds since 1970. */
export function unpackTimes(packed: Times): number[] {
  let time = 0;
  return unpackNumbers(packed).map((gap) => (time += gap));
}

/** Enough digits to tell values apart, also where they vary little around a large level. */
export function digitsFor(low: number, high: number): number {
  const level = Math.max(Math.abs(low), Math.abs(high));
  const extra = high > low ? Math.floor(Math.log10(level / (high - low))) : 0;
  return Math.min(15, Math.max(6 + Math.max(0, extra), Math.ceil(Math.log10(level + 1))));
}
