import { pointer, select } from 'd3-selection';
import { zoom, zoomIdentity, zoomTransform, type D3ZoomEvent } from 'd3-zoom';
import { element, toolButton } from './dom.js';

/** From a drawing's own plane to the canvas: magnified by `k`, then moved by `x` and `y`. */
export interface Camera {
  k: number;
  x: number;
  y: number;
}

export type Point = [x: number, y: number];

export const project = ([x, y]: Point, camera: Camera): Point => [x * camera.k + camera.x, y * camera.k + camera.y];

/** What a viewport shows: units, known by their indices from 0. */
export interface ViewportContent {
  paint(context: CanvasRenderingContext2D, camera: Camera, focus: number | undefined): void;
  size(): number;
  /** On the drawing's own plane; undefined for a unit that is hidden. */
  locate(unit: number): Point | undefined;
  /** The unit at a point of the canvas. */
  find(point: Point, camera: Camera): number | undefined;
  /** Its name, and then the other lines of its tooltip. */
  describe(unit: number): string[];
  /** A click or Enter, on a unit or on none. */
  pick?(unit: number | undefined, shift: boolean): void;
}

export interface Viewport {
  node: HTMLElement;
  tools: HTMLElement[];
  camera(): Camera;
  /** Paints at once. `fit` is the camera that shows all. */
  resize(width: number, height: number, fit: Camera, maxZoom: number): void;
  repaint(): void;
  /** Forgets the unit under the pointer, since its index may now belong to another unit. */
  blur(): void;
  dispose(): void;
}

const ARROWS: Record<string, Point> = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
const KEYBOARD_HELP =
  'Arrow keys go from unit to unit, and with Shift move the view. Plus and minus zoom, and 0 shows all.';

