import { host } from '../../engine/host/index.js';
import { OUTPUT_TARGET, serveOutput } from '../../engine/views/live.js';
import { comms } from '../protocol/comms.js';
import { framesOf } from '../stacks.js';

/** Gives the views what only a kernel has: a channel to the page, and the text of its cells. */
export function plugViews(): void {
  comms.register(OUTPUT_TARGET, serveOutput);
  host.findLine = (source, line) => framesOf({ name: '', message: '', stack: `    at ${source}:${line}:1` })[0];
}
