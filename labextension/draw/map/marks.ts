// A map as a list of marks, which a canvas and an SVG draw alike.
import { legible, unitLabel } from '../../../engine/views/shared/format.js';
import { LINE, POINT, RING, scaleBarOf } from '../../../engine/views/shared/map.js';
import { NEUTRAL } from '../../../engine/views/shared/palette.js';
import { project, type Camera, type Point } from '../stage.js';
import { linkMarks } from './links.js';
import { girth, type Look, type Mark } from './look.js';
import { outline, tierAt, unitAt, type Outline, type Shape, type Tier } from './scene.js';
import { DIMMED, NONE } from './shades.js';

const MAX_NAMES = 40;

/** The units and their links. */
export function landMarks(look: Look, camera: Camera): Mark[] {
  const { scene, shades, size, theme } = look;
  const tiers = scene.tiers.filter(({ unitClass }) => !look.hidden.has(unitClass));
  const [left, top] = [(-20 - camera.x) / camera.k, (-20 - camera.y) / camera.k];
  const [right, bottom] = [(size[0] + 20 - camera.x) / camera.k, (size[1] + 20 - camera.y) / camera.k];
  const inSight = ({ box }: Shape): boolean => box[2] >= left && box[0] <= right && box[3] >= top && box[1] <= bottom;
  // Areas that have no value lie under those that have.
  const areas = tiers.filter(isGround).sort((a, b) => Number(hasValues(look, a)) - Number(hasValues(look, b)));
  const tierMarks = (tier: Tier): Mark[] => {
    if (tier.raster) return [{ image: look.images.get(tier)!, box: tier.raster.box }];
    const shapes = tier.shapes.filter(inSight);
    if (shades && !isGround(tier)) shapes.sort((a, b) => ((shades[a.place] + 1) & 255) - ((shades[b.place] + 1) & 255));
    const marks = shapes.map((shape) => shapeMark(look, tier, shape, camera));
    // The outlines of all the lines are drawn first, or each would cut the line that it joins.
    const casings = marks
      .filter(({ fill }) => !fill)
      .map((mark) => ({ ...mark, stroke: theme.ground, width: mark.width * 1.3 + 1.2, alpha: mark.alpha * 0.85 }));
    const rims = marks
      .filter((_, i) => shapes[i].kind === POINT)
      .map((mark) => ({ ...mark, stroke: NEUTRAL, width: mark.width + 1.6 }));
    return [...casings, ...rims, ...marks];
  };
  const links = look.links ? linkMarks(look, camera) : [];
  const strokes = tiers.filter((tier) => !isGround(tier)).flatMap(tierMarks);
  return [...areas.flatMap(tierMarks), ...(scene.sheet.metres ? [...strokes, ...links] : [...links, ...strokes])];
}

/** What lies over them: rings, names and the scale. */
export function topMarks(look: Look, camera: Camera, focus?: number): Mark[] {
  const { scene, theme } = look;
  const chosen = look.chosen.filter(({ place }) => !look.hidden.has(tierAt(scene, place).unitClass));
  const named = !scene.sheet.metres && scene.x.length <= MAX_NAMES ? [...scene.x.keys()] : [];
  return [
    ...(focus === undefined ? [] : highlight(look, camera, focus, theme.ink)),
    ...chosen.flatMap(({ place, color }) => highlight(look, camera, place, color)),
    ...apart([...new Set([...chosen.map(({ place }) => place), ...named])].map((place) => label(look, camera, place))),
    ...scaleBar(look, camera),
  ];
}

const isGround = ({ raster, shapes }: Tier): boolean => raster !== undefined || shapes[0]?.kind === RING;

function hasValues({ shades }: Look, { first, ids }: Tier): boolean {
  return !shades || shades.subarray(first, first + ids.length).some((shade) => shade !== NONE);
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
  // Classes may overlap, so their own colours are translucent.
  if (!shades)
    return {
      outline: shape,
      fill: `${color}${tier === look.scene.tiers.findLast(isGround) ? '55' : '1c'}`,
      stroke: color,
      width,
      alpha,
    };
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

type Label = Extract<Mark, { text: string }>;

/** Where two names would overlap, the earlier stays. */
function apart(labels: Label[]): Label[] {
  const kept: Label[] = [];
  const overlap = (a: Label, b: Label): boolean =>
    Math.abs(a.at[0] - b.at[0]) < (a.text.length + b.text.length) * 4 && Math.abs(a.at[1] - b.at[1]) < 14;
  for (const each of labels) if (!kept.some((other) => overlap(each, other))) kept.push(each);
  return kept;
}

function label(look: Look, camera: Camera, place: number): Label {
  const { scene, theme, size } = look;
  const text = legible(unitLabel(unitAt(scene, place)));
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

function scaleBar({ scene: { sheet }, size, theme }: Look, { k }: Camera): Mark[] {
  if (!sheet.metres) return [];
  const { label: text, length } = scaleBarOf(sheet.metres / k);
  const bar = { outline: outline(`M14.5 ${size[1] - 17.5}v5h${length}v-5`), flat: true } as const;
  return [
    { ...bar, stroke: theme.ground, width: 4 },
    { ...bar, stroke: theme.ink, width: 1 },
    { text, at: [length + 21, size[1] - 12], color: theme.ink, align: 'start' },
  ];
}
