import { linkShape } from '../../../engine/views/shared/graph.js';
import type { Theme } from '../dom.js';
import { project, type Camera, type Point } from '../stage.js';
import type { Link, Links, Mark, Scene } from './scene.js';

/** All that is needed to paint the graph once. */
interface Easel {
  pen: CanvasRenderingContext2D;
  scene: Scene;
  camera: Camera;
  theme: Theme;
}

const LARGEST_RADIUS = 17;
const LINE_HEIGHT = 14;

/** Marks grow with the zoom only up to a point; after that, zooming makes room between them. */
export function markRadius(scene: Scene, { k }: Camera, size = 1): number {
  return Math.max(1.2, Math.min(scene.radius * size * (k > 1 ? k ** 0.75 : k), LARGEST_RADIUS));
}

export const onCanvas = (mark: Mark, camera: Camera): Point => project([mark.x, mark.y], camera);

/** Paints the whole graph. The links of the `focus` unit stand out, whether or not their kind is hidden. */
export function paintGraph(easel: Easel, focus?: Mark): void {
  const { pen, scene, camera, theme } = easel;
  const { clientWidth, clientHeight } = pen.canvas;

  pen.lineJoin = pen.lineCap = 'round';
  for (const set of scene.linkSets) if (!set.hidden) paintLinks(easel, set, 0.5);
  for (const set of focus ? scene.linkSets : []) {
    const links = set.links.filter((link) => link.from === focus || link.to === focus);
    paintLinks(easel, { ...set, links, color: theme.ink, opacity: links.length > 50 ? 0.3 : 0.8 }, 1.2);
  }
  const visible = scene.marks.filter((mark) => {
    const [x, y] = onCanvas(mark, camera);
    return x > -80 && y > -60 && x < clientWidth + 80 && y < clientHeight + 60;
  });
  // When only some units are labelled, a ring shows which unit a label belongs to.
  for (const mark of visible) paintMark(easel, mark, mark.landmark && camera.k < scene.labelZoom);
  if (focus) paintMark(easel, focus, true);
  for (const mark of visible) paintLabel(easel, mark);
}

function labelLines({ scene, camera }: Easel, mark: Mark): string[] {
  if (camera.k < scene.labelZoom) return mark.landmark ? [mark.name] : [];
  return mark.value ? [mark.name, mark.value] : [mark.name];
}

function paintLabel(easel: Easel, mark: Mark): void {
  const { pen, scene, camera, theme } = easel;
  labelLines(easel, mark).forEach((text, line) => {
    const [middle, y] = onCanvas(mark, camera);
    const baseline = y + markRadius(scene, camera, mark.size) + LINE_HEIGHT * (line + 1) + 1;
    pen.font = `${line === 0 ? '600 12px' : '11px'} ${theme.font}`;
    // While its unit is in sight, a name moves aside rather than be cut by the edge.
    const [half, right] = [pen.measureText(text).width / 2 + 3, pen.canvas.clientWidth];
    const x = middle < 0 || middle > right ? middle : Math.max(half, Math.min(right - half, middle));
    pen.textAlign = 'center';
    pen.lineWidth = 4;
    pen.strokeStyle = theme.ground;
    pen.strokeText(text, x, baseline);
    pen.fillStyle = line === 0 ? theme.ink : theme.faintInk;
    pen.fillText(text, x, baseline);
  });
}

function paintMark({ pen, scene, camera, theme }: Easel, mark: Mark, lit: boolean): void {
  const radius = markRadius(scene, camera, mark.size) + (lit ? 1 : 0);
  pen.save();
  pen.translate(...onCanvas(mark, camera));
  pen.scale(radius, radius);
  pen.fillStyle = mark.fill ?? theme.ground;
  pen.fill(mark.shape);
  // The outline keeps the lightest and the darkest colours visible in both themes.
  pen.strokeStyle = lit ? theme.ink : theme.faintInk;
  pen.lineWidth = lit ? 2 / radius : Math.min(1 / radius, 0.16);
  pen.stroke(mark.shape);
  pen.restore();
}

function paintLinks(easel: Easel, set: Links, thinnest: number): void {
  const { pen, scene, camera } = easel;
  const growth = markRadius(scene, camera) / scene.radius;
  const arrow = Math.min(set.arrow * growth, 11);
  pen.save();
  pen.strokeStyle = pen.fillStyle = set.color;
  pen.globalAlpha = set.opacity;
  pen.setLineDash(set.dashed ? [4, 5] : []);
  for (const link of set.links) {
    pen.lineWidth = Math.max(thinnest, link.width * Math.min(growth, 1.6));
    paintLink(easel, link, arrow);
  }
  pen.restore();
}

function paintLink(easel: Easel, { from, to, bend }: Link, arrow: number): void {
  const { pen, scene, camera } = easel;
  const [[x0, y0], [x1, y1]] = [onCanvas(from, camera), onCanvas(to, camera)];
  const radius = markRadius(scene, camera, to.size);
  pen.beginPath();
  if (from === to) {
    pen.arc(x0, y0 - radius * 1.2, radius * 0.8, 0, 2 * Math.PI);
    pen.stroke();
    return;
  }
  const lines = labelLines(easel, to).length;
  const style = { bend, width: pen.lineWidth, arrow, radius, labelHeight: lines && lines * LINE_HEIGHT + 4 };
  const { control, end, head } = linkShape([x0, y0], [x1, y1], style);
  pen.moveTo(x0, y0);
  pen.quadraticCurveTo(...control, ...end);
  pen.stroke();
  if (head.length === 0) return;
  pen.beginPath();
  for (const corner of head) pen.lineTo(...corner);
  pen.fill();
}
