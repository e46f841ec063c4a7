import { types } from 'node:util';
import { Simulation } from '../../engine/index.js';
import { host } from '../../engine/host/index.js';
import { fingerprint } from '../../engine/variables/fingerprint.js';
import type { Store } from '../../engine/variables/store.js';
import type { Outcome, Runner } from '../cells/runner.js';
import { notebookName, ownValue } from '../names.js';
import { VERSION } from '../package.js';
import { fromPapermill } from './papermill.js';
import { Reads } from './reads.js';
import { checksumOfCode, type CellRecord, type SimulationRecord } from './record.js';

const MAX_MEMBERS = 200;
const MAX_UNNAMED = 20;
const DEPTH = 2;
/** Beyond this, hashing all of a run after each cell would slow down those who step through it. */
const MAX_VALUES_IN_MID_RUN = 2_000_000;

type Standing = Omit<SimulationRecord, 'name'>;

/** A cell's outcome, with its record. */
export interface Recorded extends Outcome {
  record: CellRecord;
  /** Every simulation that the notebook holds after the cell, whether or not the cell moved it. */
  held: SimulationRecord[];
}

/** Runs cells, and notes what each read and what it did to the simulations. */
export class Recorder {
  private readonly reserved = new Set(Object.getOwnPropertyNames(globalThis));
  private readonly reads = new Reads(process.cwd());
  /** How each simulation stood when it was last looked at; nothing, if it has moved since. */
  private readonly seen = new WeakMap<Simulation, Standing | undefined>();
  /** Those that the cell has made, or how they ended: a loop over large simulations must be free to drop each. */
  private made: (Simulation | Standing)[] = [];
  private places = new WeakMap<Simulation, number>();

  constructor(private readonly runner: Runner) {
    // Not forks, of which an experiment makes more or fewer in this thread as the machine has cores.
    host.onCreate = (sim) => {
      this.made = this.made.map((each) => (each instanceof Simulation && each.finished ? standingOf(each) : each));
      if (this.made.length < MAX_UNNAMED) this.places.set(sim as Simulation, this.made.push(sim as Simulation) - 1);
    };
  }

  async execute(code: string, name: string): Promise<Recorded> {
    this.reads.take();
    [this.made, this.places] = [[], new WeakMap()];
    const outcome = await this.runner.execute(fromPapermill(code), name);
    for (const file of this.runner.takeImportedFiles()) this.reads.add(file);
    const inputs = this.reads.take();
    const names = this.findSimulations();
    const named = new Set([...names.keys()].map((sim) => this.places.get(sim)));
    const unnamed = this.made
      .splice(0)
      .filter((each, i) => !named.has(i) && each.stepsDone > 0)
      .map((each, i) => ({ name: `#${i + 1}`, ...(each instanceof Simulation ? standingOf(each) : each) }));
    const started = [...names].filter(([sim]) => sim.stepsDone > 0);
    const still = started.map(([sim]) => this.seen.get(sim)?.stepsDone === sim.stepsDone);
    const held = [...started.map(([sim, name], i) => ({ name, ...this.standing(sim, still[i]) })), ...unnamed];
    const simulations = held.filter((_, i) => !still[i]);
    const record: CellRecord = {
      ...{ format: 1, version: VERSION, code: checksumOfCode(code) },
      ...(simulations.length > 0 && { simulations }),
      ...(inputs.length > 0 && { inputs: Object.fromEntries(inputs) }),
      ...(outcome.error && { error: outcome.error.ename }),
    };
    return { ...outcome, record, held };
  }

  /** The simulations in the notebook's variables and their members, each under its shortest name. No getter is run. */
  private findSimulations(): Map<Simulation, string> {
    const found = new Map<Simulation, string>();
    const own = Object.getOwnPropertyNames(globalThis).filter((key) => !this.reserved.has(key));
    let level = own.map((key): [string, unknown] => [notebookName(key), ownValue(globalThis, key)]);
    for (let depth = 0; depth <= DEPTH; depth++) {
      level = level.flatMap(([name, value]) => {
        if (typeof value !== 'object' || value === null || types.isProxy(value)) return [];
        if (!(value instanceof Simulation)) return depth < DEPTH ? membersOf(value, name) : [];
        if (!found.has(value)) found.set(value, name);
        return [];
      });
    }
    return found;
  }

  private standing(sim: Simulation, still: boolean): Standing {
    const { world } = sim;
    if (!this.seen.has(sim)) world.listeners = [...world.listeners, { paused: () => this.seen.set(sim, undefined) }];
    const standing = still ? this.seen.get(sim)! : standingOf(sim);
    this.seen.set(sim, standing);
    return standing;
  }
}

function standingOf(sim: Simulation): Standing {
  const { store, clock, stepsDone, settings } = sim.world;
  const width = store.columns.reduce((sum, { classInfo }) => sum + sim.unitCount(classInfo.name), 0);
  if (sim.finished || width * Math.min(stepsDone, settings.keep) <= MAX_VALUES_IN_MID_RUN)
    return { stepsDone, fingerprint: sim.fingerprint() };
  const latest: Store = Object.create(store, { droppedThrough: { value: clock.timeAfter(stepsDone - 1) } });
  return { stepsDone, fingerprint: fingerprint(latest, clock.timeAfter(stepsDone)), partial: true };
}

function membersOf(holder: object, name: string): [string, unknown][] {
  if (Array.isArray(holder))
    return Array.from({ length: Math.min(holder.length, MAX_MEMBERS) }, (_, i) => [
      `${name}[${i}]`,
      ownValue(holder, i),
    ]);
  if (types.isMap(holder)) {
    const members: [string, unknown][] = [];
    for (const [key, value] of holder)
      if (
        members.push([`${name}.get(${typeof key === 'object' ? members.length : String(key)})`, value]) >= MAX_MEMBERS
      )
        break;
    return members;
  }
  const keys = Object.getPrototypeOf(holder) === Object.prototype ? Object.keys(holder) : [];
  return keys.slice(0, MAX_MEMBERS).map((key) => [`${name}.${key}`, ownValue(holder, key)]);
}
