import fs from 'node:fs';
import { readdir, readFile, stat } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import paths from 'node:path';
import { ThalwegError } from '../errors.js';
import type { Chunk, FileHost, OpenFile } from '../host/files.js';
import { isInside } from '../host/paths.js';
import { describe } from '../message-text.js';
import { appendToFile, commitTemporary, createTemporary, replaceFile, replaceFileSync } from './replace-file.js';
import { recoverFolder, replaceFiles } from './replace-folder.js';
import { forgetTemporary } from './temporary-files.js';

/** The engine's access to files under Node. */
export const nodeFiles: FileHost = {
  paths,
  resolve: (dir) => paths.resolve(dir),
  tempDir: tmpdir,
  isCaseSensitive: () => process.platform === 'linux',
  async fileInfo(path) {
    const stats = await stat(path);
    return { kind: stats.isFile() ? 'file' : stats.isDirectory() ? 'folder' : 'other', size: stats.size };
  },
  listFolder: (dir) => readdir(dir),
  readFile: (path) => readFile(path),
  readFileSync: (path) => fs.readFileSync(path),
  isFile: (dir, name) => tryStat(paths.resolve(dir, name))?.isFile() ?? false,
  isFolder: (path) => tryStat(path)?.isDirectory() ?? false,
  replaceFile,
  replaceFileSync,
  write: writeInside,
  replaceFiles,
  recoverFolder,
  createTemporary,
  commitTemporary,
  openFile,
  removeFile(path) {
    fs.rmSync(path, { force: true });
    forgetTemporary(path);
  },
};

function tryStat(path: string): fs.Stats | undefined {
  try {
    return fs.statSync(path);
  } catch {
    return undefined;
  }
}

/** Replaces or extends a file, making its folders. A name that leads out of `dir` is refused. */
function writeInside(dir: string, name: string, content: Chunk, append = false): void {
  const path = paths.resolve(dir, name);
  if (!isInside(dir, path)) {
    throw new ThalwegError(
      'bad-path',
      `The file name ${describe(name)} leads out of the output folder ${dir}. Give a name inside it.`,
    );
  }
  if (append) appendToFile(path, content);
  else replaceFileSync(path, content, false);
}

function openFile(path: string): OpenFile {
  const descriptor = fs.openSync(path, 'r+');
  return {
    read(position, length) {
      const bytes = new Uint8Array(length);
      return bytes.subarray(0, fs.readSync(descriptor, bytes, 0, length, position));
    },
    write(position, bytes) {
      for (let done = 0; done < bytes.length;)
        done += fs.writeSync(descriptor, bytes, done, bytes.length - done, position + done);
    },
    truncate: (size) => fs.ftruncateSync(descriptor, size),
    close: () => fs.closeSync(descriptor),
  };
}
