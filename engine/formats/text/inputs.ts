import { createHash } from 'node:crypto';
import { isAbsolute, relative, resolve, sep } from 'node:path';

const checksums = new Map<string, string>();
let listener: ((path: string, checksum: string) => void) | undefined;

/** SHA-256 in hexadecimal, as `sha256sum` prints it. */
export const checksumOf = (content: Uint8Array | string): string => createHash('sha256').update(content).digest('hex');

/** Remembers what a file held when it was read. */
export function noteInput(file: string, bytes: Uint8Array): void {
  const [path, checksum] = [resolve(file), checksumOf(bytes)];
  checksums.set(path, checksum);
  listener?.(path, checksum);
}

/** The latest checksum of each file that this process has read, by absolute path. */
export const inputsRead = (): ReadonlyMap<string, string> => checksums;

/** Has `next` told of each file that is read from now on. */
export function watchInputs(next: typeof listener): void {
  listener = next;
}

/** A path as it is stored: from a folder, and with slashes, so that it holds on another machine. */
export function portablePath(from: string, path: string): string {
  const inner = relative(from, path);
  return (isAbsolute(inner) ? path : inner || '.').split(sep).join('/');
}
