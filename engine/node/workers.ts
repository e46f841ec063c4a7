import { availableParallelism, totalmem } from 'node:os';
import { serialize } from 'node:v8';
import { MessageChannel, receiveMessageOnPort, Worker } from 'node:worker_threads';
import { messageOf } from '../errors.js';
import type { StartThread, ThreadListener, WorkerHost, WorkerThread } from '../host/workers.js';
import { nodeSerialization } from './serialization.js';

const memory = (): number => Math.min(totalmem(), process.constrainedMemory() || Infinity);

function prepareThreads(setup: object): StartThread {
  const serialized = serialize(setup);
  const bytes = new Uint8Array(new SharedArrayBuffer(serialized.length));
  bytes.set(serialized);
  return (listener) => startThread(bytes, listener);
}

function startThread<Message>(
  bytes: Uint8Array,
  { onMessage, onExit }: ThreadListener<Message>,
): WorkerThread<Message> {
  const { port1: port, port2 } = new MessageChannel();
  const worker = new Worker(new URL('./thread.js', import.meta.url), {
    workerData: { bytes, port: port2 },
    transferList: [port2],
    // Options such as --input-type and --inspect are for the main thread alone.
    execArgv: [],
    argv: process.argv.slice(2),
    resourceLimits: { maxOldGenerationSizeMb: memory() / 2 ** 20 },
  });
  port.on('message', onMessage);
  worker.on('error', (error) => onExit(messageOf(error)));
  worker.on('exit', (code) => onExit(`exit code ${code}`));
  return {
    send: (message) => port.postMessage(message),
    takeMessages() {
      const messages: Message[] = [];
      for (let next; (next = receiveMessageOnPort(port));) messages.push(next.message);
      return messages;
    },
    terminate() {
      port.close();
      void worker.terminate();
    },
  };
}

export const nodeWorkers: WorkerHost = {
  ...nodeSerialization,
  memory,
  cores: availableParallelism,
  prepareThreads,
  openQueue: async (request) => (await import('./queue/client.js')).openQueue(request),
  print: (stream, text) => void process[stream].write(text),
};
