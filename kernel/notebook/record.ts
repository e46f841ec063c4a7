// What a cell leaves in its metadata, under `thalweg`, when it is run. Users keep it, so it is versioned.

/** The results that a simulation holds. */
export interface Results {
  stepsDone: number;
  fingerprint: string;
  /** The fingerprint covers only the latest step: the run is unfinished, and too large to hash after each cell. */
  partial?: true;
}

/** A simulation as a cell left it. */
export interface SimulationRecord extends Results {
  /** The variable that holds it, such as `sim` or `runs[2]`, or `#1` for the cell's first that no variable holds. */
  name: string;
}

/** The result of an experiment that ended while a cell ran. */
export interface ExperimentRecord {
  /** `sweep`, `calibrate` or `sensitivity`. */
  call: string;
  fingerprint: string;
}

/** A simulation at one moment: its results, and how its model came about. */
export interface State extends Results {
  /** A hash of the code and the inputs of the cells that have built or changed the model and the landscape. */
  setup: string;
  /** The model has a change with which no step has been computed yet. */
  pending?: true;
}

/** How a cell found and left a simulation that it used. An export compares these from one cell to the next. */
export interface StateRecord {
  /** The variable that holds the simulation. */
  name: string;
  /** Empty if the cell put it in the variable. A cell that was run again also lists what its first run found. */
  before: State[];
  after: State;
  /** The state that the cell's explorer shows, if it has followed the simulation since. The extension sets it. */
  redrawn?: State;
}

export interface CellRecord {
  format: 1;
  /** Thalweg's version. */
  version: string;
  /** The checksum of the code that was run. */
  code: string;
  /** The simulations that the cell made, ran or rewound. */
  simulations?: SimulationRecord[];
  experiments?: ExperimentRecord[];
  states?: StateRecord[];
  /** In a cell with no `states`: a version for each variable that it declared, which changes with the value. */
  declares?: Record<string, string>;
  /** In a cell with `states`: the versions of the variables that it used from such cells. */
  uses?: Record<string, string>;
  /** Comes with `states`. If the cell has another count, a tool that keeps no records has run the notebook since. */
  executionCount?: number;
  /** The checksums of the files that it read, by their paths from the notebook's folder. */
  inputs?: Record<string, string>;
  /** The name of the error that it ended with. */
  error?: string;
}

/** Whether a cell's metadata holds a valid record of a format that we know. */
export function isRecord(found: unknown): found is CellRecord {
  const { format, version, code, simulations = [], experiments = [], inputs = {} } = Object(found) as CellRecord;
  const isText = (item: unknown): boolean => typeof item === 'string';
  return (
    format === 1 &&
    [version, code, ...Object.values(inputs ?? [0])].every(isText) &&
    Array.isArray(simulations) &&
    simulations.every((sim) => isText(sim?.name) && isText(sim.fingerprint) && Number.isInteger(sim.stepsDone)) &&
    Array.isArray(experiments) &&
    experiments.every((experiment) => isText(experiment?.call) && isText(experiment.fingerprint))
  );
}
