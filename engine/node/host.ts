import { mkdirSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir, totalmem } from 'node:os';
import { dirname, isAbsolute, relative, resolve, sep } from 'node:path';
import { formatWithOptions } from 'node:util';
import { messageOf, ThalwegError } from '../errors.js';
import type { Host } from '../host/index.js';
import { describe } from '../message-text.js';

/** The engine's access to files under Node. */
export const nodeHost: Host = {
  resolve: (dir) => resolve(dir),
  tempDir: tmpdir,
  memory: () => Math.min(totalmem(), process.constrainedMemory() || Infinity),
  isFile(dir, name) {
    try {
      return statSync(resolve(dir, name)).isFile();
    } catch {
      return false;
    }
  },
  write: (dir, name, text, append) => writeInside(dir, name, text, append),
  format: (parts) => formatWithOptions({ colors: false }, ...parts),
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
