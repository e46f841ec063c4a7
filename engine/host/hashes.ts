import { ThalwegError } from '../errors.js';

/** Checksums. */
export interface HashHost {
  /** In hexadecimal, as `sha256sum` prints it. Text is taken as UTF-8. */
  sha256(content: Uint8Array | string): string;
  crc32(bytes: Uint8Array): number;
}

function noHashes(): never {
  throw new ThalwegError('missing-package', 'Checksums cannot be computed here.');
}

export const NO_HASHES: HashHost = { sha256: noHashes, crc32: noHashes };
