import type { Landscape } from '../landscape/landscape.js';
import type { Diagnostic } from '../model/checks.js';
import type { RunEnvironment } from '../model/context.js';
import { EMPTY_MODEL, type Model } from '../model/model.js';
import type { Clock } from '../time/clock.js';
import type { Column } from '../variables/column.js';
import { Store } from '../variables/store.js';
import type { Resumable } from './capture/memory.js';
import type { Watch } from './breakpoints.js';
import { Messages } from './messages.js';
import type { Memory, Runner } from './runner.js';

/** What a 2.x dataset may impose on requests for another period: nothing, an error, or the simulation's step. */
export type Constraint = 'none' | 'dt-checked' | 'dt-forced';

/** What never changes in a simulation. */
export interface Settings {
  readonly clock: Clock;
  readonly randomSeed: number;
  /** In a replicate: the seed of the draws after a time. A replay of what came before still needs the old one. */
  readonly reseeded?: { readonly seed: number; readonly after: number };
  /** Infinity if the whole history is kept. */
  readonly keep: number;
  readonly constraint: Constraint;
  readonly environment: RunEnvironment;
  /** Log files are written only where the user has named an output folder. */
  readonly writesLogs: boolean;
}

/** The model and the user's landscape edits for which the functions were set up. */
export interface Basis {
  readonly model: Model;
  readonly userEdits: number;
}

/** What the functions remember between two steps. */
export interface Snapshot {
  readonly stepsDone: number;
  readonly basis: Basis;
  readonly memories: readonly Memory[];
}

/** All that a replay starts from. Nothing in it is ever changed. */
export interface Checkpoint extends Snapshot {
  readonly landscape: Landscape;
  readonly store: Pick<Store, 'columns' | 'time' | 'droppedThrough'>;
}

/** A set-up that has been checked and not yet started, with what it takes to drop it. */
export interface Draft extends Basis {
  runners: Runner[];
  diagnostics: Diagnostic[];
  /** What a hook threw, if one did. */
  failure?: unknown;
  readonly before: { readonly edits: number; readonly messages: number; readonly columns: Column[] };
}

/** Follows a run from outside, without changing it. Replays do not reach it. */
export interface Listener {
  check?(): Diagnostic[];
  /** Before the first step. */
  started?(): void;
  /** After all the functions due at a time have run. The step may still be taken back. */
  passed?(time: number): void;
  /** After a whole step. */
  stepped?(): void;
  /** Before everything after a time is forgotten. */
  goingBack?(time: number): void;
  finished?(): void;
  /** When control returns to the user. */
  paused?(): void;
}

/** Something that happened between two steps, for a timeline. */
export interface Mark {
  readonly kind: 'breakpoint' | 'edit';
  readonly stepsDone: number;
  readonly text: string;
}

const worlds = new WeakMap<Landscape, World>();

/** The whole state of one simulation. The stages that act on it are plain functions, in the files around this one. */
export class World {
  readonly clock: Clock;
  readonly store: Store;
  model: Model = EMPTY_MODEL;
  messages = new Messages();
  listeners: Listener[] = [];

  /** The functions as they were last set up, and what for. */
  runners: Runner[] = [];
  basis: Basis | undefined = undefined;
  draft: Draft | undefined = undefined;

  stepsDone = 0;
  /** True from the start of a step until it is whole. */
  stepOpen = false;
  finalized = false;
  /** Units of a higher rank were added at the present time, and need no value yet. */
  settledRank = 0;
  /** The error that stopped the last run, until a step succeeds or the user goes back. */
  failure: unknown = undefined;

  name = 'simulation';
  watches: readonly Watch[] = [];
  lastWatch = 0;
  marks: readonly Mark[] = [];
  /** Milliseconds by function id, from a sample of the steps: good for shares, not for totals. */
  readonly timings = new Map<string, number>();

  /** The fewest steps done that `keep` has ever allowed; a rewind does not bring older ones within reach. */
  earliest = 0;
  /** In a revived simulation: the steps that it came with, and the memories that wait for their functions to start. */
  revivedAt = 0;
  resumable: ReadonlyMap<string, Resumable> = new Map();
  checkpoints: Checkpoint[] = [];
  /** The functions' memory before the latest step, where it is cheap enough to copy each time. */
  recent: Snapshot | undefined = undefined;
  savesEachStep = true;
  /** The fewest steps between checkpoints, which each copy of the functions' memory sets anew. */
  leastGap = 32;
  /** True while the runners remember steps that have been taken back. */
  memoryIsAhead = false;
  /** Whether any function has called `nextRun`; until then, the schedule follows from the periods. */
  freelyScheduled = false;
  /** In a replay, which prints and writes nothing: the world whose past it repeats. */
  original: World | undefined = undefined;

  constructor(
    readonly settings: Settings,
    readonly landscape: Landscape,
  ) {
    this.clock = settings.clock;
    this.store = new Store(this.clock, landscape, settings.keep);
    worlds.set(landscape, this);
  }

  /** This world or, while a fork or a replay of it runs its functions, that one: closures must follow the run. */
  get acting(): World {
    const { running } = this.landscape.registry;
    return running && running !== this.landscape ? worlds.get(running)! : this;
  }

  /** Orders what functions do: the set-up before a step has an even tick, and the step the next odd one. */
  get tick(): number {
    return 2 * this.stepsDone + Number(this.stepOpen);
  }

  /** The number of the last whole step. */
  get latestStep(): number | undefined {
    return this.stepsDone > 0 ? this.stepsDone - 1 + this.clock.firstStep : undefined;
  }

  /** The last time that has left the buffer once so many steps are done; -1 if none has. */
  droppedAfter(stepsDone: number): number {
    const beyond = stepsDone - this.settings.keep;
    // Under the 2.x rule the first step also covers step 0, which is the first to go.
    return beyond === 0 ? this.clock.firstStep - 1 : this.clock.timeAfter(beyond);
  }

  /** Adds a listener, and gives the way to remove it. */
  subscribe(listener: Listener): () => void {
    this.listeners = [...this.listeners, listener];
    return () => void (this.listeners = this.listeners.filter((each) => each !== listener));
  }

  /** Replaces the model. The change is set up at the next check or step. */
  setModel(model: Model): void {
    this.model = model;
  }

  /** Whether the user has changed nothing since `basis`. */
  standsOn(basis: Basis | undefined): boolean {
    return basis?.model === this.model && basis.userEdits === this.landscape.userEdits;
  }
}
