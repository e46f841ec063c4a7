import { host } from '../../engine/host/index.js';
import type { Simulation } from '../../engine/internal.js';
import { OUTPUT_TARGET, serveOutput, simulationShownBy } from '../../engine/views/live.js';
import { type Comm, type CommData, comms } from '../protocol/comms.js';
import { kernelHost } from './host.js';

let describeState: ((sim: Simulation) => object | undefined) | undefined;

/** Gives the views what only a kernel has: a channel to the page, and the text of its cells. */
export function connectViews(): void {
  comms.register(OUTPUT_TARGET, acceptOutput);
  host.findLine = (source, line) =>
    kernelHost.framesOf({ name: '', message: '', stack: `    at ${source}:${line}:1` })[0];
}

/** When an explorer renews its copy in the notebook, the answer also carries what `describe` says of the simulation. */
export function onExplorerRedrawn(describe: typeof describeState): void {
  describeState = describe;
}

function acceptOutput(comm: Comm, data: CommData): void {
  serveOutput(comm, data);
  const token = String(data.token);
  const { onMessage: answer, send } = comm;
  let isRedrawing = false;
  comm.onMessage = (message, buffers) => {
    isRedrawing = Object(message.request).kind === 'copy';
    answer?.(message, buffers);
  };
  comm.send = (message, buffers) => {
    const sim = isRedrawing && message.kind === 'answer' && simulationShownBy(token);
    const state = sim && describeState?.(sim);
    send(state ? { ...message, redrawn: { token, ...state } } : message, buffers);
  };
}
