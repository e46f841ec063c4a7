import type { Camera } from '../viewport.js';
import type { MapState } from './state.js';
import { baseMarks } from './marks.js';
import { paintMarks } from './render.js';

/** With this many shapes and links, painting takes longer than a frame. */
const CACHE_FROM = 4000;
const IDLE_MS = 200;

/** Paints the units and their links. */
export interface BaseMap {
  paint(context: CanvasRenderingContext2D, camera: Camera): void;
  /** To be called when anything but the camera changes, and at the end. */
  invalidate(): void;
}

/**
 * A large map is painted once and cached. While the user pans or zooms, the cached image is scaled; then it is
 * repainted.
 */
export function createBaseMap(state: MapState, repaint: () => void): BaseMap {
  const cache = document.createElement('canvas');
  let cachedCamera: Camera | undefined;
  let timer = 0;

  function invalidate(): void {
    clearTimeout(timer);
    cachedCamera = undefined;
    cache.width = cache.height = 0;
  }

  function paint(context: CanvasRenderingContext2D, camera: Camera): void {
    const { layers, sheet } = state.scene;
    const size = layers.reduce((total, { shapes }) => total + shapes.length, state.links ? sheet.links.from.length : 0);
    if (size < CACHE_FROM || context.canvas.width === 0)
      return paintMarks(context, baseMarks(state, camera), camera, state.theme);
    if (!cachedCamera) {
      [cache.width, cache.height] = [context.canvas.width, context.canvas.height];
      const own = cache.getContext('2d')!;
      own.setTransform(context.getTransform());
      paintMarks(own, baseMarks(state, camera), camera, state.theme);
      cachedCamera = camera;
    }
    const k = camera.k / cachedCamera.k;
    const [x, y] = [camera.x - k * cachedCamera.x, camera.y - k * cachedCamera.y];
    const density = context.getTransform().a;
    context.drawImage(cache, x, y, (k * cache.width) / density, (k * cache.height) / density);
    clearTimeout(timer);
    if (k !== 1 || x !== 0 || y !== 0) timer = window.setTimeout(() => (invalidate(), repaint()), IDLE_MS);
  }

  return { paint, invalidate };
}
