import { firstWhere } from '../../arrays.js';
import type { Landscape } from '../../landscape/landscape.js';
import type { Store } from '../../variables/store.js';
import type { LoadedMemory } from '../capture/memory.js';
import type { Memory } from '../runner.js';
import type { StateRecord } from '../state/record.js';
import type { Definition } from '../world.js';

/** A function's memory at one moment, with what its state's objects held. */
export interface SavedMemory extends Readonly<Memory> {
  readonly record: StateRecord;
}

/** What the functions remember between two steps. */
export interface Snapshot {
  readonly stepsDone: number;
  readonly setUpFor: Definition;
  readonly memories: readonly SavedMemory[];
}

export type StoredValues = Pick<Store, 'columns' | 'time' | 'droppedThrough'>;

/** All that a replay starts from. Nothing in it is ever changed. */
export interface Checkpoint extends Snapshot {
  readonly landscape: Landscape;
  readonly store: StoredValues;
  /** If it was taken for a change by the user: what the steps before had left. */
  readonly beforeChange?: Snapshot;
}

/** One setting up of the functions, with what it takes to do it again. */
export interface SetUp {
  readonly stepsDone: number;
  readonly definition: Definition;
  /** As it was before the hooks ran, with the length of its journal. */
  readonly landscape: Landscape;
  readonly journalLength: number;
  /** In the first set-up of a loaded simulation: what it came with. */
  readonly loaded?: { memories: ReadonlyMap<string, LoadedMemory>; store: StoredValues; freelyScheduled: boolean };
}

/** Something that happened between two steps, for a timeline. */
export interface Mark {
  readonly kind: 'breakpoint' | 'edit';
  readonly stepsDone: number;
  readonly text: string;
}

/**
 * Checkpoints fall on multiples of one of these, at least a sixteenth of the run so far apart: a replay stays short, and
 * they stay few. The wider gaps are for a state whose copies would otherwise cost over half as much as the history.
 */
export const CHECKPOINT_GAPS = [32, 64, 128];
/** With `keep`, memory must not grow with the run, so a longer list of set-ups is given up. */
const MAX_SET_UPS_WITH_KEEP = 500;

/** A copy and a reset both go over the whole of this, and name no field. */
interface Past {
  checkpoints: Checkpoint[];
  /** Every set-up since the start; undefined once they are too many. */
  setUps: SetUp[] | undefined;
  marks: Mark[];
  /** The functions' memory before the latest step, where it is cheap enough to record each time. */
  recent: Snapshot | undefined;
  /** What the states hold for this world, while another one is using their objects. */
  parked: readonly StateRecord[] | undefined;
  /** True while the runners remember steps or hooks that have been taken back. */
  isMemoryAhead: boolean;
  /** True after a step has failed or was stopped, until the run goes on. */
  wasStepTakenBack: boolean;
  /** Whether some state has held what no record can reach. Memory then comes back by a replay from the start. */
  hasHiddenState: boolean;
  /** The fewest steps done that `keep` has ever allowed; a rewind does not bring older ones within reach. */
  earliest: number;
  /** In a loaded simulation: the steps that it came with. */
  loadedAt: number;
  savesEachStep: boolean;
  checkpointGap: number;
}

const emptyPast = (): Past => ({
  checkpoints: [],
  setUps: [],
  marks: [],
  recent: undefined,
  parked: undefined,
  isMemoryAhead: false,
  wasStepTakenBack: false,
  hasHiddenState: false,
  earliest: 0,
  loadedAt: 0,
  savesEachStep: true,
  checkpointGap: CHECKPOINT_GAPS[0],
});

/** All that a simulation keeps in order to go back. The values themselves are in the store. */
export class RunHistory {
  #past = emptyPast();

  get past(): { readonly [K in keyof Past]: Readonly<Past[K]> } {
    return this.#past;
  }

  /** The newest checkpoint from which a replay reaches so many steps done. */
  checkpointFor(stepsDone: number): Checkpoint | undefined {
    return this.#past.checkpoints[this.#countThrough(stepsDone) - 1];
  }

  checkpointAfter(stepsDone: number): Checkpoint | undefined {
    return this.#past.checkpoints[this.#countThrough(stepsDone)];
  }

  /** It takes the place of any at the same step. */
  addCheckpoint(checkpoint: Checkpoint): void {
    const { checkpoints } = this.#past;
    checkpoints[this.#countThrough(checkpoint.stepsDone - 1)] = checkpoint;
  }

  /** With `keep`: of the checkpoints before the kept steps, only the newest is still of use. */
  dropCheckpoints(isBeforeKept: (stepsDone: number) => boolean): void {
    const past = this.#past;
    while (past.checkpoints.length > 1 && isBeforeKept(past.checkpoints[1].stepsDone)) past.checkpoints.shift();
    if (past.setUps && past.setUps.length > MAX_SET_UPS_WITH_KEEP) past.setUps = undefined;
  }

  addSetUp(setUp: SetUp): void {
    this.#past.setUps?.push(setUp);
  }

  /** Takes back the set-ups of a draft that did not start. */
  cutSetUps(length: number): void {
    const { setUps } = this.#past;
    if (setUps && setUps.length > length) setUps.length = length;
  }

  addMark(mark: Mark): void {
    this.#past.marks.push(mark);
  }

  setRecent(snapshot: Snapshot | undefined): void {
    this.#past.recent = snapshot;
  }

  setParked(records: readonly StateRecord[] | undefined): void {
    this.#past.parked = records;
  }

  setMemoryAhead(isAhead: boolean): void {
    this.#past.isMemoryAhead = isAhead;
  }

  setStepTakenBack(isTakenBack: boolean): void {
    this.#past.wasStepTakenBack = isTakenBack;
  }

  noteHiddenState(): void {
    this.#past.hasHiddenState = true;
  }

  setSpacing(savesEachStep: boolean, checkpointGap: number): void {
    this.#past.savesEachStep = savesEachStep;
    this.#past.checkpointGap = checkpointGap;
  }

  setEarliest(stepsDone: number): void {
    this.#past.earliest = stepsDone;
  }

  /** Begins at a step that was loaded, before which there is nothing to go back to. */
  startLoaded(stepsDone: number, marks: readonly Mark[]): void {
    this.#past = { ...emptyPast(), earliest: stepsDone, loadedAt: stepsDone, marks: [...marks] };
  }

  /** Forgets what came after so many steps, and with 0 everything. */
  forgetAfter(stepsDone: number): void {
    const past = this.#past;
    if (stepsDone === 0) return void (this.#past = emptyPast());
    for (const list of [past.checkpoints, past.setUps ?? [], past.marks])
      while (list.length > 0 && list[list.length - 1].stepsDone > stepsDone) list.pop();
    if (past.recent && past.recent.stepsDone > stepsDone) past.recent = undefined;
  }

  copy(): RunHistory {
    const copy = new RunHistory();
    const fields = Object.entries(this.#past).map(([key, value]) => [key, Array.isArray(value) ? [...value] : value]);
    copy.#past = Object.fromEntries(fields) as Past;
    return copy;
  }

  #countThrough(stepsDone: number): number {
    const { checkpoints } = this.#past;
    return firstWhere(0, checkpoints.length, (i) => checkpoints[i].stepsDone > stepsDone);
  }
}
