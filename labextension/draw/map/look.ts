import { POINT } from '../../../engine/views/shared/map.js';
import type { Theme } from '../dom.js';
import type { Camera, Point } from '../stage.js';
import { tierAt, type Outline, type Scene, type Tier } from './scene.js';
import { NONE } from './shades.js';

/** Widths are in pixels. An outline is in the map's coordinates, unless it is `inPixels`. */
export type Mark =
  | { outline: Outline; flat?: true; fill?: string; stroke?: string; width?: number; alpha?: number }
  | { image: HTMLCanvasElement; box: number[] }
  | { text: string; at: Point; color: string; bold?: true; align: 'start' | 'middle' };

/** All that decides how a map looks. */
export interface Look {
  scene: Scene;
  theme: Theme;
  size: Point;
  /** Without them, each layer has its own colour. */
  colors?: string[];
  shades?: Uint8Array;
  /** Whether a higher colour index means a larger amount, which is drawn with a wider line. */
  ordered: boolean;
  lit?: Uint8Array;
  chosen: { place: number; color: string }[];
  hidden: Set<string>;
  links: boolean;
  images: Map<Tier, HTMLCanvasElement>;
}

/** The width of a line or a point, in pixels. */
export function girth({ scene, shades, colors, ordered }: Look, kind: number, place: number, { k }: Camera): number {
  const room = (k * Math.sqrt(scene.sheet.width * scene.sheet.height)) / Math.sqrt(tierAt(scene, place).ids.length);
  if (kind === POINT) return Math.max(3.5, Math.min(scene.sheet.metres ? 11 : 26, room * 0.3));
  const share = ordered && shades && shades[place] !== NONE ? shades[place] / Math.max(1, colors!.length - 1) : 0.4;
  return Math.max(0.7, Math.min(1.7, room / 22)) * (1 + 4.2 * share ** 2);
}
