import { formatWithOptions } from 'node:util';
import type { Host } from '../host/index.js';
import { nodeCode } from './code.js';
import { nodeFiles } from './files.js';
import { nodeWorkers } from './workers.js';

/** The engine's host under Node. */
export const nodeHost: Host = {
  ...nodeFiles,
  ...nodeWorkers,
  ...nodeCode,
  format: (parts) => formatWithOptions({ colors: false }, ...parts),
};
