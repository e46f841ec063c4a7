import { formatWithOptions, inspect } from 'node:util';
import { setByteComparison } from '../arrays.js';
import type { Host } from '../host/index.js';
import { nodeCode } from './code.js';
import { nodeCompression } from './compression.js';
import { nodeFiles } from './files.js';
import { nodeHashes } from './hashes.js';
import { nodeWorkers } from './workers.js';

setByteComparison((a, b) => Buffer.compare(a, b) === 0);

/** The engine's host under Node. */
export const nodeHost: Host = {
  ...nodeFiles,
  ...nodeCompression,
  ...nodeHashes,
  ...nodeWorkers,
  ...nodeCode,
  format: (parts) => formatWithOptions({ colors: false }, ...parts),
  inspect,
};
