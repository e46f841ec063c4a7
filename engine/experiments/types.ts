import type { ParamValue } from '../model/declarations.js';
import type { When } from '../time/clock.js';
import type { Duration } from '../time/durations.js';

/** The range of a parameter. */
export interface ParamRange {
  /** The lowest value. */
  min: number;
  /** The highest value. */
  max: number;
  /** Spreads the values evenly over powers of ten, for a parameter whose order of magnitude is unknown. */
  log?: boolean;
  /** In a grid: how many values to take, both ends included. */
  count?: number;
}

/** Something for each parameter of each function: `{ reservoir: { k: … } }`. */
export type ByParam<T> = Readonly<Record<string, Readonly<Record<string, T>>>>;

/** The bounds of the parameters to vary: `{ reservoir: { k: [0.05, 0.5] } }`. */
export type Bounds = ByParam<readonly number[] | ParamRange>;

/** Where and how the members of an experiment run. */
export interface ExperimentOptions {
  /** How many threads to use; one for each core by default. With `queue`, the workers decide. */
  workers?: number;
  /** Stops each member at this date or number of steps done, instead of at the end. */
  until?: When;
  /** The longest that one member may take: seconds, or text such as `'5min'`. No limit by default. */
  timeLimit?: Duration;
  /** Runs the members on the machines that serve this Redis with `thalweg worker`, as in `'redis://10.0.0.5'`. */
  queue?: string;
  /** The secret that the queue's workers share; by default, the environment variable `THALWEG_SECRET`. */
  secret?: string;
  /** Files of the input folder to send to the queue, beyond those in `requiresFiles` and `usesFiles`. */
  files?: readonly string[];
  /** Ends the experiment early, with the members that are done. In a notebook, Stop does so too. */
  signal?: AbortSignal;
}

/** One member of an experiment. It has either a `value` or an `error`. */
export interface Member<T, P = ParamValue> {
  /** The parameters that it was given, by function. */
  params: Record<string, Record<string, P>>;
  /** Which of the replicates it is, from 0, if there are several. */
  replicate?: number;
  /** What was collected from it. */
  value?: T;
  /** Why it failed. */
  error?: string;
  /** The kind of failure, such as `'time-limit'` or `'worker-died'`. */
  code?: string;
  /** The first few warnings that its functions gave. */
  warnings?: string[];
}
