import { ThalwegError } from '../errors.js';
import { host } from '../host/index.js';
import { count } from '../message-text.js';
import type { World } from './world.js';

const BYTES_PER_VALUE = 8;
/** Below this the machine is not asked, since asking costs more than a short call of `step`. */
const SMALL = 1e8;

/** Refuses steps whose values could not fit in the machine's memory, before any of them is run. */
export function ensureEnoughMemory({ runners, clock, store, landscape }: World, steps: number): void {
  let values = 0;
  for (const { creators, period } of runners) {
    for (const { column, declared } of creators) {
      if (!declared.sparse) values += (column!.classInfo.units.length * clock.deltaT) / period;
    }
  }
  // With `keep`, as many steps again stay in memory for a rewind.
  const bytes = BYTES_PER_VALUE * values * Math.min(steps, 2 * store.keep);
  if (bytes < SMALL || bytes < host.memory()) return;
  const size = (amount: number): string => `${Number((amount / 1e9).toPrecision(3))} GB`;
  // Checkpoints and part-filled blocks hold on to more than the kept steps.
  const keep = Math.max(1, Math.floor(host.memory() / (4 * BYTES_PER_VALUE * values)));
  throw new ThalwegError(
    'too-large',
    `The history of ${count(steps, 'step')} on ${count(landscape.ordered().length, 'unit')} would take ${size(bytes)}, and this ` +
      `machine has ${size(host.memory())}. Make the simulation with keep: ${Number(keep.toPrecision(1))} or less, so that it holds only the latest steps.`,
  );
}
