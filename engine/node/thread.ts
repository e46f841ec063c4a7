// The script of a worker thread.
import { deserialize } from 'node:v8';
import { workerData, type MessagePort } from 'node:worker_threads';
import { serveTasks } from '../experiments/thread.js';
import { host } from '../host/index.js';
import { nodeHost } from './host.js';
import { captureStreams } from './streams.js';

Object.assign(host, nodeHost);

const { bytes, port } = workerData as { bytes: Uint8Array; port: MessagePort };
await serveTasks(deserialize(bytes), {
  send: (message) => port.postMessage(message),
  onTask: (listener) => port.on('message', listener),
  // Node would otherwise hold the text back until the member ends, and lose it if the thread is terminated first.
  onPrint: captureStreams,
});
