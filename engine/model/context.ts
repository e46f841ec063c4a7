import type { LandscapeEditor } from '../landscape/editor.js';
import type { UnitEvent } from '../landscape/events.js';
import type { Unit } from '../landscape/unit.js';
import type { VariableReader } from './handles.js';
import type { TimeRule } from '../time/clock.js';
import type { Duration } from '../time/durations.js';

/** Where a run reads and writes files, and how. */
export interface RunEnvironment {
  /** The folder of the input files: the dataset's, else the current one. */
  readonly inputDir: string;
  /** The folder for output files. */
  readonly outputDir: string;
  /** A folder for scratch files. */
  readonly tempDir: string;
  /** Whether the output folder was emptied before the run. Thalweg never deletes your files, so this is false. */
  readonly clearOutput: boolean;
  /** Whether results are to be written; true by default. */
  readonly saveResults: boolean;
  /** Whether a report is to be written; true by default. */
  readonly writeReport: boolean;
}

/** What a warning or an error is about. */
export interface MessageOptions {
  /** The unit concerned. */
  unit?: Unit;
  /** The part of the function that sends it. */
  source?: string;
}

/** The first argument of a hook: the clock, the parameters, the state, and all else that a function may use. */
export interface Context<P = object, S = unknown> {
  /** The units of the function's class (all units if it has none), in process order. */
  readonly units: readonly Unit[];
  /** The function's parameters. */
  readonly params: P;
  /** What the function's `state` made. Keep here whatever changes from step to step, so that it can be rewound. */
  readonly state: S;
  /** The number of this step. */
  readonly step: number;
  /** How many steps the whole run computes. */
  readonly steps: number;
  /** Seconds since the begin date. */
  readonly time: number;
  /** The date now. Read it with the UTC methods, such as `getUTCMonth()`. */
  readonly date: Date;
  /** The date on which the run begins. */
  readonly begin: Date;
  /** The date on which the run ends. */
  readonly end: Date;
  /** The seconds between two runs of this function: its own `period`, else the simulation's step. */
  readonly deltaT: number;
  /** The simulation's step, in seconds. */
  readonly defaultDeltaT: number;
  /** The `time` of this function's last run; 0 at first. */
  readonly previousTime: number;
  /** True in the function's first `runStep`. */
  readonly isFirstStep: boolean;
  /** True if the run ends before the function's next period. */
  readonly isLastStep: boolean;
  /** `'1.6'` if step 0 is computed, `'2.x'` if it holds initial values. */
  readonly timeRule: TimeRule;
  /** Looks up, adds and deletes units of any class. */
  readonly landscape: LandscapeEditor;
  /** The run's folders and modes. */
  readonly environment: RunEnvironment;
  /** A random number in [0, 1), which depends only on the seed, this function and this step. */
  readonly random: () => number;
  /** The unit's events within this step. Each event is returned in exactly one step; `unit.events` takes any dates. */
  readonly events: (unit: Unit) => UnitEvent[];
  /** While `sim.why` replays this step, the unit whose value it explains; else undefined. */
  readonly explaining: Unit | undefined;
  /** Tells `sim.why` that the value being computed depends on a unit's values at some steps, read through the state or a row. */
  readonly recall: (handle: VariableReader<unknown>, unit: Unit, fromStep: number, toStep?: number) => void;
  /** Asks for the next run after a duration, at the `'end'`, or `'never'`, in place of the usual period. */
  readonly nextRun: (request: Duration | 'end' | 'never') => void;
  /** Records a warning in `sim.messages`, and goes on. */
  readonly warn: (text: string, options?: MessageOptions) => void;
  /** Stops the run with an error. The simulation goes back to the last whole step. */
  readonly fail: (text: string, options?: MessageOptions) => never;
  /** Prints a line, and keeps it in `sim.messages` and in the function's log file. */
  readonly log: (...parts: unknown[]) => void;
  /** Writes a text file in the output folder, as in `writeFile('graph.dot', landscape.toDot())`. */
  readonly writeFile: (name: string, text: string) => void;
}
