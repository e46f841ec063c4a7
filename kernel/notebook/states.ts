// Notes how each cell finds and leaves the simulations that it uses. In a notebook that is run from top to bottom, each
// cell finds what the cells above it left. labextension/export/mixed-states.ts reports where that is not so.
import { readRun, type Simulation } from '../../engine/internal.js';
import { checksumOfCode } from './checksum.js';
import type { State, StateRecord } from './record.js';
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
  /** For each global, the hash of the cell that declared it. */
  private readonly origins = new Map<string, string>();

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

  /** Gives a record for each of the named simulations that the cell has made, changed or used. */
  afterCell({ id, code, inputs, declared }: CellRun, named: Map<Simulation, string>): StateRecord[] {
    const used = this.variables.usedBy(code);
    // A model may close over a constant of another cell, so the cells that this one relies on count too.
    const origins = [...used.names].filter((name) => !declared.includes(name)).map((name) => this.origins.get(name));
    const cell = hash(checksumOfCode(code), inputs, origins);
    for (const name of declared) this.origins.set(name, cell);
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
      if (isSame(found, after) && !used.simulations.has(sim)) return [];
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
