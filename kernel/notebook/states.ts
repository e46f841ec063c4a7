// Notes how each cell finds and leaves the simulations that it uses. In a notebook that is run from top to bottom, each
// cell finds what the cells above it left. labextension/export/mixed-states.ts reports where that is not so.
import { readRun, type Simulation } from '../../engine/internal.js';
import { notebookName, ownValue } from '../names.js';
import { checksumOfCode } from './checksum.js';
import type { CellRecord, State, StateRecord } from './record.js';
import { resultsOf } from './results.js';
import type { Variables } from './variables.js';

/** A cell that has just been run. */
export interface CellRun {
  /** The frontend's id for the cell, which stays the same when the cell is edited. */
  id: string | undefined;
  code: string;
  /** The checksums of the files that it read. */
  inputs: string[];
  /** The globals that it declared. */
  declared: string[];
}

type StateFields = Pick<CellRecord, 'states' | 'declares' | 'uses'>;

/** The latest declaration of a global. */
interface Declaration {
  /** The hash of the cell that first gave it this content. */
  version: string;
  /** A primitive value, or a function's text. An object gets a new symbol, since it cannot be compared cheaply. */
  content: unknown;
  /** False if the cell has states, which already tell when it was edited. */
  isRecorded: boolean;
}

interface NamedState {
  name: string;
  state: State;
}

interface Tracked {
  /** Undefined once no variable holds the simulation. */
  name: string | undefined;
  setup: string;
  /** The model, and the number of edits of the landscape, for which `setup` was worked out. */
  model: object;
  edits: number;
  /** The simulation's name and state when the present cell began. */
  start?: NamedState;
  /** By cell id: the state that the cell's first run found, and the setup that its last run left. */
  runs: Map<string, { found: State; left: string }>;
}

const hash = (...parts: unknown[]): string => checksumOfCode(JSON.stringify(parts));
const isSame = (a: State, b: State): boolean => JSON.stringify(a) === JSON.stringify(b);

export class StateTracker {
  private readonly tracked = new WeakMap<Simulation, Tracked>();
  /** The simulations that had a name after the last cell. A cell must be free to drop them. */
  private named: WeakRef<Simulation>[] = [];
  private readonly declarations = new Map<string, Declaration>();

  constructor(private readonly variables: Variables) {}

  /** A simulation's name and state between two cells. Undefined if no variable holds it. */
  betweenCells(sim: Simulation): NamedState | undefined {
    const tracked = this.tracked.get(sim);
    if (tracked?.name === undefined) return undefined;
    if (takeChange(sim, tracked)) tracked.setup = hash(tracked.setup, 'changed outside the cells');
    return { name: tracked.name, state: stateOf(sim, tracked) };
  }

  beforeCell(): void {
    for (const reference of this.named) {
      const sim = reference.deref();
      if (sim) this.tracked.get(sim)!.start = this.betweenCells(sim);
    }
  }

  /** Gives the fields that the cell's record gains. `named` are the simulations that variables now hold. */
  afterCell({ id, code, inputs, declared }: CellRun, named: Map<Simulation, string>): StateFields {
    const used = this.variables.usedBy(code);
    // A model may use a constant of another cell, so the variables that this cell uses count as its code does.
    const needed = [...used.names].filter((name) => !declared.includes(name));
    const cell = hash(
      checksumOfCode(code),
      inputs,
      needed.map((name) => this.declarations.get(name)?.version),
    );
    const states = this.recordStates(id, cell, named, used.simulations);
    for (const name of declared) this.declare(name, cell, states.length === 0);
    if (states.length === 0) return { declares: this.versionsOf(declared) };
    return { states, uses: this.versionsOf(needed) };
  }

  private declare(name: string, cell: string, isRecorded: boolean): void {
    const value = ownValue(globalThis, name);
    const text = typeof value === 'function' ? Function.prototype.toString.call(value) : undefined;
    const content = Object(value) === value ? (text ?? Symbol()) : value;
    const earlier = this.declarations.get(name);
    // The version is not a hash of the value, which may be a password.
    const version = earlier && Object.is(earlier.content, content) ? earlier.version : cell;
    this.declarations.set(name, { version, content, isRecorded });
  }

  private versionsOf(names: string[]): Record<string, string> | undefined {
    const recorded = names.filter((name) => this.declarations.get(name)?.isRecorded);
    const versions = recorded.map((name) => [notebookName(name), this.declarations.get(name)!.version]);
    return versions.length > 0 ? Object.fromEntries(versions) : undefined;
  }

  /** A record for each of the named simulations that the cell has made, changed or used. */
  private recordStates(
    id: string | undefined,
    cell: string,
    named: Map<Simulation, string>,
    used: Set<Simulation>,
  ): StateRecord[] {
    for (const reference of this.named) {
      const sim = reference.deref();
      if (sim && !named.has(sim)) Object.assign(this.tracked.get(sim)!, { name: undefined, start: undefined });
    }
    this.named = [...named.keys()].map((sim) => new WeakRef(sim));

    return [...named].flatMap(([sim, name]) => {
      const tracked = this.track(sim, name, cell);
      const found = tracked.start?.name === name ? tracked.start.state : undefined;
      Object.assign(tracked, { name, start: undefined });
      // A cell that is run again finds its own changes. It is judged as if it began where its first run did.
      const last = id === undefined ? undefined : tracked.runs.get(id);
      const first = found && last?.left === found.setup ? last.found : found;
      if (takeChange(sim, tracked)) tracked.setup = hash(first?.setup ?? tracked.setup, cell);
      const after = stateOf(sim, tracked);
      if (!found || !first) return { name, before: [], after };
      // A cell that only gives a constant another value is told by its declarations.
      if (isSame({ ...found, pending: undefined }, { ...after, pending: undefined }) && !used.has(sim)) return [];
      if (id !== undefined) tracked.runs.set(id, { found: first, left: after.setup });
      return { name, before: isSame(found, first) ? [found] : [found, first], after };
    });
  }

  private track(sim: Simulation, name: string, setup: string): Tracked {
    if (!this.tracked.has(sim)) this.tracked.set(sim, { name, setup, ...versionOf(sim), runs: new Map() });
    return this.tracked.get(sim)!;
  }
}

function versionOf(sim: Simulation): Pick<Tracked, 'model' | 'edits'> {
  const { model, landscape } = readRun(sim);
  return { model, edits: landscape.userEdits };
}

/** Whether the user has changed the model or the landscape since the last call. */
function takeChange(sim: Simulation, tracked: Tracked): boolean {
  const now = versionOf(sim);
  const changed = now.model !== tracked.model || now.edits !== tracked.edits;
  Object.assign(tracked, now);
  return changed;
}

function stateOf(sim: Simulation, { setup }: Tracked): State {
  const pending = readRun(sim).changes().at(-1)?.stepsDone === sim.stepsDone;
  return { ...resultsOf(sim), setup, ...(pending && { pending }) };
}
