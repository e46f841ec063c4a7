/** One output, in each of its forms, keyed by MIME type. */
export type MimeBundle = Record<string, unknown>;

let sink = (bundle: MimeBundle): void => console.log(bundle['text/plain']);

/** Sends every later output to `next` instead of printing its text. */
export function setDisplaySink(next: (bundle: MimeBundle) => void): void {
  sink = next;
}

export function show(bundle: MimeBundle): void {
  sink(bundle);
}
