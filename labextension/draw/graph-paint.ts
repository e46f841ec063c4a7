import type { Theme } from './dom.js';
import type { Link, Links, Mark, Scene } from './graph-scene.js';

/** From the stored box to the canvas: magnified by `k`, then moved by `x` and `y`. */
export interface Camera {
  k: number;
  x: number;
  y: number;
}

const LARGEST_RADIUS = 17;
const SHORTEST_ARROW = 3;

/** Marks grow with the zoom only up to a point; after that, zooming makes room between them. */
export function markRadius(scene: Scene, { k }: Camera): number {
  return Math.max(1.2, Math.min(scene.radius * (k > 1 ? k ** 0.75 : k), Math.max(scene.radius, LARGEST_RADIUS)));
}

export const onCanvas = (mark: Mark, { k, x, y }: Camera): [number, number] => [mark.x * k + x, mark.y * k + y];

/** Paints the whole graph. The links of the `focus` unit stand out, whether or not their kind is hidden. */
export function paintGraph(
  pen: CanvasRenderingContext2D,
  scene: Scene,
  camera: Camera,
  theme: Theme,
  focus?: Mark,
): void {
  const radius = markRadius(scene, camera);
  const growth = radius / scene.radius;
  const { clientWidth, clientHeight } = pen.canvas;
  pen.clearRect(0, 0, clientWidth, clientHeight);
  pen.lineJoin = pen.lineCap = 'round';

  const paintLinks = (set: Links, links: Link[], color: string, opacity: number, least: number): void => {
    pen.strokeStyle = pen.fillStyle = color;
    pen.globalAlpha = opacity;
    pen.setLineDash(set.dashed ? [4, 5] : []);
    const head = Math.min(set.arrow * growth, 11);
    for (const link of links) {
      const width = Math.max(least, link.width * Math.min(growth, 1.6));
      paintLink(pen, link, camera, radius, width, head < SHORTEST_ARROW ? 0 : head + width);
    }
  };
  for (const set of scene.linkSets) if (!set.hidden) paintLinks(set, set.links, set.color, set.opacity, 0.5);
  for (const set of focus ? scene.linkSets : []) {
    const touching = set.links.filter((link) => link.from === focus || link.to === focus);
    paintLinks(set, touching, theme.ink, touching.length > 50 ? 0.3 : 0.8, 1.2);
  }
  pen.globalAlpha = 1;
  pen.setLineDash([]);

  const visible = scene.marks.filter((mark) => {
    const [x, y] = onCanvas(mark, camera);
    return x > -80 && y > -60 && x < clientWidth + 80 && y < clientHeight + 60;
  });
  for (const mark of visible) paintMark(pen, mark, camera, radius, theme, false);
  if (focus) paintMark(pen, focus, camera, radius + 2, theme, true);

  const nameAll = camera.k >= scene.labelZoom;
  pen.textAlign = 'center';
  pen.strokeStyle = theme.ground;
  pen.lineWidth = 3;
  for (const mark of visible.filter(({ landmark }) => landmark || nameAll)) {
    const [x, y] = onCanvas(mark, camera);
    const write = (text: string, line: number, font: string, color: string): void => {
      pen.font = `${font} ${theme.font}`;
      pen.fillStyle = color;
      pen.strokeText(text, x, y + radius + 14 * line + 1);
      pen.fillText(text, x, y + radius + 14 * line + 1);
    };
    write(mark.name, 1, '600 12px', theme.ink);
    if (nameAll && mark.value) write(mark.value, 2, '11px', theme.faintInk);
  }
}

function paintMark(
  pen: CanvasRenderingContext2D,
  mark: Mark,
  camera: Camera,
  radius: number,
  theme: Theme,
  lit: boolean,
): void {
  pen.save();
  pen.translate(...onCanvas(mark, camera));
  pen.scale(radius, radius);
  pen.fillStyle = mark.fill ?? theme.ground;
  pen.fill(mark.shape);
  // The outline keeps the palest and the darkest colours visible on either ground.
  pen.strokeStyle = lit ? theme.ink : theme.faintInk;
  pen.lineWidth = lit ? 2 / radius : Math.min(1 / radius, 0.16);
  pen.stroke(mark.shape);
  pen.restore();
}

function paintLink(
  pen: CanvasRenderingContext2D,
  link: Link,
  camera: Camera,
  radius: number,
  width: number,
  head: number,
): void {
  const [[x0, y0], [x1, y1]] = [onCanvas(link.from, camera), onCanvas(link.to, camera)];
  pen.lineWidth = width;
  pen.beginPath();
  if (link.from === link.to) {
    pen.arc(x0, y0 - radius * 1.2, radius * 0.8, 0, 2 * Math.PI);
    pen.stroke();
    return;
  }
  const cx = (x0 + x1) / 2 + (y1 - y0) * link.bend;
  const cy = (y0 + y1) / 2 - (x1 - x0) * link.bend;
  const angle = Math.atan2(y1 - cy, x1 - cx);
  const before = (along: number, aside = 0): [number, number] => [
    x1 - Math.cos(angle) * along - Math.sin(angle) * aside,
    y1 - Math.sin(angle) * along + Math.cos(angle) * aside,
  ];
  const tip = radius * 1.1;
  pen.moveTo(x0, y0);
  pen.quadraticCurveTo(cx, cy, ...before(head && tip + head * 0.8));
  pen.stroke();
  if (head === 0) return;
  pen.beginPath();
  pen.moveTo(...before(tip));
  pen.lineTo(...before(tip + head, head * 0.42));
  pen.lineTo(...before(tip + head, -head * 0.42));
  pen.fill();
}
