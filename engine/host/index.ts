import { describe } from '../message-text.js';
import { NO_CODE, type CodeHost } from './code.js';
import { NO_COMPRESSION, type CompressionHost } from './compression.js';
import { NO_FILES, type FileHost } from './files.js';
import { NO_HASHES, type HashHost } from './hashes.js';
import { NO_WORKERS, type WorkerHost } from './workers.js';

/** How far the present call of `run` or `step` has come. */
export interface Progress {
  readonly done: number;
  readonly total: number;
  readonly finished: boolean;
}

/** All that the engine needs of the machine. The package's entry supplies Node's; without one there are no files. */
export interface Host extends FileHost, CompressionHost, HashHost, WorkerHost, CodeHost {
  /** Values as `console.log` shows them. */
  format(parts: unknown[]): string;
  /** One value as text, with the options of Node's `util.inspect`. */
  inspect(value: unknown, options: { depth: number; breakLength: number; maxArrayLength?: number }): string;
  /** A line of a cell or a file: where the user would look for it, and its text. */
  findLine?: (source: string, line: number) => { place: string; source?: string } | undefined;
  onProgress?: (progress: Progress) => void;
  /** Told of each simulation that is made anew, as forks and loaded ones are not. */
  onCreate?: (sim: object) => void;
}

export const host: Host = {
  ...NO_FILES,
  ...NO_COMPRESSION,
  ...NO_HASHES,
  ...NO_WORKERS,
  ...NO_CODE,
  format: (parts) => parts.map(String).join(' '),
  inspect: describe,
};

/** Has `listener` told of every run: at its start, about ten times a second, and at its end. */
export function watchProgress(listener: ((progress: Progress) => void) | undefined): void {
  host.onProgress = listener;
}
