import type { Progress } from '../host/index.js';
import type { ExperimentResult } from './fingerprint.js';

/** How far an experiment has come. */
export interface ExperimentProgress extends Progress {
  /** Such as the best score so far. */
  readonly note?: string;
}

/** What a notebook adds to experiments. A script needs none of it. */
interface ExperimentHost {
  /** What travels in the place of a value that belongs to the notebook's machinery. */
  standIn(value: unknown): unknown;
  /** Called as an experiment begins, for the signal that stops it and a listener to its progress. */
  follow(): { signal?: AbortSignal; onProgress?(progress: ExperimentProgress): void };
  /** Told of each result just before the caller gets it. `call` is `sweep`, `calibrate` or `sensitivity`. */
  onResult?(call: string, result: ExperimentResult): void;
}

export const experimentHost: ExperimentHost = {
  standIn: (value) => value,
  follow: () => ({}),
};
