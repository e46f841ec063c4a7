import { textOf } from '../../code/source.js';
import type { Signature } from '../../model/signature.js';
import { periodOf, type Memory, type Runner } from '../runner.js';
import type { World } from '../world.js';

/** When a function runs first, from `earliest` on: at the time that it has asked for, or else by its period. */
export function firstDue({ period }: Runner, earliest: number, request?: number): number {
  return request === undefined ? Math.ceil(earliest / period) * period : Math.max(request, earliest);
}

/** Whether a function that takes another's place should wait for the time that the old one asked for. */
export function keepsSchedule(world: World, old: Pick<Memory, 'signature' | 'ranAt'>, now: Signature): boolean {
  if (!world.freelyScheduled || old.ranAt < 0 || periodOf(world, old.signature) !== periodOf(world, now)) return false;
  const helpers = [...world.family.outside.useOf(now).latest.contents.keys()];
  const code = [...Object.values(now.hooks), ...helpers].filter((each) => typeof each === 'function');
  return code.some((each) => textOf(each).includes('nextRun'));
}
