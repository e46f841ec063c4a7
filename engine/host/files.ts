import { ThalwegError } from '../errors.js';

/** The functions of `node:path` that the engine uses. */
export interface Paths {
  readonly sep: string;
  resolve(...parts: string[]): string;
  join(...parts: string[]): string;
  relative(from: string, to: string): string;
  isAbsolute(path: string): boolean;
  dirname(path: string): string;
  basename(path: string, ending?: string): string;
  extname(path: string): string;
}

export interface FileInfo {
  /** `other` is a pipe, a device or a socket. */
  readonly kind: 'file' | 'folder' | 'other';
  readonly size: number;
}

/** All of a file, or a chunk of it. Text is written in UTF-8. */
export type Chunk = string | Uint8Array;

/** New contents, by path from a folder. Undefined removes the file. */
export type FileChanges = Map<string, Chunk | undefined>;

/** A file that is read and written by position. */
export interface OpenFile {
  read(position: number, length: number): Uint8Array;
  write(position: number, bytes: Uint8Array): void;
  truncate(size: number): void;
  close(): void;
}

/** Reading. A failure is an error with a POSIX `code`, such as ENOENT. */
interface FileReading {
  fileInfo(path: string): Promise<FileInfo>;
  listFolder(dir: string): Promise<string[]>;
  readFile(path: string): Promise<Uint8Array>;
  readFileSync(path: string): Uint8Array;
  isFile(dir: string, name: string): boolean;
  isFolder(path: string): boolean;
}

/**
 * Atomic writing: if it fails or the process is killed, the earlier content stays. Missing folders are made. A failure
 * of the file system is a `write-failed` error that names its cause; an error from the chunks is passed on as it is.
 */
interface FileWriting {
  replaceFile(path: string, content: Chunk | Iterable<Chunk> | AsyncIterable<Chunk>): Promise<void>;
  replaceFileSync(path: string, content: Chunk | Iterable<Chunk>): void;
  /** Replaces or extends a file of a run, which may not lie outside `dir`. It does not wait for the disk. */
  write(dir: string, name: string, content: Chunk, append: boolean): void;
  /** Changes several files of a folder, all or none, and leaves its other files alone. */
  replaceFiles(dir: string, changes: FileChanges): void;
  /** Completes a `replaceFiles` that was stopped while it moved the files into place. Call it before reading them. */
  recoverFolder(dir: string): void;
}

/** The steps of an atomic write, for a file that grows during a run. A failure is an error with a POSIX `code`. */
interface FileStreaming {
  /** Makes an empty, hidden file that can later take the place of `path`, and returns its path. */
  createTemporary(path: string): string;
  /** Moves a temporary file to `path`. */
  commitTemporary(temporary: string, path: string): void;
  openFile(path: string): OpenFile;
  /** The file need not exist. */
  removeFile(path: string): void;
}

/** Files and folders. */
export interface FileHost extends FileReading, FileWriting, FileStreaming {
  readonly paths: Paths;
  /** The absolute path of a folder. */
  resolve(dir: string): string;
  tempDir(): string;
  /** Whether `Q.csv` and `q.csv` are sure to be two files. */
  isCaseSensitive(): boolean;
}

function noFiles(path: string): never {
  throw new ThalwegError('no-files', `${path} cannot be read or written, since there is no file system here.`);
}

export const NO_FILES: FileHost = {
  paths: {
    sep: '/',
    resolve: noFiles,
    join: noFiles,
    relative: noFiles,
    isAbsolute: noFiles,
    dirname: noFiles,
    basename: noFiles,
    extname: noFiles,
  },
  resolve: (dir) => dir,
  tempDir: () => '.',
  isCaseSensitive: () => true,
  fileInfo: async (path) => noFiles(path),
  listFolder: async (dir) => noFiles(dir),
  readFile: async (path) => noFiles(path),
  readFileSync: noFiles,
  isFile: () => false,
  isFolder: () => false,
  replaceFile: async (path) => noFiles(path),
  replaceFileSync: noFiles,
  write: (_dir, name) => noFiles(name),
  replaceFiles: noFiles,
  recoverFolder: noFiles,
  createTemporary: noFiles,
  commitTemporary: noFiles,
  openFile: noFiles,
  removeFile: noFiles,
};
