import type { Camera } from '../stage.js';
import type { Look } from './look.js';
import { landMarks } from './marks.js';
import { paintMarks } from './render.js';

/** With this many shapes and links, painting takes longer than a frame. */
const MANY = 4000;
const REST_MS = 200;

/** Paints the units and their links. */
export interface Backdrop {
  paint(pen: CanvasRenderingContext2D, camera: Camera): void;
  /** To be called when anything but the camera changes, and at the end. */
  forget(): void;
}

/**
 * A large map is painted once and cached. While the user pans or zooms, the cached image is scaled; then it is
 * repainted.
 */
export function createBackdrop(look: Look, repaint: () => void): Backdrop {
  const kept = document.createElement('canvas');
  let taken: Camera | undefined;
  let timer = 0;

  function forget(): void {
    clearTimeout(timer);
    taken = undefined;
    kept.width = kept.height = 0;
  }

  function paint(pen: CanvasRenderingContext2D, camera: Camera): void {
    const { tiers, sheet } = look.scene;
    const size = tiers.reduce((total, { shapes }) => total + shapes.length, look.links ? sheet.links.from.length : 0);
    if (size < MANY || pen.canvas.width === 0) return paintMarks(pen, landMarks(look, camera), camera, look.theme);
    if (!taken) {
      [kept.width, kept.height] = [pen.canvas.width, pen.canvas.height];
      const own = kept.getContext('2d')!;
      own.setTransform(pen.getTransform());
      paintMarks(own, landMarks(look, camera), camera, look.theme);
      taken = camera;
    }
    const k = camera.k / taken.k;
    const [x, y] = [camera.x - k * taken.x, camera.y - k * taken.y];
    const density = pen.getTransform().a;
    pen.drawImage(kept, x, y, (k * kept.width) / density, (k * kept.height) / density);
    clearTimeout(timer);
    if (k !== 1 || x !== 0 || y !== 0) timer = window.setTimeout(() => (forget(), repaint()), REST_MS);
  }

  return { paint, forget };
}
