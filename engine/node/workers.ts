import { totalmem } from 'node:os';
import type { WorkerHost } from '../host/workers.js';

export const nodeWorkers: WorkerHost = {
  memory: () => Math.min(totalmem(), process.constrainedMemory() || Infinity),
};
