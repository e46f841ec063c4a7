import { POINT } from '../../../engine/views/shared/map.js';
import type { Theme } from '../dom.js';
import type { Camera, Point } from '../viewport.js';
import { layerAt, type Outline, type Scene, type SceneLayer } from './scene.js';
import { NO_VALUE } from './colors.js';

/** Widths are in pixels. An outline is in the map's coordinates, unless it is `inPixels`. */
export type Mark =
  | { outline: Outline; inPixels?: true; fill?: string; stroke?: string; width?: number; alpha?: number }
  | { image: HTMLCanvasElement; box: number[] }
  | { text: string; at: Point; color: string; bold?: true; align: 'start' | 'middle' };

/** All that decides how a map looks. */
export interface MapState {
  scene: Scene;
  theme: Theme;
  size: Point;
  /** Without them, each layer has its own colour. */
  colors?: string[];
  colorIndices?: Uint8Array;
  /** Whether a higher colour index means a larger amount, which is drawn with a wider line. */
  ordered: boolean;
  upstreamMask?: Uint8Array;
  chosen: { index: number; color: string }[];
  hidden: Set<string>;
  links: boolean;
  images: Map<SceneLayer, HTMLCanvasElement>;
}

/** The width of a line or a point, in pixels. */
export function lineWidth(
  { scene, colorIndices, colors, ordered }: MapState,
  kind: number,
  index: number,
  { k }: Camera,
): number {
  const room = (k * Math.sqrt(scene.sheet.width * scene.sheet.height)) / Math.sqrt(layerAt(scene, index).ids.length);
  if (kind === POINT) return Math.max(3.5, Math.min(scene.sheet.metres ? 11 : 26, room * 0.3));
  const share =
    ordered && colorIndices && colorIndices[index] !== NO_VALUE
      ? colorIndices[index] / Math.max(1, colors!.length - 1)
      : 0.4;
  return Math.max(0.7, Math.min(1.7, room / 22)) * (1 + 4.2 * share ** 2);
}
