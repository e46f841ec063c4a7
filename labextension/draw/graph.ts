import { pointer, select } from 'd3-selection';
import { zoom, zoomIdentity, zoomTransform, type D3ZoomEvent } from 'd3-zoom';
import type { GraphView } from '../../kernel/views/data.js';
import { element, icon, readTheme, type Drawing } from './dom.js';
import { markRadius, onCanvas, paintGraph, type Camera } from './graph-paint.js';
import { readScene, type Mark } from './graph-scene.js';
import { linkKey, rampKey, swatchKey } from './legend.js';

const LARGEST_FIT = 1.25;
const REACH = 8;

/** The unit graph on a canvas, with hover, pan and zoom. Nothing, if there are no units. */
export function graphDrawing(view: GraphView): Drawing | undefined {
  const scene = readScene(view);
  if (scene.marks.length === 0) return undefined;
  const canvas = element('canvas', 'canvas');
  canvas.role = 'img';
  canvas.ariaLabel = `${view.title}. ${view.subtitle}`;
  canvas.style.height = `${scene.height}px`;
  const tooltip = element('div', 'tooltip');
  tooltip.hidden = true;
  let theme = readTheme();
  let fit: Camera = { k: 1, x: 0, y: 0 };
  let focus: Mark | undefined;
  let frame = 0;

  function camera(): Camera {
    const { k, x, y } = zoomTransform(canvas);
    return { k: k * fit.k, x: x + k * fit.x, y: y + k * fit.y };
  }

  function paint(): void {
    const pen = canvas.getContext('2d');
    if (!pen) throw new Error('the browser has no canvas to give');
    pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    paintGraph({ pen, scene, camera: camera(), theme }, focus);
  }

  function repaint(): void {
    cancelAnimationFrame(frame);
    frame = requestAnimationFrame(paint);
  }

  function markAt([x, y]: [number, number]): Mark | undefined {
    const now = camera();
    let nearest: Mark | undefined;
    let least = markRadius(scene, now) + REACH;
    for (const mark of scene.marks) {
      const [markX, markY] = onCanvas(mark, now);
      const distance = Math.hypot(markX - x, markY - y);
      if (distance < least) [nearest, least] = [mark, distance];
    }
    return nearest;
  }

  function hover(mark: Mark | undefined): void {
    if (mark === focus) return;
    focus = mark;
    tooltip.hidden = !mark;
    repaint();
    if (!mark) return;
    const value = view.valueLabel === undefined ? [] : [`${view.valueLabel}: ${mark.value || 'no value'}`];
    const lines = [...value, ...(mark.details ? [mark.details] : [])];
    tooltip.replaceChildren(element('strong', 'name', mark.name), lines.join('\n'));
    placeBeside(tooltip, onCanvas(mark, camera()), markRadius(scene, camera()) + 10, canvas);
  }

  const zooming = zoom<HTMLCanvasElement, unknown>()
    .scaleExtent([1, Math.max(8, 3 * scene.labelZoom || 0)])
    // The bare wheel must go on scrolling the notebook. A pinch on a trackpad arrives with ctrlKey.
    .filter((event: MouseEvent) => (event.type === 'wheel' ? event.ctrlKey || event.metaKey : !event.button))
    .wheelDelta((event: WheelEvent) => -Math.max(-0.5, Math.min(0.5, event.deltaY * (event.deltaMode ? 0.2 : 0.02))))
    .on('zoom', ({ transform }: D3ZoomEvent<HTMLCanvasElement, unknown>) => {
      canvas.dataset.zoom = String(transform.k);
      hover(undefined);
      repaint();
    });
  const surface = select(canvas).call(zooming);
  canvas.onpointermove = (event) => hover(event.buttons ? undefined : markAt(pointer(event)));
  canvas.onpointerleave = () => hover(undefined);

  const tools = element(
    'div',
    'tools',
    tool('Zoom in (or Ctrl and the wheel)', 'M3 8h10M8 3v10', () => zooming.scaleBy(surface, 2)),
    tool('Zoom out', 'M3 8h10', () => zooming.scaleBy(surface, 0.5)),
    tool('Show all', 'M3 6V3h3M10 3h3v3M13 10v3h-3M6 13H3v-3', () => zooming.transform(surface, zoomIdentity)),
  );
  const keys = [...view.swatches.map(swatchKey), ...scene.linkSets.map((set) => linkKey(set, repaint)).reverse()];
  const legend = element('div', 'legend', ...keys, view.ramp ? rampKey(view.ramp) : '');

  return {
    node: element('div', 'graph', tools, legend, element('div', 'stage', canvas, tooltip)),
    draw(width, nextTheme) {
      theme = nextTheme;
      const k = Math.min(width / scene.width, scene.radius < 10 ? LARGEST_FIT : 1);
      const height = Math.round(Math.max(scene.height * k, Math.min(scene.height, 240)));
      fit = { k, x: (width - scene.width * k) / 2, y: (height - scene.height * k) / 2 };
      canvas.style.height = `${height}px`;
      canvas.width = Math.round(width * devicePixelRatio);
      canvas.height = Math.round(height * devicePixelRatio);
      // Some of the graph always stays in sight.
      zooming.translateExtent([
        [-width / 2, -height / 2],
        [width * 1.5, height * 1.5],
      ]);
      paint();
    },
    dispose() {
      cancelAnimationFrame(frame);
      surface.on('.zoom', null);
      // Browsers hold on to a canvas's pixels long after the element is gone.
      canvas.width = canvas.height = 0;
    },
  };
}

function tool(title: string, d: string, act: () => void): HTMLElement {
  const button = element('button', 'tool', icon('0 0 16 16', { d }));
  button.title = button.ariaLabel = title;
  button.onclick = act;
  return button;
}

/** To the right of a point, or to its left where that would leave the canvas. */
function placeBeside(tooltip: HTMLElement, [x, y]: [number, number], gap: number, canvas: HTMLElement): void {
  const { offsetWidth, offsetHeight } = tooltip;
  const left = x + gap + offsetWidth < canvas.clientWidth ? x + gap : x - gap - offsetWidth;
  tooltip.style.left = `${Math.max(0, left)}px`;
  tooltip.style.top = `${Math.min(Math.max(0, y - offsetHeight / 2), canvas.clientHeight - offsetHeight)}px`;
}
