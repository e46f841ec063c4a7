// The socket thread.
import { parentPort, workerData } from 'node:worker_threads';
import { openSockets } from '../sockets.js';
import type { SocketThreadData } from './link.js';
import { Server } from './server.js';

const link: SocketThreadData = workerData;
const server = new Server(await openSockets(link.connectionFile), parentPort!, link);

/** An orphan gets a new parent, except on Windows, where it keeps the number of the dead one. */
function isOrphan(): boolean {
  try {
    process.kill(link.parentId, 0);
    return process.ppid !== link.parentId;
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'ESRCH';
  }
}

const watch = setInterval(() => {
  if (!isOrphan()) return;
  clearInterval(watch);
  void server.exit();
}, 1000);
