import { captureStreams, type Print } from '../../engine/node/streams.js';
import type { Frontend } from '../protocol/frontend.js';

let diverted: Print | undefined;

/** Sends all that this process prints to a frontend, unless it is diverted. */
export function printTo(frontend: Frontend): void {
  captureStreams((stream, text) => (diverted ? diverted(stream, text) : frontend.write(stream, text)));
}

/** Sends what is printed to `print`, or with undefined to the frontend again. */
export function divertPrints(print: Print | undefined): void {
  diverted = print;
}
