import { host } from '../../engine/host/index.js';
import { experimentInfo, experimentFingerprint, experimentHost, Simulation } from '../../engine/internal.js';
import { onExplorerRedrawn } from '../cells/views.js';
import type { Outcome, CellRunner } from '../cells/cell-runner.js';
import { fromPapermill } from './papermill.js';
import { checksumOfCode } from './checksum.js';
import type { CellRecord, ExperimentRecord, Results, SimulationRecord } from './record.js';
import { resultsOf } from './results.js';
import { StateTracker } from './states.js';
import { Variables } from './variables.js';

const MAX_UNNAMED = 20;

/** Finds the files that cells read. */
export interface InputTracker {
  /** Notes a file that was read in a way that the tracker cannot see. */
  add(file: string): void;
  /** The checksums of the files read since the last call, by their paths from the notebook's folder. */
  take(): [path: string, checksum: string][];
}

/** A cell's outcome, with its record. */
export interface RecordedOutcome extends Outcome {
  record: CellRecord;
  /** Every simulation that the notebook holds after the cell, whether or not the cell ran it. */
  allSimulations: SimulationRecord[];
}

/** Runs cells, and records what each read, what it did to the simulations, and what its experiments gave. */
export class Recorder {
  private readonly variables = new Variables();
  private readonly states = new StateTracker(this.variables);
  /** The results that were last recorded for each simulation. */
  private readonly recorded = new WeakMap<Simulation, Results>();
  /** The simulations that the cell has made, or their final results: a loop must be free to drop each large one. */
  private created: (Simulation | Results)[] = [];
  private createdIndex = new WeakMap<Simulation, number>();
  private readonly experiments: ExperimentRecord[] = [];

  constructor(
    private readonly runner: CellRunner,
    private readonly inputs: InputTracker,
    private readonly version: string,
  ) {
    // Forks are left out: how many an experiment makes in this thread depends on the machine's cores.
    host.onCreate = (sim) => this.noteCreated(sim as Simulation);
    experimentHost.onResult = (call, result) => {
      // The rows of an experiment that was stopped depend on timing.
      if (!experimentInfo(result)?.stopped) this.experiments.push({ call, fingerprint: experimentFingerprint(result) });
    };
    onExplorerRedrawn((sim) => this.states.betweenCells(sim));
  }

  /** Runs a cell under its execution count. `id` is the frontend's id for the cell, if it gives one. */
  async execute(code: string, executionCount: number, id?: string): Promise<RecordedOutcome> {
    this.inputs.take();
    [this.created, this.createdIndex] = [[], new WeakMap()];
    this.states.beforeCell();
    const outcome = await this.runner.execute(fromPapermill(code), `In[${executionCount}]`);
    for (const file of this.runner.takeImportedFiles()) this.inputs.add(file);
    const inputs = this.inputs.take();
    const named = this.variables.simulations();
    const { simulations, allSimulations } = this.recordSimulations(named);
    const experiments = this.experiments.splice(0);
    const run = { id, code, inputs: inputs.map(([, checksum]) => checksum), declared: outcome.declared ?? [] };
    const { states, declares, uses } = this.states.afterCell(run, named);
    const record: CellRecord = {
      ...{ format: 1, version: this.version, code: checksumOfCode(code) },
      ...(simulations.length > 0 && { simulations }),
      ...(experiments.length > 0 && { experiments }),
      ...(states && { states, executionCount }),
      ...(declares && { declares }),
      ...(uses && { uses }),
      ...(inputs.length > 0 && { inputs: Object.fromEntries(inputs) }),
      ...(outcome.error && { error: outcome.error.ename }),
    };
    return { ...outcome, record, allSimulations };
  }

  private noteCreated(sim: Simulation): void {
    this.created = this.created.map((each) => (each instanceof Simulation && each.finished ? resultsOf(each) : each));
    if (this.created.length < MAX_UNNAMED) this.createdIndex.set(sim, this.created.push(sim) - 1);
  }

  private recordSimulations(
    named: Map<Simulation, string>,
  ): Record<'simulations' | 'allSimulations', SimulationRecord[]> {
    const namedIndexes = new Set([...named.keys()].map((sim) => this.createdIndex.get(sim)));
    const unnamed = this.created
      .splice(0)
      .filter((each, i) => !namedIndexes.has(i) && each.stepsDone > 0)
      .map((each, i) => ({ name: `#${i + 1}`, ...(each instanceof Simulation ? resultsOf(each) : each) }));
    const [changed, all]: SimulationRecord[][] = [[], []];
    for (const [sim, name] of named) {
      if (sim.stepsDone === 0) continue;
      const results = resultsOf(sim);
      all.push({ name, ...results });
      if (this.recorded.get(sim) !== results) changed.push({ name, ...results });
      this.recorded.set(sim, results);
    }
    return { simulations: [...changed, ...unnamed], allSimulations: [...all, ...unnamed] };
  }
}
