import { randomBytes } from 'node:crypto';
import { mkdir, open, realpath, rename, rm, stat, writeFile } from 'node:fs/promises';
import { dirname, resolve } from 'node:path';
import { messageOf, ThalwegError } from '../../errors.js';

/** Writes a file beside its place and then renames it, so that the earlier one stands until the new one is whole. */
export async function writeWhole(file: string, content: string | AsyncIterable<Uint8Array>): Promise<void> {
  const path = await realpath(file).catch(() => resolve(file));
  const draft = `${path}.${randomBytes(4).toString('hex')}.part`;
  try {
    await mkdir(dirname(path), { recursive: true });
    const earlier = await stat(path).catch(() => undefined);
    if (earlier && !earlier.isFile()) throw new Error('it is not an ordinary file');
    const handle = await open(draft, 'wx', earlier?.mode);
    try {
      await writeFile(handle, content);
      await handle.sync();
    } finally {
      await handle.close();
    }
    await rename(draft, path);
  } catch (cause) {
    await rm(draft, { force: true }).catch(() => undefined);
    if (cause instanceof ThalwegError) throw cause;
    const cure = 'Choose a place that you may write in, and close the file if it is open.';
    throw new ThalwegError('write-failed', `${path} could not be written (${messageOf(cause)}). ${cure}`, { cause });
  }
}
