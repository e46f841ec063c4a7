import type { Frontend } from '../protocol/frontend.js';
import { kernelHost, type Print } from './host.js';

let diverted: Print | undefined;

/** Sends all that this process prints to a frontend, unless it is diverted. */
export function printTo(frontend: Frontend): void {
  kernelHost.captureOutput?.((stream, text) => (diverted ? diverted(stream, text) : frontend.write(stream, text)));
}

/** Sends what is printed to `print`, or with undefined to the frontend again. */
export function divertPrints(print: Print | undefined): void {
  diverted = print;
}
