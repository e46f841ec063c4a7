import { createHash } from 'node:crypto';
import zlib from 'node:zlib';
import type { HashHost } from '../host/hashes.js';

export const nodeHashes: HashHost = {
  sha256: (content) => createHash('sha256').update(content).digest('hex'),
  crc32: (bytes) => zlib.crc32(bytes),
};
