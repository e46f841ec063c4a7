import { readRun, type Simulation } from '../../engine/internal.js';
import { fingerprint } from '../../engine/variables/fingerprint.js';
import type { Store } from '../../engine/variables/store.js';
import type { Results } from './record.js';

/** Beyond this, hashing all of a run after each cell would slow down those who step through it. */
const MAX_VALUES_IN_MID_RUN = 2_000_000;

/** Undefined for a simulation that has been run or rewound since its results were hashed. */
const cache = new WeakMap<Simulation, Results | undefined>();

/** A simulation's results. Gives the same object until the simulation is run or rewound. */
export function resultsOf(sim: Simulation): Results {
  if (!cache.has(sim)) readRun(sim).subscribe({ paused: () => cache.set(sim, undefined) });
  const cached = cache.get(sim);
  const results = cached?.stepsDone === sim.stepsDone ? cached : hashResults(sim);
  cache.set(sim, results);
  return results;
}

function hashResults(sim: Simulation): Results {
  const { store, clock, settings } = readRun(sim);
  const { stepsDone } = sim;
  const width = store.columns.reduce((sum, { classInfo }) => sum + sim.unitCount(classInfo.name), 0);
  if (sim.finished || width * Math.min(stepsDone, settings.keep) <= MAX_VALUES_IN_MID_RUN)
    return { stepsDone, fingerprint: sim.fingerprint() };
  const latest: Store = Object.create(store, { droppedThrough: { value: clock.timeAfter(stepsDone - 1) } });
  return { stepsDone, fingerprint: fingerprint(latest, clock.timeAfter(stepsDone)), partial: true };
}
