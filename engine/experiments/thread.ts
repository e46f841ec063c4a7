// A worker thread. It says `ready` or why it cannot be, and then answers each task in turn.
import { deserialize } from 'node:v8';
import { workerData, type MessagePort } from 'node:worker_threads';
import { nodeHost } from '../formats/node-host.js';
import { host } from '../run/host.js';
import { failure, openParcel } from './member.js';
import type { Parcel, Task } from './parcel.js';

Object.assign(host, nodeHost);

const { bytes, port } = workerData as { bytes: Uint8Array; port: MessagePort };
const parcel = deserialize(bytes) as Parcel;

try {
  let trunk = await openParcel(parcel);
  let turn = Promise.resolve();
  port.on('message', (task: Task) => {
    turn = turn.then(async () => {
      if (trunk.spoilt) trunk = await openParcel(parcel);
      port.postMessage(trunk.run(task));
    });
  });
  port.postMessage({});
} catch (thrown) {
  port.postMessage(failure(thrown));
}
