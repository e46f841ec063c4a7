import { promisify } from 'node:util';
import { deflateRaw, deflateSync, inflateRawSync, inflateSync } from 'node:zlib';
import type { CompressionHost } from '../host/compression.js';

/** Node's zlib is several times as fast as a library in JavaScript. */
export const nodeCompression: CompressionHost = {
  deflate: (bytes, level) => deflateSync(bytes, { level }),
  deflateRaw: (bytes, level) => promisify(deflateRaw)(bytes, { level, chunkSize: 2 ** 20 }),
  inflate: (bytes, maxBytes) => inflateSync(bytes, { maxOutputLength: maxBytes }),
  inflateRaw: (bytes, maxBytes) => inflateRawSync(bytes, { maxOutputLength: maxBytes }),
};
