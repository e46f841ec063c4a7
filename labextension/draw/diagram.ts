import { baselineOf, boxFrame, faultBadge } from '../../engine/views/shared/diagram.js';
import type { DiagramArrow, DiagramBox, DiagramView } from '../../engine/views/stored/diagram.js';
import { element, svg, type Drawing } from './dom.js';
import { checkColor } from './unpack.js';

/** A diagram shrinks to fit down to this scale, and scrolls beyond it. */
const MIN_SCALE = 0.7;

/** A model's functions and variables. Hovering over one dims all that it is not connected to. */
export function diagramDrawing({ title, width, height, boxes, arrows, faults }: DiagramView): Drawing {
  const [boxNodes, arrowNodes] = [boxes.map(drawBox), arrows.map(drawArrow)];
  const highlight = (at?: number): void => {
    const touching = arrows.map(({ from, to }) => at === undefined || from === at || to === at);
    const near = new Set([at, ...arrows.flatMap(({ from, to }, i) => (touching[i] ? [from, to] : []))]);
    arrowNodes.forEach((node, i) => node.classList.toggle('thalweg-dim', !touching[i]));
    boxNodes.forEach((node, i) => node.classList.toggle('thalweg-dim', at !== undefined && !near.has(i)));
  };
  boxNodes.forEach((node, at) => {
    node.addEventListener('pointerenter', () => highlight(at));
    node.addEventListener('pointerleave', () => highlight());
  });
  const picture = svg(
    'svg',
    { viewBox: `0 0 ${width} ${height}`, width, role: 'img', 'aria-label': title },
    ...arrowNodes,
    ...boxNodes,
  );
  picture.style.minWidth = `${MIN_SCALE * width}px`;
  const list = faults.map(({ severity, message }, i) =>
    element(
      'div',
      'diagram-fault',
      element('span', 'diagram-number', String(i + 1)),
      severity === 'error' ? message : `Warning: ${message}`,
    ),
  );
  const node = element('div', 'diagram', boxes.length > 0 ? element('div', 'diagram-stage', picture) : '', ...list);
  return { node, draw() {}, dispose() {} };
}

function drawArrow({ line, head, color, dashed, label }: DiagramArrow): SVGElement {
  const paint = checkColor(color);
  return svg(
    'g',
    { class: 'thalweg-diagram-arrow' },
    svg('path', { d: line, fill: 'none', stroke: paint, 'stroke-dasharray': dashed ? '5 3' : 'none' }),
    svg('path', { d: head, fill: paint }),
    label ? svg('text', { x: label.x, y: label.y + 4 }, label.text) : '',
  );
}

function drawBox(box: DiagramBox): SVGElement {
  const { kind, lines, tooltip, color, absent, faults, x, y } = box;
  const isFunction = kind === 'function';
  const paint = { fill: checkColor(color), stroke: checkColor(color), 'stroke-dasharray': absent ? '4 3' : 'none' };
  const node = svg(
    'g',
    { class: `thalweg-diagram-${isFunction ? 'function' : 'variable'}`, transform: `translate(${x} ${y})` },
    svg('title', {}, tooltip),
    svg('rect', { ...boxFrame(box), ...paint }),
    ...lines.map((line, i) => svg('text', { y: baselineOf(box, i) }, line)),
  );
  if (!faults) return node;
  const badge = faultBadge(box);
  const number = svg('text', { x: badge.x, y: badge.y }, faults);
  node.classList.add('thalweg-diagram-faulty');
  node.append(svg('g', { class: 'thalweg-diagram-badge' }, svg('rect', badge.frame), number));
  return node;
}
