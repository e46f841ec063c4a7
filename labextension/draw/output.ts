import type { Caption } from '../../engine/views/stored/common.js';
import type { StoredViews } from '../../engine/views/stored/views.js';
import { chartDrawing } from './chart/chart.js';
import { diagramDrawing } from './diagram.js';
import { element, readTheme, svgDataUrl, type Drawing } from './dom.js';
import { experimentDrawing } from './experiment.js';
import { exploreDrawing } from './explore/explore.js';
import { graphDrawing } from './graph/graph.js';
import { noKernel, type Connect } from './connection.js';
import { mapDrawing } from './map/map.js';
import { noticeNodes } from './notices.js';
import { textOf } from './unpack.js';
import { whyDrawing } from './why.js';

type Draw<View> = (view: View, connect: Connect, bundle: Bundle) => Drawing | undefined;

const DRAWINGS: { [Mime in keyof StoredViews]: Draw<StoredViews[Mime]> } = {
  'application/vnd.thalweg.chart.v1+json': chartDrawing,
  'application/vnd.thalweg.diagram.v1+json': diagramDrawing,
  'application/vnd.thalweg.experiment.v1+json': experimentDrawing,
  'application/vnd.thalweg.explore.v1+json': exploreDrawing,
  'application/vnd.thalweg.graph.v1+json': (view, _, bundle) => graphDrawing(view, textOf(bundle['image/svg+xml'])),
  'application/vnd.thalweg.map.v1+json': mapDrawing,
  'application/vnd.thalweg.why.v1+json': whyDrawing,
};

export const VIEW_MIME_TYPES = Object.keys(DRAWINGS);

/** Whether a MIME type is that of a view, of this release or of a later one. */
export const isOurs = (type: string): boolean => /^application\/vnd\.thalweg\.[\w-]+\.v\d+\+json$/.test(type);

export interface Output {
  /** Draws again in the present theme. */
  redraw(): void;
  dispose(): void;
}

type Bundle = Readonly<Record<string, unknown>>;

/**
 * Fills `host` with a stored output, and follows its width. If the data cannot be drawn, shows the bundle's static
 * form instead. `data-state` on the host is `waiting`, `drawn` or `failed`.
 */
export function drawOutput(host: HTMLElement, mimeType: string, bundle: Bundle, connect = noKernel): Output {
  let drawing: Drawing | undefined;
  let drawnWidth = 0;
  let frame = 0;
  let queue = Promise.resolve();
  const observer = new ResizeObserver(() => {
    if (host.clientWidth !== drawnWidth) redraw();
  });

  function redraw(): void {
    drawnWidth = 0;
    cancelAnimationFrame(frame);
    frame = requestAnimationFrame(() => (queue = queue.then(draw).catch(fail)));
  }

  async function draw(): Promise<void> {
    if (!drawing) return;
    if (host.clientWidth === 0) {
      // JupyterLab hides the page for less than a frame on a change of theme. Only a fresh observation reports a
      // width that comes back as it was.
      observer.unobserve(host);
      observer.observe(host);
      return;
    }
    drawnWidth = host.clientWidth;
    await drawing.draw(drawing.node.clientWidth, readTheme());
    if (drawing) host.dataset.state = 'drawn';
  }

  function dispose(): void {
    observer.disconnect();
    cancelAnimationFrame(frame);
    drawing?.dispose();
    drawing = undefined;
  }

  function fail(error: unknown): void {
    dispose();
    const cause = error instanceof Error && !(error instanceof TypeError) ? error.message : 'its data is damaged';
    const warning =
      mimeType in DRAWINGS
        ? `This output cannot be drawn: ${cause}. Run its cell again to renew it.`
        : 'A later release of Thalweg made this output, so only its plain form is shown. Update Thalweg, or run its cell again.';
    host.replaceChildren(element('p', 'failure', warning), staticForm(bundle));
    host.dataset.state = 'failed';
  }

  try {
    const view = bundle[mimeType] as Caption;
    drawing = (DRAWINGS[mimeType as keyof StoredViews] as Draw<Caption>)(view, connect, bundle);
    host.replaceChildren(figure(view, drawing));
    host.dataset.state = drawing ? 'waiting' : 'drawn';
    observer.observe(host);
  } catch (error) {
    fail(error);
  }
  return { redraw, dispose };
}

function figure({ title, subtitle, notes, notices }: Caption, drawing: Drawing | undefined): HTMLElement {
  return element(
    'figure',
    'figure',
    element('figcaption', 'caption', element('div', 'title', title), element('div', 'subtitle', subtitle)),
    ...(drawing?.showsNotices ? [] : noticeNodes(notices)),
    drawing?.node ?? '',
    ...notes.map((note) => element('p', drawing ? 'note' : 'empty', note)),
  );
}

function staticForm(bundle: Bundle): HTMLElement {
  const [svg, text] = ['image/svg+xml', 'text/plain'].map((type) => textOf(bundle[type]));
  return svg
    ? Object.assign(element('img', 'picture'), { src: svgDataUrl(svg), alt: text })
    : element('pre', 'text', text);
}
