import { inspect } from 'node:util';

/** One output, in each of its forms, keyed by MIME type. */
export type MimeBundle = Record<string, unknown>;

let sink = (bundle: MimeBundle): void => console.log(bundle['text/plain']);

/** Sends every later output to `next` instead of printing its text. */
export function setDisplaySink(next: (bundle: MimeBundle) => void): void {
  sink = next;
}

/** Shows a value under the cell at once, as if the cell ended with it. In a script, prints its text. */
export function display(value: unknown): void {
  sink({ 'text/plain': typeof value === 'string' ? value : inspect(value) });
}

/** What a cell that ends with `value` shows, if anything. */
export function resultBundle(value: unknown): MimeBundle | undefined {
  return value === undefined ? undefined : { 'text/plain': inspect(value) };
}
