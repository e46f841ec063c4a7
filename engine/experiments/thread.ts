// A worker thread. It says `ready` or why it cannot be, and then answers each task in turn.
import { deserialize } from 'node:v8';
import { workerData, type MessagePort } from 'node:worker_threads';
import { nodeHost } from '../node/host.js';
import { host } from '../host/index.js';
import { failure, openParcel } from './member.js';
import type { Parcel, Result, Task } from './parcel.js';
import { captureStreams } from '../node/streams.js';

/** An answer, or what a member prints before it. */
export type FromThread = Result | { stream: 'stdout' | 'stderr'; text: string };

/** The characters that one member may print. Nothing holds a thread back, so more could pile up without end. */
const MAX_PRINTED = 100_000;

Object.assign(host, nodeHost);

const { bytes, port } = workerData as { bytes: Uint8Array; port: MessagePort };
const parcel = deserialize(bytes) as Parcel;
const send = (message: FromThread): void => port.postMessage(message);
/** The member that runs, for as long as it may print. What the steps before it print has been seen already. */
let printing: { index: number; left: number } | undefined;

// Node's own way would hold the text back until the member ends, and lose it if the thread is ended first.
captureStreams((stream, text) => {
  if (!printing) return;
  const { index, left } = printing;
  send({ stream, text: text.slice(0, left) });
  if ((printing.left -= text.length) >= 0) return;
  printing = undefined;
  send({ stream: 'stderr', text: `\nMember ${index} prints too much, so the rest of its text is left out.\n` });
});

try {
  let trunk = await openParcel(parcel);
  let turn = Promise.resolve();
  port.on('message', (task: Task) => {
    turn = turn.then(async () => {
      if (trunk.spoilt) trunk = await openParcel(parcel);
      printing = { index: task.index, left: MAX_PRINTED };
      send(trunk.run(task));
      printing = undefined;
    });
  });
  send({});
} catch (thrown) {
  send(failure(thrown));
}
