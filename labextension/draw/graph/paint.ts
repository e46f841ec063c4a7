import { linkShape } from '../../../engine/views/shared/graph.js';
import type { Theme } from '../dom.js';
import { project, type Camera, type Point } from '../viewport.js';
import type { Link, Links, Mark, Scene } from './scene.js';

/** All that is needed to paint the graph once. */
interface PaintJob {
  context: CanvasRenderingContext2D;
  scene: Scene;
  camera: Camera;
  theme: Theme;
}

const MAX_RADIUS = 17;
const LINE_HEIGHT = 14;

/** Marks grow with the zoom only up to a point; after that, zooming makes room between them. */
export function markRadius(scene: Scene, { k }: Camera, size = 1): number {
  return Math.max(1.2, Math.min(scene.radius * size * (k > 1 ? k ** 0.75 : k), MAX_RADIUS));
}

export const onCanvas = (mark: Mark, camera: Camera): Point => project([mark.x, mark.y], camera);

/** Paints the whole graph. The links of the `focus` unit stand out, whether or not their kind is hidden. */
export function paintGraph(job: PaintJob, focus?: Mark): void {
  const { context, scene, camera, theme } = job;
  const { clientWidth, clientHeight } = context.canvas;

  context.lineJoin = context.lineCap = 'round';
  for (const set of scene.linkSets) if (!set.hidden) paintLinks(job, set, 0.5);
  for (const set of focus ? scene.linkSets : []) {
    const links = set.links.filter((link) => link.from === focus || link.to === focus);
    paintLinks(job, { ...set, links, color: theme.text, opacity: links.length > 50 ? 0.3 : 0.8 }, 1.2);
  }
  const visible = scene.marks.filter((mark) => {
    const [x, y] = onCanvas(mark, camera);
    return x > -80 && y > -60 && x < clientWidth + 80 && y < clientHeight + 60;
  });
  // When only some units are labelled, a ring shows which unit a label belongs to.
  for (const mark of visible) paintMark(job, mark, mark.landmark && camera.k < scene.labelZoom);
  if (focus) paintMark(job, focus, true);
  for (const mark of visible) paintLabel(job, mark);
}

function labelLines({ scene, camera }: PaintJob, mark: Mark): string[] {
  if (camera.k < scene.labelZoom) return mark.landmark ? [mark.name] : [];
  return mark.value ? [mark.name, mark.value] : [mark.name];
}

function paintLabel(job: PaintJob, mark: Mark): void {
  const { context, scene, camera, theme } = job;
  labelLines(job, mark).forEach((text, line) => {
    const [middle, y] = onCanvas(mark, camera);
    const baseline = y + markRadius(scene, camera, mark.size) + LINE_HEIGHT * (line + 1) + 1;
    context.font = `${line === 0 ? '600 12px' : '11px'} ${theme.font}`;
    // While its unit is in sight, a name moves aside rather than be cut by the edge.
    const [half, right] = [context.measureText(text).width / 2 + 3, context.canvas.clientWidth];
    const x = middle < 0 || middle > right ? middle : Math.max(half, Math.min(right - half, middle));
    context.textAlign = 'center';
    context.lineWidth = 4;
    context.strokeStyle = theme.background;
    context.strokeText(text, x, baseline);
    context.fillStyle = line === 0 ? theme.text : theme.mutedText;
    context.fillText(text, x, baseline);
  });
}

function paintMark({ context, scene, camera, theme }: PaintJob, mark: Mark, highlighted: boolean): void {
  const radius = markRadius(scene, camera, mark.size) + (highlighted ? 1 : 0);
  context.save();
  context.translate(...onCanvas(mark, camera));
  context.scale(radius, radius);
  context.fillStyle = mark.fill ?? theme.background;
  context.fill(mark.shape);
  // The outline keeps the lightest and the darkest colours visible in both themes.
  context.strokeStyle = highlighted ? theme.text : theme.mutedText;
  context.lineWidth = highlighted ? 2 / radius : Math.min(1 / radius, 0.16);
  context.stroke(mark.shape);
  context.restore();
}

function paintLinks(job: PaintJob, set: Links, minWidth: number): void {
  const { context, scene, camera } = job;
  const growth = markRadius(scene, camera) / scene.radius;
  const arrow = Math.min(set.arrow * growth, 11);
  context.save();
  context.strokeStyle = context.fillStyle = set.color;
  context.globalAlpha = set.opacity;
  context.setLineDash(set.dashed ? [4, 5] : []);
  for (const link of set.links) {
    context.lineWidth = Math.max(minWidth, link.width * Math.min(growth, 1.6));
    paintLink(job, link, arrow);
  }
  context.restore();
}

function paintLink(job: PaintJob, { from, to, bend }: Link, arrow: number): void {
  const { context, scene, camera } = job;
  const [[x0, y0], [x1, y1]] = [onCanvas(from, camera), onCanvas(to, camera)];
  const radius = markRadius(scene, camera, to.size);
  context.beginPath();
  if (from === to) {
    context.arc(x0, y0 - radius * 1.2, radius * 0.8, 0, 2 * Math.PI);
    context.stroke();
    return;
  }
  const lines = labelLines(job, to).length;
  const style = { bend, width: context.lineWidth, arrow, radius, labelHeight: lines && lines * LINE_HEIGHT + 4 };
  const { control, end, head } = linkShape([x0, y0], [x1, y1], style);
  context.moveTo(x0, y0);
  context.quadraticCurveTo(...control, ...end);
  context.stroke();
  if (head.length === 0) return;
  context.beginPath();
  for (const corner of head) context.lineTo(...corner);
  context.fill();
}