/** A canvas with hover, pan and zoom, by pointer or by keyboard. */
export function createViewport(label: string, content: ViewportContent): Viewport {
  const canvas = element('canvas', 'canvas');
  Object.assign(canvas, { role: 'application', ariaLabel: `${label}. ${KEYBOARD_HELP}`, tabIndex: 0 });
  const tooltip = element('div', 'tooltip');
  Object.assign(tooltip, { hidden: true, role: 'status' });
  let fit: Camera = { k: 1, x: 0, y: 0 };
  let focus: number | undefined;
  let anchor: Point = [0, 0];
  let frame = 0;

  function camera(): Camera {
    const { k, x, y } = zoomTransform(canvas);
    return { k: k * fit.k, x: x + k * fit.x, y: y + k * fit.y };
  }

  function paint(): void {
    cancelAnimationFrame(frame);
    frame = 0;
    const context = canvas.getContext('2d');
    if (!context) throw new Error('the browser has no canvas to give');
    context.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    context.clearRect(0, 0, canvas.width / devicePixelRatio, canvas.height / devicePixelRatio);
    content.paint(context, camera(), focus);
    tooltip.hidden = focus === undefined;
    if (focus === undefined) return;
    const [name, ...lines] = content.describe(focus);
    if (tooltip.textContent !== name + lines.join('\n'))
      tooltip.replaceChildren(element('strong', 'name', name), lines.join('\n'));
    placeBeside(tooltip, anchor, canvas);
  }

  function repaint(): void {
    frame ||= requestAnimationFrame(paint);
  }

  function hover(unit: number | undefined, at = anchor): void {
    if (unit === focus) return;
    [focus, anchor] = [unit, at];
    repaint();
  }

  const zooming = zoom<HTMLCanvasElement, unknown>()
    .clickDistance(4)
    // The wheel alone must still scroll the notebook. A pinch on a trackpad arrives with ctrlKey.
    .filter((event: MouseEvent) => (event.type === 'wheel' ? event.ctrlKey || event.metaKey : !event.button))
    .wheelDelta((event: WheelEvent) => -Math.max(-0.5, Math.min(0.5, event.deltaY * (event.deltaMode ? 0.2 : 0.02))))
    .on('zoom', ({ transform }: D3ZoomEvent<HTMLCanvasElement, unknown>) => {
      canvas.dataset.zoom = String(transform.k);
      focus = undefined;
      repaint();
    });
  const surface = select(canvas).call(zooming);
  const showAll = (): void => zooming.transform(surface, zoomIdentity);

  function moveFocus(direction: Point): void {
    const [width, height] = [canvas.clientWidth, canvas.clientHeight];
    const { k, x, y } = camera();
    const from = focus === undefined ? undefined : content.locate(focus);
    const next = nearest(content, from ?? [(width / 2 - x) / k, (height / 2 - y) / k], from && direction);
    if (next === undefined) return;
    const [left, top] = project(content.locate(next)!, camera());
    if (left < 0 || top < 0 || left > width || top > height) {
      const now = zoomTransform(canvas).k;
      zooming.translateBy(surface, (width / 2 - left) / now, (height / 2 - top) / now);
    }
    hover(next, project(content.locate(next)!, camera()));
  }

  canvas.onpointermove = (event) =>
    hover(event.buttons ? undefined : content.find(pointer(event), camera()), pointer(event));
  canvas.onpointerleave = canvas.onblur = () => hover(undefined);
  canvas.onclick = (event) => content.pick?.(content.find(pointer(event), camera()), event.shiftKey);
  canvas.onkeydown = (event) => {
    const { key, shiftKey } = event;
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    const step = -60 / zoomTransform(canvas).k;
    if (key in ARROWS && shiftKey) zooming.translateBy(surface, ARROWS[key][0] * step, ARROWS[key][1] * step);
    else if (key in ARROWS) moveFocus(ARROWS[key]);
    else if (key === '+' || key === '=' || key === '-')
      zooming.scaleBy(surface, key === '-' ? 0.5 : 2, focus === undefined ? undefined : anchor);
    else if (key === '0') showAll();
    else if (key === 'Enter' || key === 'Escape') content.pick?.(key === 'Enter' ? focus : undefined, shiftKey);
    else return;
    event.preventDefault();
    event.stopPropagation();
  };

  return {
    node: element('div', 'stage', canvas, tooltip),
    tools: [
      toolButton('Zoom in (or Ctrl and the wheel)', 'M3 8h10M8 3v10', () => zooming.scaleBy(surface, 2)),
      toolButton('Zoom out', 'M3 8h10', () => zooming.scaleBy(surface, 0.5)),
      toolButton('Show all', 'M3 6V3h3M10 3h3v3M13 10v3h-3M6 13H3v-3', showAll),
    ],
    camera,
    repaint,
    blur: () => hover(undefined),
    resize(width, height, nextFit, maxZoom) {
      fit = nextFit;
      canvas.style.height = `${height}px`;
      canvas.width = Math.round(width * devicePixelRatio);
      canvas.height = Math.round(height * devicePixelRatio);
      // Some of the drawing always stays in sight.
      zooming.scaleExtent([1, maxZoom]).translateExtent([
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

/** The unit nearest to a point or, with a direction, the nearest that lies that way. */
function nearest(content: ViewportContent, [x, y]: Point, direction?: Point): number | undefined {
  let best: number | undefined;
  let least = Infinity;
  for (let unit = content.size() - 1; unit >= 0; unit--) {
    const at = content.locate(unit);
    if (!at) continue;
    const [dx, dy] = [at[0] - x, at[1] - y];
    const along = direction ? dx * direction[0] + dy * direction[1] : Math.hypot(dx, dy);
    const cost = direction ? along + 2 * Math.abs(dx * direction[1] - dy * direction[0]) : along;
    if ((along > 0 || !direction) && cost < least) [best, least] = [unit, cost];
  }
  return best;
}

/** To the right of a point, or to its left where that would leave the canvas. */
function placeBeside(tooltip: HTMLElement, [x, y]: Point, canvas: HTMLElement): void {
  const { offsetWidth, offsetHeight } = tooltip;
  const gap = 24;
  const left = x + gap + offsetWidth < canvas.clientWidth ? x + gap : x - gap - offsetWidth;
  tooltip.style.left = `${Math.max(0, left)}px`;
  tooltip.style.top = `${Math.min(Math.max(0, y - offsetHeight / 2), canvas.clientHeight - offsetHeight)}px`;
}
