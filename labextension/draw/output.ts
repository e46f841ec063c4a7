import type { Caption, ChartView, GraphView } from '../../kernel/views/data.js';
import type { DiagramView } from '../../kernel/views/diagram/data.js';
import type { ExperimentView } from '../../kernel/views/experiments/data.js';
import type { WhyView } from '../../kernel/views/why/data.js';
import type { ExploreView, MapView } from '../../kernel/views/map/data.js';
import { chartDrawing } from './chart.js';
import { diagramDrawing } from './diagram.js';
import { element, readTheme, type Drawing } from './dom.js';
import { experimentDrawing } from './experiment.js';
import { exploreDrawing } from './explore/explore.js';
import { graphDrawing } from './graph.js';
import { noKernel, type Connect } from './link.js';
import { mapDrawing } from './map/map.js';
import { whyDrawing } from './why.js';

const DRAWINGS: Record<string, (view: Caption, connect: Connect, bundle: Bundle) => Drawing | undefined> = {
  'application/vnd.thalweg.chart.v1+json': (view) => chartDrawing(view as ChartView),
  'application/vnd.thalweg.graph.v1+json': (view, _, bundle) =>
    graphDrawing(view as GraphView, textOf(bundle, 'image/svg+xml')),
  'application/vnd.thalweg.map.v1+json': (view) => mapDrawing(view as MapView),
  'application/vnd.thalweg.explore.v1+json': (view, connect) => exploreDrawing(view as ExploreView, connect),
  'application/vnd.thalweg.experiment.v1+json': (view) => experimentDrawing(view as ExperimentView),
  'application/vnd.thalweg.why.v1+json': (view, connect) => whyDrawing(view as WhyView, connect),
  'application/vnd.thalweg.diagram.v1+json': (view) => diagramDrawing(view as DiagramView),
};

export const VIEW_MIME_TYPES = Object.keys(DRAWINGS);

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
    host.replaceChildren(...fallback(bundle, error));
    host.dataset.state = 'failed';
  }

  try {
    const view = bundle[mimeType] as Caption;
    drawing = DRAWINGS[mimeType](view, connect, bundle);
    host.replaceChildren(figure(view, drawing));
    host.dataset.state = drawing ? 'waiting' : 'drawn';
    observer.observe(host);
  } catch (error) {
    fail(error);
  }
  return { redraw, dispose };
}

function figure({ title, subtitle, notes }: Caption, drawing: Drawing | undefined): HTMLElement {
  return element(
    'figure',
    'figure',
    element('figcaption', 'caption', element('div', 'title', title), element('div', 'subtitle', subtitle)),
    drawing?.node ?? '',
    ...notes.map((note) => element('p', drawing ? 'note' : 'empty', note)),
  );
}

/** A notebook's file may hold text as a list of lines. */
const textOf = (bundle: Bundle, type: string): string => [bundle[type] ?? []].flat().join('');

function fallback(bundle: Bundle, error: unknown): HTMLElement[] {
  const cause = error instanceof Error && !(error instanceof TypeError) ? error.message : 'its data is damaged';
  const warning = element('p', 'failure', `This output cannot be drawn: ${cause}. Run its cell again to renew it.`);
  const [svg, text] = ['image/svg+xml', 'text/plain'].map((type) => textOf(bundle, type));
  if (!svg) return [warning, element('pre', 'text', text)];
  // Scripts and outside references do nothing in an SVG that is shown as an image.
  const image = element('img', 'picture');
  image.src = `data:image/svg+xml,${encodeURIComponent(svg.replace(/\p{Cs}/gu, ''))}`;
  image.alt = text;
  return [warning, image];
}
