import type { Numbers, Times } from '../stored/common.js';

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

/** Enough digits to tell values apart, also where they vary little around a large level. */
export function digitsFor(low: number, high: number): number {
  const level = Math.max(Math.abs(low), Math.abs(high));
  const extra = high > low ? Math.floor(Math.log10(level / (high - low))) : 0;
  return Math.min(15, Math.max(6 + Math.max(0, extra), Math.ceil(Math.log10(level + 1))));
}
