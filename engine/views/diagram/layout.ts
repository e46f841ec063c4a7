import type * as Dagre from '@dagrejs/dagre';
import { host } from '../../host/index.js';
import { textWidth } from '../shared/format.js';
import type { DiagramArrow, DiagramView } from '../stored/diagram.js';
import { PICTURE_WIDTH, point } from '../svg.js';
import type { UnplacedArrow, UnplacedBox } from './model-graph.js';

type DiagramLayout = Pick<DiagramView, 'width' | 'height' | 'boxes' | 'arrows'>;
type Point = { x: number; y: number };

const ARROWHEAD_LENGTH = 8;
/** A diagram is scaled down this far before it is laid out from top to bottom instead. */
const MIN_SCALE = 0.86;

/** From left to right where that fits a page, and else whichever way is narrower. */
export function layOut(boxes: UnplacedBox[], arrows: UnplacedArrow[]): DiagramLayout {
  if (boxes.length === 0) return { width: 0, height: 0, boxes: [], arrows: [] };
  const across = runDagre(boxes, arrows, 'LR');
  if (across.width * MIN_SCALE <= PICTURE_WIDTH) return across;
  const down = runDagre(boxes, arrows, 'TB');
  return down.width < across.width ? down : across;
}

function runDagre(boxes: UnplacedBox[], arrows: UnplacedArrow[], rankdir: 'LR' | 'TB'): DiagramLayout {
  // dagre is loaded only when needed, and synchronously, since `diagram` is not async.
  const { graphlib, layout } = host.loadPackage('@dagrejs/dagre') as typeof Dagre;
  const graph = new graphlib.Graph({ multigraph: true });
  graph.setGraph({ rankdir, nodesep: 18, edgesep: 14, ranksep: rankdir === 'LR' ? 40 : 30, marginx: 14, marginy: 14 });
  boxes.forEach(({ kind, lines }, i) => {
    const width = Math.max(...lines.map((line, n) => textWidth(line, n > 0 ? 10.5 : kind === 'function' ? 13.5 : 12)));
    graph.setNode(`n${i}`, {
      width: Math.round(width) + 26,
      height: 16 * lines.length + (kind === 'function' ? 18 : 10),
    });
  });
  arrows.forEach(({ from, to, text }, i) => {
    const label = text ? { width: textWidth(text, 11), height: 16, labelpos: 'c' } : {};
    graph.setEdge(`n${from}`, `n${to}`, label, `e${i}`);
  });
  layout(graph);
  const { width, height } = graph.graph();
  return {
    width: Math.ceil(width),
    height: Math.ceil(height),
    boxes: boxes.map((box, i) => {
      const { x, y, width, height } = graph.node(`n${i}`);
      return { ...box, x: Math.round(x), y: Math.round(y), width, height };
    }),
    arrows: arrows.map(({ text, ...arrow }, i) => {
      const { points, x, y } = graph.edge(`n${arrow.from}`, `n${arrow.to}`, `e${i}`);
      return { ...arrow, ...pathsOf(points), ...(text && { label: { text, x: Math.round(x), y: Math.round(y) } }) };
    }),
  };
}

/** A smooth line through some points, and the arrowhead at its end. */
function pathsOf(points: Point[]): Pick<DiagramArrow, 'line' | 'head'> {
  const [before, tip] = points.slice(-2);
  const length = Math.hypot(tip.x - before.x, tip.y - before.y) || 1;
  const [dx, dy] = [(tip.x - before.x) / length, (tip.y - before.y) / length];
  const behind = (back: number, aside: number): string =>
    point(tip.x - back * dx - aside * dy, tip.y - back * dy + aside * dx);
  const curves = points.slice(1, -1).map(({ x, y }, i) => {
    const next = points[i + 2];
    return `Q${point(x, y)} ${next === tip ? behind(ARROWHEAD_LENGTH - 1, 0) : point((x + next.x) / 2, (y + next.y) / 2)}`;
  });
  return {
    line: `M${point(points[0].x, points[0].y)}${curves.join('') || `L${behind(ARROWHEAD_LENGTH - 1, 0)}`}`,
    head: `M${behind(0, 0)}L${behind(ARROWHEAD_LENGTH, 3.5)}L${behind(ARROWHEAD_LENGTH, -3.5)}z`,
  };
}
