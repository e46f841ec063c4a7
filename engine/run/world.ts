import type { Landscape } from '../landscape/landscape.js';
import type { Diagnostic } from '../model/checks.js';
import type { RunEnvironment } from '../model/context.js';
import { EMPTY_MODEL, type Model } from '../model/model.js';
import type { Signature } from '../model/signature.js';
import type { Clock } from '../time/clock.js';
import { Store } from '../variables/store.js';
import { BreakpointList } from './breakpoint-list.js';
import type { LoadedMemory } from './capture/memory.js';
import { Family } from './history/family.js';
import { RunHistory } from './history/run-history.js';
import { Messages } from './messages.js';
import type { OutsideRecord } from './outside/record.js';
import type { Runner } from './runner.js';
import type { Draft } from './setup/draft.js';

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
  /** True in a replay, which prints nothing and writes no file. */
  readonly isReplay?: boolean;
}

/** All that the user has defined, at one moment. The functions are set up again when it changes. */
export interface Definition {
  readonly model: Model;
  /** How many times the user has edited the landscape. */
  readonly userEdits: number;
  /** The outside variables of each function, and the watcher's version when they were recorded. */
  readonly outside: ReadonlyMap<Signature, OutsideRecord>;
  readonly outsideVersion: number;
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

/** Where a run stands. A fork takes a copy of the whole, so a new field needs no mention there. */
interface Position {
  model: Model;
  /** What the runners were last set up for. */
  setUpFor: Definition | undefined;
  /** In a loaded simulation: the memories that wait for their functions to be set up. */
  loaded: ReadonlyMap<string, LoadedMemory>;
  stepsDone: number;
  stepOpen: boolean;
  finalized: boolean;
  settledRank: number;
  freelyScheduled: boolean;
}

const NOTHING_LOADED: Position['loaded'] = new Map();
let made = 0;
const worlds = new WeakMap<Landscape, World>();

/** One simulation. The stages that act on it are plain functions, and change it only through these methods and parts. */
export class World {
  readonly clock: Clock;
  readonly store: Store;
  readonly messages: Messages;
  readonly history: RunHistory;
  readonly breakpoints: BreakpointList;
  /** Milliseconds by function id, from a sample of the steps: good for shares, not for totals. */
  readonly timings = new Map<string, number>();
  /** Rises with each world that is made. */
  readonly serial = ++made;
  /** The error that stopped the last call, until the next one. */
  failure: unknown = undefined;
  /** No function before this place in the model is due at the present time. It only spares a search. */
  firstDue = 0;

  readonly #position: Position;
  #runners: readonly Runner[] = [];
  #draft: Draft | undefined = undefined;
  #listeners: readonly Listener[] = [];

