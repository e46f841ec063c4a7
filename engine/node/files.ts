import { mkdirSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, isAbsolute, relative, resolve, sep } from 'node:path';
import { messageOf, ThalwegError } from '../errors.js';
import type { FileHost } from '../host/files.js';
import { describe } from '../message-text.js';

/** The engine's access to files under Node. */
export const nodeFiles: FileHost = {
  resolve: (dir) => resolve(dir),
  tempDir: tmpdir,
  isFile(dir, name) {
    try {
      return statSync(resolve(dir, name)).isFile();
    } catch {
      return false;
    }
  },
  write: (dir, name, text, append) => writeInside(dir, name, text, append),
};

/** Writes or extends a file, making its folders. A name that leads out of `dir` is refused. */
export function writeInside(dir: string, name: string, content: string | Uint8Array, append = false): void {
  const path = resolve(dir, name);
  const inner = relative(dir, path);
  if (inner === '' || inner.split(sep)[0] === '..' || isAbsolute(inner)) {
    throw new ThalwegError(
      'bad-path',
      `The file name ${describe(name)} leads out of the output folder ${dir}. Give a name inside it.`,
    );
  }
  try {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, content, { flag: append ? 'a' : 'w' });
  } catch (cause) {
    const text = `${path} could not be written (${messageOf(cause)}). Choose a folder that you may write in, and close the file if it is open.`;
    throw new ThalwegError('write-failed', text, { cause });
  }
}
