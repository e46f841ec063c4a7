// A map as a list of marks, which a canvas and an SVG draw alike.
import { tickStep } from 'd3-array';
import type { Theme } from '../dom.js';
import { project, type Camera, type Point } from '../stage.js';
import {
  LINE,
  nameOf,
  outline,
  POINT,
  RING,
  tierAt,
  unitAt,
  type Outline,
  type Scene,
  type Shape,
  type Tier,
} from './scene.js';
import { DIMMED, formatValue, NONE } from './shades.js';

/** Widths are in pixels. An outline lies on the sheet, unless it is `flat` on the canvas. */
export type Mark =
  | { outline: Outline; flat?: true; fill?: string; stroke?: string; width?: number; alpha?: number }
  | { image: HTMLCanvasElement; box: number[] }
  | { text: string; at: Point; color: string; bold?: true; align: 'start' | 'middle' };

export interface Look {
  scene: Scene;
  theme: Theme;
  size: Point;
  /** Without them, each layer has its own colour. */
  colors?: string[];
  shades?: Uint8Array;
  /** Whether a higher shade is more of something, and so a wider line. */
  ordered: boolean;
  lit?: Uint8Array;
  chosen: { place: number; color: string }[];
  hidden: Set<string>;
  links: boolean;
  images: Map<Tier, HTMLCanvasElement>;
}

const NEUTRAL = '#8593a1';
const MOST_LINKS = 2500;
const MOST_NAMES = 40;

export function marksOf(look: Look, camera: Camera, focus?: number): Mark[] {
  const { scene, shades, size, theme } = look;
  const tiers = scene.tiers.filter(({ unitClass }) => !look.hidden.has(unitClass));
  const [left, top] = [(-20 - camera.x) / camera.k, (-20 - camera.y) / camera.k];
  const [right, bottom] = [(size[0] + 20 - camera.x) / camera.k, (size[1] + 20 - camera.y) / camera.k];
  const inSight = ({ box }: Shape): boolean => box[2] >= left && box[0] <= right && box[3] >= top && box[1] <= bottom;
  const ground = ({ raster, shapes }: Tier): boolean => raster !== undefined || shapes[0]?.kind === RING;
  // Areas that have no value lie under those that have.
  const areas = tiers.filter(ground).sort((a, b) => Number(hasValues(look, a)) - Number(hasValues(look, b)));
  const tierMarks = (tier: Tier): Mark[] => {
    if (tier.raster) return [{ image: look.images.get(tier)!, box: tier.raster.box }];
    const shapes = tier.shapes.filter(inSight);
    if (shades && !ground(tier)) shapes.sort((a, b) => ((shades[a.place] + 1) & 255) - ((shades[b.place] + 1) & 255));
    const marks = shapes.map((shape) => shapeMark(look, tier, shape, camera));
    // All the casings go first, or each would cut the line that it joins.
    const casings = marks
      .filter(({ fill }) => !fill)
      .map((mark) => ({ ...mark, stroke: theme.ground, width: mark.width + 1.6, alpha: mark.alpha * 0.75 }));
    const rims = marks
      .filter((_, i) => shapes[i].kind === POINT)
      .map((mark) => ({ ...mark, stroke: NEUTRAL, width: mark.width + 1.6 }));
    return [...casings, ...rims, ...marks];
  };
  const links = look.links ? linkMarks(look, camera) : [];
  const strokes = tiers.filter((tier) => !ground(tier)).flatMap(tierMarks);
  const chosen = look.chosen.filter(({ place }) => tiers.includes(tierAt(scene, place)));
  const named = !scene.sheet.metres && scene.x.length <= MOST_NAMES ? [...scene.x.keys()] : [];
  return [
    ...areas.flatMap(tierMarks),
    ...(scene.sheet.metres ? [...strokes, ...links] : [...links, ...strokes]),
    ...(focus === undefined ? [] : highlight(look, camera, focus, theme.ink)),
    ...chosen.flatMap(({ place, color }) => highlight(look, camera, place, color)),
    ...[...new Set([...named, ...chosen.map(({ place }) => place)])].map((place) => label(look, camera, place)),
    ...scaleBar(look, camera),
  ];
}