  /** With a `parent`, it starts where that one stands. Its store and runners are then for the caller to fill. */
  constructor(
    readonly settings: Settings,
    readonly landscape: Landscape,
    readonly family = new Family(),
    parent?: World,
  ) {
    this.clock = settings.clock;
    this.store = new Store(this.clock, landscape, settings.keep);
    this.messages = parent?.messages.copy() ?? new Messages();
    this.history = parent?.history.copy() ?? new RunHistory();
    this.breakpoints = parent?.breakpoints.copy() ?? new BreakpointList();
    this.#position = parent
      ? { ...parent.#position }
      : {
          ...{ model: EMPTY_MODEL, setUpFor: undefined, loaded: NOTHING_LOADED },
          ...{ stepsDone: 0, stepOpen: false, finalized: false, settledRank: 0, freelyScheduled: false },
        };
    family.root ??= new WeakRef(this);
    worlds.set(landscape, this);
  }

  /** This world or, while a fork or a replay of it runs its functions, that one: closures must follow the run. */
  get acting(): World {
    const { running } = this.landscape.registry;
    return running && running !== this.landscape ? worlds.get(running)! : this;
  }

  get model(): Model {
    return this.#position.model;
  }

  get setUpFor(): Definition | undefined {
    return this.#position.setUpFor;
  }

  get loaded(): ReadonlyMap<string, LoadedMemory> {
    return this.#position.loaded;
  }

  get stepsDone(): number {
    return this.#position.stepsDone;
  }

  /** True from the start of a step until it is whole. */
  get stepOpen(): boolean {
    return this.#position.stepOpen;
  }

  get finalized(): boolean {
    return this.#position.finalized;
  }

  /** Units of a higher rank were added at the present time, and need no value yet. */
  get settledRank(): number {
    return this.#position.settledRank;
  }

  /** Whether any function has called `nextRun`; until then, the schedule follows from the periods. */
  get freelyScheduled(): boolean {
    return this.#position.freelyScheduled;
  }

  /** The functions as they were last set up. */
  get runners(): readonly Runner[] {
    return this.#runners;
  }

  /** A set-up that has been checked and not yet started. */
  get draft(): Draft | undefined {
    return this.#draft;
  }

  get listeners(): readonly Listener[] {
    return this.#listeners;
  }

  /** Orders what functions do: the set-up before a step has an even tick, and the step the next odd one. */
  get tick(): number {
    return 2 * this.stepsDone + Number(this.stepOpen);
  }

  /** The number of the last whole step. */
  get latestStep(): number | undefined {
    return this.stepsDone > 0 ? this.stepsDone - 1 + this.clock.firstStep : undefined;
  }

  /** The time that set-up hooks see: the start, or the last whole step. */
  get setUpTime(): number {
    return (this.latestStep ?? 0) * this.clock.deltaT;
  }

  /** The last time that has left the buffer once so many steps are done; -1 if none has. */
  droppedAfter(stepsDone: number): number {
    const beyond = stepsDone - this.settings.keep;
    // Under the 2.x rule the first step also covers step 0, which is the first to go.
    return beyond === 0 ? this.clock.firstStep - 1 : this.clock.timeAfter(beyond);
  }

  /** Whether the user has changed nothing since a definition was taken. */
  isDefinedBy(definition: Definition | undefined): boolean {
    return (
      definition?.model === this.model &&
      definition.userEdits === this.landscape.userEdits &&
      definition.outsideVersion === this.family.outside.version
    );
  }

  /** Adds a listener, in the place of an earlier one if that is given, and gives the way to remove it. */
  subscribe(listener: Listener, earlier?: Listener): () => void {
    const at = this.#listeners.indexOf(earlier!);
    this.#listeners = at < 0 ? [...this.#listeners, listener] : this.#listeners.with(at, listener);
    return () => void (this.#listeners = this.#listeners.filter((each) => each !== listener));
  }

  /** Replaces the model. The change is set up at the next check or step. */
  setModel(model: Model): void {
    this.#position.model = model;
  }

  setLoaded(loaded = NOTHING_LOADED): void {
    this.#position.loaded = loaded;
  }

  setDraft(draft: Draft | undefined): void {
    this.#draft = draft;
  }

  setRunners(runners: readonly Runner[], setUpFor: Definition | undefined): void {
    this.#runners = runners;
    this.#position.setUpFor = setUpFor;
    this.firstDue = 0;
  }

  setFreelyScheduled(isFree: boolean): void {
    this.#position.freelyScheduled = isFree;
  }

  /** From now on, all the units that are there need their values. */
  settleUnits(): void {
    this.#position.settledRank = this.landscape.lastRank;
  }

  openStep(): void {
    this.#position.stepOpen = true;
  }

  /** Ends the open step, with so many steps done. */
  closeStep(stepsDone: number, finalized = false): void {
    const position = this.#position;
    position.stepsDone = stepsDone;
    position.finalized = finalized;
    position.stepOpen = false;
  }

  /** Begins to go back. The step stays open until that is done, so that an interrupt leads to another try. */
  reopenAt(stepsDone: number): void {
    const position = this.#position;
    position.stepOpen = true;
    position.stepsDone = stepsDone;
    position.finalized = false;
  }
}
