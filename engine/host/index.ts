import { ThalwegError } from '../errors.js';

/** How far the present call of `run` or `step` has come. */
export interface Progress {
  readonly done: number;
  readonly total: number;
  readonly finished: boolean;
}

/** What the engine needs of the machine. The package's entry supplies Node's; without it there are no files. */
export interface Host {
  /** The absolute path of a folder. */
  resolve(dir: string): string;
  tempDir(): string;
  /** The bytes of memory that this process may use in all. */
  memory(): number;
  isFile(dir: string, name: string): boolean;
  /** Writes or extends a file, which may not lie outside `dir`. */
  write(dir: string, name: string, text: string, append: boolean): void;
  /** Values as `console.log` shows them. */
  format(parts: unknown[]): string;
  /** A line of a cell or a file: where the user would look for it, and its text. */
  findLine?: (source: string, line: number) => { place: string; source?: string } | undefined;
  onProgress?: (progress: Progress) => void;
  /** Told of each simulation that is made anew, as forks and loaded ones are not. */
  onCreate?: (sim: object) => void;
}

export const host: Host = {
  resolve: (dir) => dir,
  tempDir: () => '.',
  memory: () => Infinity,
  isFile: () => false,
  write(_dir, name) {
    throw new ThalwegError('no-files', `${name} cannot be written, since there is no file system here.`);
  },
  format: (parts) => parts.map(String).join(' '),
};

/** Has `listener` told of every run: at its start, about ten times a second, and at its end. */
export function watchProgress(listener: ((progress: Progress) => void) | undefined): void {
  host.onProgress = listener;
}
