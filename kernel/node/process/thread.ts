// The socket thread.
import { parentPort, workerData } from 'node:worker_threads';
import { whenOrphaned } from '../orphan.js';
import { openSockets } from '../sockets.js';
import type { SocketThreadData } from './thread-messages.js';
import { Server } from './server.js';

const data: SocketThreadData = workerData;
const server = new Server(await openSockets(data.connectionFile), parentPort!, data);

whenOrphaned(data.parentId, () => void server.exit());
