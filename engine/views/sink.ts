import type { Notice } from './stored/common.js';
import type { StoredViews } from './stored/views.js';
import { escapeControls } from './shared/format.js';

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

/** The plain text of an output. The notices come first, a line each. */
export function textWithNotices(notices: readonly Notice[] = [], text: string): string {
  return escapeControls([...notices.map((notice) => notice.text), text].join('\n'));
}

/** A view in all its forms: data for the extension, SVG or HTML for other viewers, and text. */
export function viewBundle<Mime extends keyof StoredViews>(
  mime: Mime,
  view: StoredViews[Mime],
  { svg, html, text }: { svg?: string; html?: string; text: string },
): MimeBundle {
  return {
    [mime]: view,
    ...(svg ? { 'image/svg+xml': svg } : { 'text/html': html }),
    'text/plain': textWithNotices(view.notices, text),
  };
}
