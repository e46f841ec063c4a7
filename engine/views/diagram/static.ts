import { baselineOf, boxFrame, faultBadge } from '../shared/diagram.js';
import { textWidth } from '../shared/format.js';
import { MUTED_TEXT_COLOR, NEUTRAL } from '../shared/palette.js';
import type { DiagramArrow, DiagramBox, DiagramView } from '../stored/diagram.js';
import { picture, PICTURE_WIDTH, point, tag, text } from '../svg.js';
import { FAULT_COLOR } from './model-graph.js';

const faultLines = ({ faults }: DiagramView): string[] =>
  faults.map(({ severity, message }, i) => `${i + 1}. ${severity === 'error' ? 'Error' : 'Warning'}: ${message}`);

export function diagramPicture(view: DiagramView): string {
  const scale = Math.min(1, PICTURE_WIDTH / view.width);
  const parts = [...view.arrows.map(arrowPicture), ...view.arrows.map(labelPicture), ...view.boxes.map(boxPicture)];
  const body = tag('g', { transform: `scale(${scale.toFixed(4)})`, 'text-anchor': 'middle' }, parts.join(''));
  return picture({ ...view, notes: [...faultLines(view), ...view.notes] }, [], body, view.height * scale);
}

function arrowPicture({ line, head, color, dashed }: DiagramArrow): string {
  const stroke = { stroke: color, 'stroke-width': 1.5, 'stroke-dasharray': dashed ? '5 3' : undefined };
  return tag('path', { d: line, fill: 'none', ...stroke }) + tag('path', { d: head, fill: color });
}

function labelPicture({ label, color }: DiagramArrow): string {
  if (!label) return '';
  const width = textWidth(label.text, 10);
  const background = tag('rect', { x: label.x - width / 2, y: label.y - 8, width, height: 16, fill: '#fff' });
  return (
    background +
    text(label.x, label.y + 4, label.text, { 'font-size': 11, fill: color === NEUTRAL ? MUTED_TEXT_COLOR : color })
  );
}

function boxPicture(box: DiagramBox): string {
  const { kind, lines, color, absent, faults, x, y } = box;
  const isFunction = kind === 'function';
  const paint = { fill: color, 'fill-opacity': isFunction ? 0.14 : 0, stroke: faults ? FAULT_COLOR : color };
  const name = isFunction ? { 'font-size': 13, 'font-weight': 600 } : {};
  const parts = [
    tag('rect', { ...boxFrame(box), ...paint, 'stroke-width': 1.5, 'stroke-dasharray': absent ? '4 3' : undefined }),
    ...lines.map((line, i) =>
      text(0, baselineOf(box, i), line, i ? { 'font-size': 11, fill: MUTED_TEXT_COLOR } : name),
    ),
  ];
  if (faults) {
    const badge = faultBadge(box);
    parts.push(
      tag('rect', { ...badge.frame, fill: FAULT_COLOR }),
      text(badge.x, badge.y, faults, { fill: '#fff', 'font-size': 11 }),
    );
  }
  return tag('g', { transform: `translate(${point(x, y)})` }, parts.join(''));
}

export function diagramText(view: DiagramView): string {
  const { title, subtitle, boxes, arrows, notes } = view;
  const describe = (at: number, { label }: DiagramArrow): string =>
    [...boxes[at].lines, label?.text].filter(Boolean).join(', ');
  const functions = boxes.flatMap(({ kind, lines, faults }, at) => {
    if (kind !== 'function') return [];
    return [
      `${lines.join(', ')}${faults ? `  [fault ${faults}]` : ''}`,
      ...arrows.filter(({ to }) => to === at).map((arrow) => `   ← ${describe(arrow.from, arrow)}`),
      ...arrows.filter(({ from }) => from === at).map((arrow) => `   → ${describe(arrow.to, arrow)}`),
    ];
  });
  const blocks = [[title, subtitle], functions, faultLines(view), notes].filter((lines) => lines.length > 0);
  return blocks.map((lines) => lines.join('\n')).join('\n\n');
}
