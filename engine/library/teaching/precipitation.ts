import type { Unit } from '../../landscape/unit.js';
import type { Context } from '../../model/context.js';

/** Returns a depth of rain or snow, unless it is negative: a gauge's code for a gap would empty a store in silence. */
export function checkFallen(depth: number, name: string, unit: Unit, fail: Context['fail']): number {
  if (depth >= 0) return depth;
  const cure = `If that number marks a gap in a file, give it to readSeries as missing, and fill the gap.`;
  return fail(`${name} is ${depth} mm, and cannot be negative. ${cure}`, { unit });
}
