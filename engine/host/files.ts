import { ThalwegError } from '../errors.js';

/** Files and folders. */
export interface FileHost {
  /** The absolute path of a folder. */
  resolve(dir: string): string;
  tempDir(): string;
  isFile(dir: string, name: string): boolean;
  /** Writes or extends a file, which may not lie outside `dir`. */
  write(dir: string, name: string, text: string, append: boolean): void;
}

export const NO_FILES: FileHost = {
  resolve: (dir) => dir,
  tempDir: () => '.',
  isFile: () => false,
  write(_dir, name) {
    throw new ThalwegError('no-files', `${name} cannot be written, since there is no file system here.`);
  },
};
