import type { Progress } from '../host/index.js';
import type { ExperimentResult } from './fingerprint.js';

/** How far an experiment has come. */
export interface ExperimentProgress extends Progress {
  /** Such as the best score so far. */
  readonly note?: string;
}

/** What a notebook adds to experiments. A script needs none of it. */
interface ExperimentHost {
  /** The value to send to workers in place of one of the kernel's own objects; any other value is returned as it is. */
  substitute(value: unknown): unknown;
  /** Called when an experiment starts. Gives the signal that stops it, and a listener for its progress. */
  onStart(): { signal?: AbortSignal; onProgress?(progress: ExperimentProgress): void };
  /** Told of each result just before the caller gets it. `call` is `sweep`, `calibrate` or `sensitivity`. */
  onResult?(call: string, result: ExperimentResult): void;
}

export const experimentHost: ExperimentHost = {
  substitute: (value) => value,
  onStart: () => ({}),
};
