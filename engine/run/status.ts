// What a reader of some results must know about the run that gave them. It is a copy, so it keeps no simulation alive.
import type { Clock } from '../time/clock.js';
import type { Series } from '../values.js';
import { watchSeries } from '../variables/series-listener.js';
import type { Message } from './messages.js';
import { readRun, type Change } from './reader.js';
import { simulationOf, type Simulation } from './simulation.js';

/** A run as it stood at one moment. */
export interface RunStatus {
  readonly name: string;
  readonly clock: Clock;
  readonly stepsDone: number;
  readonly changes: readonly Change[];
  readonly doubts: readonly Message[];
  readonly keep: number;
  /** The last time whose values `keep` has dropped; -1 if it has dropped none. */
  readonly droppedThrough: number;
  /** True in a member of an experiment. */
  readonly isMember: boolean;
  /** The same object for a simulation and all its forks. */
  readonly family: object;
}

const families = new WeakMap<object, object>();

export function runStatus(sim: Simulation): RunStatus {
  const run = readRun(sim);
  const { clock, store, settings, landscape } = run;
  if (!families.has(landscape.registry)) families.set(landscape.registry, {});
  // Only a member is reseeded, from the time at which it branches off. What changes from then on is what it varies.
  const branchesAt = settings.reseeded?.after ?? Infinity;
  return {
    name: sim.name,
    clock,
    stepsDone: sim.stepsDone,
    changes: run.changes().filter(({ stepsDone }) => stepsDone > 0 && clock.timeAfter(stepsDone) < branchesAt),
    doubts: run.doubts(),
    keep: settings.keep,
    droppedThrough: store.droppedThrough,
    isMember: settings.reseeded !== undefined,
    family: families.get(landscape.registry)!,
  };
}

/** By a series' lists, so that `{ ...series, values: scaled }` is still known. */
const origins = new WeakMap<object, RunStatus>();

/** The run that a series was taken from, as it stood then. Undefined for any other series. */
export function originOf({ times, values }: Series<unknown>): RunStatus | undefined {
  return origins.get(times) ?? origins.get(values);
}

export function setOrigin<S extends Series<unknown>>(series: S, origin: RunStatus | undefined): S {
  if (origin) origins.set(series.times, origin).set(series.values, origin);
  return series;
}

watchSeries((series, unit) => {
  const sim = simulationOf(unit);
  // A function that reads a series in a hook is computing the results, and not showing them.
  if (sim && !readRun(sim).landscape.author) setOrigin(series, runStatus(sim));
});
