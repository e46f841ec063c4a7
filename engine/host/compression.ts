import { ThalwegError } from '../errors.js';

/** DEFLATE, either raw, as in a zip, or with zlib's header. */
export interface CompressionHost {
  /** With zlib's header. `level` is from 1, the fastest, to 9, the smallest. */
  deflate(bytes: Uint8Array, level?: number): Uint8Array;
  deflateRaw(bytes: Uint8Array, level: number): Promise<Uint8Array>;
  /** Both throw if the data is damaged, or as soon as the result is longer than `maxBytes`. */
  inflate(bytes: Uint8Array, maxBytes: number): Uint8Array;
  inflateRaw(bytes: Uint8Array, maxBytes: number): Uint8Array;
}

function noCompression(): never {
  throw new ThalwegError('missing-package', 'Data cannot be compressed or decompressed here.');
}

export const NO_COMPRESSION: CompressionHost = {
  deflate: noCompression,
  deflateRaw: async () => noCompression(),
  inflate: noCompression,
  inflateRaw: noCompression,
};
