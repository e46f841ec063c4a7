import type { Simulation } from '../../../engine/index.js';
import { describe, ThalwegError } from '../../../engine/internal.js';
import { unitsOfClasses } from '../select.js';

export function checkStep({ latestStep }: Simulation, step: number, place: string): void {
  if (Number.isInteger(step) && step >= 0 && step <= (latestStep ?? -1)) return;
  const cure =
    latestStep === undefined ? 'No step is done yet: call sim.step() first.' : `Choose one from 0 to ${latestStep}.`;
  throw new ThalwegError('bad-step', `${place} cannot show step ${describe(step)}. ${cure}`);
}

export function flagOption(value: unknown, option: string, place: string): boolean | undefined {
  if (value === undefined || typeof value === 'boolean') return value;
  throw new ThalwegError('bad-option', `The ${option} of ${place} must be true or false, not ${describe(value)}.`);
}

/** The classes that the `unitClass` option names, or all of them. */
export function classOption(sim: Simulation, option: unknown, place: string): string[] {
  const names = [...new Set([option ?? sim.unitClasses].flat())] as string[];
  // For its error: the units of the known classes, which may be millions, are not listed.
  unitsOfClasses(
    sim,
    names.filter((name) => !sim.unitClasses.includes(name)),
    place,
  );
  return names;
}
