// Atomic writing of one file: the earlier file stays until the new one is complete.
import fs, { type Stats } from 'node:fs';
import { open, writeFile } from 'node:fs/promises';
import { dirname, resolve } from 'node:path';
import { isNotFound, writeError } from '../host/file-errors.js';
import type { Chunk } from '../host/files.js';
import { discardTemporary, forgetTemporary, temporaryPath } from './temporary-files.js';

const UNCHANGED = 'Nothing was changed.';

export async function replaceFile(
  path: string,
  content: Chunk | Iterable<Chunk> | AsyncIterable<Chunk>,
): Promise<void> {
  let temporary: string | undefined;
  try {
    const file = await open((temporary = createTemporary(path)), 'r+');
    try {
      await writeFile(file, content);
      await file.sync();
    } finally {
      await file.close();
    }
    commitTemporary(temporary, path);
  } catch (cause) {
    if (temporary) discardTemporary(temporary);
    throw writeError(resolve(path), cause, UNCHANGED);
  }
}

/** `durable` waits until the content is on the disk, so that it also outlasts a power cut. */
export function replaceFileSync(path: string, content: Chunk | Iterable<Chunk>, durable = true): void {
  let temporary: string | undefined;
  try {
    writeChunks((temporary = createTemporary(path)), content, durable);
    commitTemporary(temporary, path);
  } catch (cause) {
    if (temporary) discardTemporary(temporary);
    throw writeError(resolve(path), cause, UNCHANGED);
  }
}

/** Adds to the end of a file. If that fails, the part that was written is removed. */
export function appendToFile(path: string, content: Chunk): void {
  try {
    fs.mkdirSync(dirname(path), { recursive: true });
    const descriptor = fs.openSync(path, 'a');
    const { size } = fs.fstatSync(descriptor);
    try {
      fs.writeFileSync(descriptor, content);
    } catch (cause) {
      if (fs.fstatSync(descriptor).size > size) fs.truncateSync(path, size);
      throw cause;
    } finally {
      fs.closeSync(descriptor);
    }
  } catch (cause) {
    throw writeError(path, cause, UNCHANGED);
  }
}

export function createTemporary(path: string): string {
  const target = followLinks(path);
  const earlier = checkReplaceable(target);
  fs.mkdirSync(dirname(target), { recursive: true });
  const temporary = temporaryPath(dirname(target));
  createLike(temporary, earlier);
  return temporary;
}

export function commitTemporary(temporary: string, path: string): void {
  fs.renameSync(temporary, followLinks(path));
  forgetTemporary(temporary);
}

/** The file that is there, if any. A rename would also replace a read-only file or a device, so these are refused. */
export function checkReplaceable(path: string): Stats | undefined {
  const earlier = fs.statSync(path, { throwIfNoEntry: false });
  if (!earlier) return undefined;
  if (!earlier.isFile())
    throw Object.assign(new Error('not an ordinary file'), { code: earlier.isDirectory() ? 'EISDIR' : 'EFTYPE' });
  fs.accessSync(path, fs.constants.W_OK);
  return earlier;
}

/** Makes an empty file with the permissions and the owner of the file that it will replace. */
export function createLike(path: string, earlier: Stats | undefined): void {
  const descriptor = fs.openSync(path, 'wx', earlier?.mode);
  try {
    if (!earlier) return;
    fs.fchmodSync(descriptor, earlier.mode & 0o777);
    fs.fchownSync(descriptor, process.getuid?.() === 0 ? earlier.uid : -1, earlier.gid);
  } catch {
    // Some disks have no permissions, and only a member of a group may give a file to it.
  } finally {
    fs.closeSync(descriptor);
  }
}

/** Fills an empty file. */
export function writeChunks(path: string, content: Chunk | Iterable<Chunk>, durable: boolean): void {
  const descriptor = fs.openSync(path, 'r+');
  try {
    const chunks = typeof content === 'string' || ArrayBuffer.isView(content) ? [content] : content;
    for (const chunk of chunks) fs.writeFileSync(descriptor, chunk);
    if (durable) fs.fsyncSync(descriptor);
  } finally {
    fs.closeSync(descriptor);
  }
}

/** Where a path leads, even if a link points at a file that does not exist yet. */
export function followLinks(path: string): string {
  if (!fs.lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink()) return resolve(path);
  try {
    return fs.realpathSync(path);
  } catch (thrown) {
    if (!isNotFound(thrown)) throw thrown;
    return followLinks(resolve(fs.realpathSync(dirname(path)), fs.readlinkSync(path)));
  }
}
