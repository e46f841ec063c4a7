import type { Frontend } from '../protocol/frontend.js';
import { kernelHost, type Print } from './host.js';

let redirected: Print | undefined;

/** Sends all that is printed to a frontend, unless it is redirected. */
export function sendOutputTo(frontend: Frontend): void {
  kernelHost.captureOutput?.((stream, text) => (redirected ? redirected(stream, text) : frontend.write(stream, text)));
}

/** Sends what is printed to `print`, or with undefined to the frontend again. */
export function redirectOutput(print: Print | undefined): void {
  redirected = print;
}
