import { host } from '../../host/index.js';
import { resolve } from '../../host/paths.js';

const checksums = new Map<string, string>();
let listener: ((path: string, checksum: string) => void) | undefined;

/** Remembers what a file held when it was read. */
export function recordInput(file: string, bytes: Uint8Array): void {
  const [path, checksum] = [resolve(file), host.sha256(bytes)];
  checksums.set(path, checksum);
  listener?.(path, checksum);
}

/** The latest checksum of each file that this process has read, by absolute path. */
export const inputsRead = (): ReadonlyMap<string, string> => checksums;

/** Sets the listener that is called for each file that is read from now on. */
export function watchInputs(next: typeof listener): void {
  listener = next;
}