function hasValues({ shades }: Look, { first, ids }: Tier): boolean {
  return !shades || shades.subarray(first, first + ids.length).some((shade) => shade !== NONE);
}

/** The width of a line or a point, in pixels. */
export function girth({ scene, shades, colors, ordered }: Look, kind: number, place: number, { k }: Camera): number {
  const room = (k * Math.sqrt(scene.sheet.width * scene.sheet.height)) / Math.sqrt(tierAt(scene, place).ids.length);
  if (kind === POINT) return Math.max(3.5, Math.min(scene.sheet.metres ? 11 : 26, room * 0.3));
  const share = ordered && shades && shades[place] !== NONE ? shades[place] / Math.max(1, colors!.length - 1) : 0.4;
  return Math.max(0.7, Math.min(1.7, room / 22)) * (1 + 4.2 * share ** 2);
}

function shapeMark(
  look: Look,
  tier: Tier,
  shape: Shape,
  camera: Camera,
): Extract<Mark, { outline: Outline }> & { width: number; alpha: number } {
  const { shades, colors, lit, theme } = look;
  const { place, kind, box } = shape;
  const color = shades ? colors![shades[place]] : tier.color;
  const alpha = lit && !lit[place] ? DIMMED : 1;
  if (kind !== RING) {
    const width = girth(look, kind, place, camera) * (color || kind === POINT ? 1 : 0.7);
    return { outline: shape, stroke: color ?? (kind === POINT ? theme.ground : NEUTRAL), width, alpha };
  }
  const width = Math.min(0.7, ((box[2] - box[0]) * camera.k) / 14);
  if (!color) return { outline: shape, fill: `${NEUTRAL}22`, stroke: `${NEUTRAL}55`, width, alpha };
  // Classes may lie over each other, so their own colours are washes.
  if (!shades) return { outline: shape, fill: `${color}55`, stroke: color, width, alpha };
  return { outline: shape, fill: color, stroke: `${NEUTRAL}99`, width, alpha };
}

function highlight(look: Look, camera: Camera, place: number, color: string): Mark[] {
  const { scene, theme } = look;
  const tier = tierAt(scene, place);
  const shape = tier.shapes.find((each) => each.place === place);
  const [x, y] = project([scene.x[place], scene.y[place]], camera);
  const side = tier.raster ? (tier.raster.box[2] / tier.raster.across) * camera.k : 0;
  const radius = shape?.kind === POINT ? girth(look, POINT, place, camera) / 2 + 3 : Math.max(7, side * 0.75);
  const ring = {
    outline: outline(
      `M${x - radius} ${y}a${radius} ${radius} 0 1 0 ${2 * radius} 0a${radius} ${radius} 0 1 0 ${-2 * radius} 0`,
    ),
    flat: true,
  } as const;
  const around = shape?.kind === RING ? { outline: shape } : ring;
  return [
    ...(shape?.kind === LINE ? [{ outline: shape, stroke: color, width: 2.5 }] : []),
    { ...around, stroke: theme.ground, width: 4.5, alpha: 0.8 },
    { ...around, stroke: color, width: 2.2 },
  ];
}

function label(look: Look, camera: Camera, place: number): Mark {
  const { scene, theme, size } = look;
  const text = nameOf(unitAt(scene, place));
  const [x, y] = project([scene.x[place], scene.y[place]], camera);
  const gap = scene.sheet.metres ? 23 : girth(look, POINT, place, camera) / 2 + 18;
  // While its unit is in sight, a name moves aside rather than be cut by the edge.
  const half = text.length * 3.8 + 4;
  const at: Point =
    x < 0 || x > size[0]
      ? [x, y + gap]
      : [Math.max(half, Math.min(size[0] - half, x)), y + gap > size[1] - 4 ? y - gap + 9 : y + gap];
  return { text, at, color: theme.ink, bold: true, align: 'middle' };
}

