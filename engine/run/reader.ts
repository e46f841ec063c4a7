// How the views and the kernel see a simulation: they read it and listen to it, and change nothing.
import type { Landscape } from '../landscape/landscape.js';
import type { Model } from '../model/model.js';
import type { Clock } from '../time/clock.js';
import type { Store } from '../variables/store.js';
import { noticeChanges } from './activity.js';
import { earliestStop } from './history/rewind.js';
import type { Mark } from './history/run-history.js';
import type { Message } from './messages.js';
import { pendingChanges } from './setup/changes.js';
import type { Simulation } from './simulation.js';
import { nextRunner } from './stepping.js';
import { isDoubt } from './warnings.js';
import type { Listener, Settings, World } from './world.js';

export type { Listener, Mark };

/** A change of the model or the landscape that was made after the run had begun. */
export interface Change {
  /** The steps that were computed before it. */
  readonly stepsDone: number;
  /** What changed, as in "reservoir given other parameters". */
  readonly text: string;
}

/** A live, read-only view of a simulation's run. */
export interface RunReader {
  readonly clock: Clock;
  readonly settings: Settings;
  readonly landscape: Landscape;
  readonly store: Store;
  readonly model: Model;
  readonly messages: readonly Message[];
  /** True while a step is half done. */
  readonly stepOpen: boolean;
  /** The function that comes next in a half-done step. */
  readonly nextFunctionId: string | undefined;
  /** The error that stopped the last call. */
  readonly failure: unknown;
  /** Milliseconds by function id, from a sample of the steps: good for shares, not for totals. */
  readonly timings: ReadonlyMap<string, number>;
  /** The fewest steps done to which a rewind can lead. */
  readonly earliestStop: number;
  /** The breakpoints that were reached and the changes that were run on from, oldest first. */
  readonly marks: readonly Mark[];
  /** The changes since step 0, oldest first. No step has been computed with one whose `stepsDone` is the run's own. */
  changes(): Change[];
  /** The warnings which say that the results may not be those of a straight run. */
  doubts(): Message[];
  /** Adds a listener, and gives the way to remove it. */
  subscribe(listener: Listener): () => void;
}

const readers = new WeakMap<World, RunReader>();

export function readRun(sim: Simulation): RunReader {
  const { world } = sim;
  if (!readers.has(world)) readers.set(world, readerOf(world));
  return readers.get(world)!;
}

function readerOf(world: World): RunReader {
  const { clock, settings, landscape, store, timings } = world;
  return {
    ...{ clock, settings, landscape, store, timings },
    get model() {
      return world.model;
    },
    get messages() {
      return world.messages.list;
    },
    get stepOpen() {
      return world.stepOpen;
    },
    get nextFunctionId() {
      return world.stepOpen ? nextRunner(world)?.id : undefined;
    },
    get failure() {
      return world.failure;
    },
    get earliestStop() {
      return earliestStop(world);
    },
    get marks() {
      return world.history.past.marks;
    },
    changes() {
      const { stepsDone, history } = world;
      if (stepsDone > 0) noticeChanges(world);
      const text = pendingChanges(world);
      return [...history.past.marks.filter(({ kind }) => kind === 'edit'), ...(text ? [{ stepsDone, text }] : [])];
    },
    doubts: () => world.messages.coded.filter(isDoubt),
    subscribe: (listener) => world.subscribe(listener),
  };
}
