import type { Unit } from '../../landscape/unit.js';
import type { Context } from '../../model/context.js';

/** Returns a depth of rain or snow, and fails if it is negative: a missing-value code such as -9999 would empty a store. */
export function checkPrecipitation(depth: number, name: string, unit: Unit, fail: Context['fail']): number {
  if (depth >= 0) return depth;
  const advice = `If that number marks a gap in a file, give it to readSeries as missing, and fill the gap.`;
  return fail(`${name} is ${depth} mm, and cannot be negative. ${advice}`, { unit });
}