/** Of the links in sight, those that drain the most: the others appear as the reader zooms in. */
function linkMarks({ scene, size, theme, hidden, lit, ...look }: Look, camera: Camera): Mark[] {
  const { from, to, weights } = scene.sheet.links;
  const { k, x: left, y: top } = camera;
  const inSight = (place: number): boolean => {
    const x = scene.x[place] * k + left;
    const y = scene.y[place] * k + top;
    return x >= 0 && y >= 0 && x <= size[0] && y <= size[1];
  };
  const shown = (place: number): boolean => hidden.size === 0 || !hidden.has(tierAt(scene, place).unitClass);
  const byWeight = Array.from({ length: 256 }, (): number[] => []);
  for (let i = 0; i < from.length; i++) {
    if (
      byWeight[weights[i]].length < MOST_LINKS &&
      (inSight(from[i]) || inSight(to[i])) &&
      shown(from[i]) &&
      shown(to[i])
    )
      byWeight[weights[i]].push(i);
  }
  const links: number[] = [];
  for (const same of byWeight.reverse()) {
    if (links.length + same.length > MOST_LINKS && links.length > MOST_LINKS / 10) break;
    links.push(...same);
  }
  const inflows = new Map<number, number>();
  for (const i of links) inflows.set(to[i], (inflows.get(to[i]) ?? 0) + 1);
  const paths = new Map<string, string>();
  for (const i of links) {
    const [[x0, y0], [x1, y1]] = [from[i], to[i]].map((place) => project([scene.x[place], scene.y[place]], camera));
    const length = Math.hypot(x1 - x0, y1 - y0) || 1;
    const [ux, uy] = [(x1 - x0) / length, (y1 - y0) / length];
    // Where many links meet, as at an aquifer, they are faint, or they would bury the rest.
    const crowded = inflows.get(to[i])! > 9;
    const clear = scene.sheet.metres ? 1 : girth({ ...look, scene, size, theme, hidden }, POINT, to[i], camera) / 2 + 3;
    const head = crowded || length < 11 + clear ? 0 : Math.min(7, length / 4);
    const before = (along: number, aside = 0): string =>
      `${(x1 - ux * along - uy * aside).toFixed(1)} ${(y1 - uy * along + ux * aside).toFixed(1)}`;
    const arrow = head
      ? `${before(clear)}M${before(clear + head, head / 2)}L${before(clear)}L${before(clear + head, -head / 2)}`
      : before(0);
    const style = crowded ? '0.6 0.18' : `${0.7 + 0.45 * (weights[i] >> 6)} ${lit && !lit[from[i]] ? 0.15 : 0.65}`;
    paths.set(style, `${paths.get(style) ?? ''}M${before(length)}L${arrow}`);
  }
  // On a ramp that runs from dark to light, only a line with a casing shows everywhere.
  return [theme.ground, theme.ink].flatMap((stroke, inner) =>
    [...paths].map(([style, d]): Mark => {
      const [width, alpha] = style.split(' ').map(Number);
      return {
        outline: outline(d),
        flat: true,
        stroke,
        width: inner ? width : width + 1.4,
        alpha: inner ? alpha : alpha * 0.6,
      };
    }),
  );
}

function scaleBar({ scene: { sheet }, size, theme }: Look, { k }: Camera): Mark[] {
  if (!sheet.metres) return [];
  const metres = tickStep(0, (80 * sheet.metres) / k, 1);
  const length = (metres * k) / sheet.metres;
  const text = `${formatValue(metres >= 1000 ? metres / 1000 : metres, { digits: 3 })} ${metres >= 1000 ? 'km' : 'm'}`;
  const bar = { outline: outline(`M14.5 ${size[1] - 17.5}v5h${length}v-5`), flat: true } as const;
  return [
    { ...bar, stroke: theme.ground, width: 4 },
    { ...bar, stroke: theme.ink, width: 1 },
    { text, at: [length + 21, size[1] - 12], color: theme.ink, align: 'start' },
  ];
}
