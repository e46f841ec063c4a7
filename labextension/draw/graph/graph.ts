import { linkSymbol } from '../../../engine/views/shared/graph.js';
import type { GraphView } from '../../../engine/views/stored/graph.js';
import { element, icon, readTheme, type Drawing } from '../dom.js';
import { rampEntry, swatchEntry, toggleEntry } from '../legend.js';
import { saveTools } from '../save.js';
import { createViewport } from '../viewport.js';
import { markRadius, onCanvas, paintGraph } from './paint.js';
import { readScene, type Links } from './scene.js';

const MAX_FIT_SCALE = 1.25;
const HIT_DISTANCE = 8;

/** The unit graph on a canvas, with hover, pan and zoom. Nothing, if there are no units. `svg` is what is saved. */
export function graphDrawing(view: GraphView, svg = ''): Drawing | undefined {
  const scene = readScene(view);
  const { marks } = scene;
  if (marks.length === 0) return undefined;
  let theme = readTheme();
  const viewport = createViewport(`${view.title}. ${view.subtitle}`, {
    paint: (context, camera, focus) =>
      paintGraph({ context, scene, camera, theme }, focus === undefined ? focus : marks[focus]),
    size: () => marks.length,
    locate: (unit) => [marks[unit].x, marks[unit].y],
    find([x, y], camera) {
      let nearest: number | undefined;
      let least = markRadius(scene, camera) + HIT_DISTANCE;
      marks.forEach((mark, unit) => {
        const [markX, markY] = onCanvas(mark, camera);
        const distance = Math.hypot(markX - x, markY - y);
        if (distance < least) [nearest, least] = [unit, distance];
      });
      return nearest;
    },
    describe(unit) {
      const { name, value, details } = marks[unit];
      const valueLine = view.valueLabel === undefined ? [] : [`${view.valueLabel}: ${value || 'no value'}`];
      return [name, ...valueLine, ...(details ? [details] : [])];
    },
  });
  // The page does not jump at the first drawing.
  viewport.node.style.minHeight = `${scene.height}px`;
  const tools = element('div', 'tools', ...viewport.tools, ...(svg ? saveTools(view.title, () => svg) : []));
  const keys = [
    ...view.swatches.map(swatchEntry),
    ...scene.linkSets.map((set) => linkToggle(set, viewport.repaint)).reverse(),
  ];
  const legend = element('div', 'legend', ...keys, view.ramp ? rampEntry(view.ramp) : '');

  return {
    node: element('div', 'graph', tools, legend, viewport.node),
    draw(width, nextTheme) {
      theme = nextTheme;
      const k = Math.min(width / scene.width, scene.radius < 10 ? MAX_FIT_SCALE : 1);
      const height = Math.round(Math.max(scene.height * k, Math.min(scene.height, 240)));
      const fit = { k, x: (width - scene.width * k) / 2, y: (height - scene.height * k) / 2 };
      viewport.node.style.minHeight = '';
      viewport.resize(width, height, fit, Math.max(8, 3 * scene.labelZoom || 0));
    },
    dispose: viewport.dispose,
  };
}

/** A button that hides and shows one kind of link. */
function linkToggle(set: Links, changed: () => void): HTMLElement {
  const line = icon('0 0 22 16', {
    d: linkSymbol(set.dashed, [0, 8]),
    fill: set.color,
    stroke: set.color,
    'stroke-width': 1.5,
    opacity: Math.max(0.45, set.opacity),
  });
  return toggleEntry(line, set.label, 'Hide or show these links', true, (on) => {
    set.hidden = !on;
    changed();
  });
}
