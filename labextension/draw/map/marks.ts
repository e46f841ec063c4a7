// A map as a list of marks, which a canvas and an SVG draw alike.
import { escapeControls, unitLabel } from '../../../engine/views/shared/format.js';
import { LINE, POINT, RING, scaleBarOf } from '../../../engine/views/shared/map.js';
import { NEUTRAL } from '../../../engine/views/shared/palette.js';
import { project, type Camera, type Point } from '../viewport.js';
import { linkMarks } from './links.js';
import { lineWidth, type MapState, type Mark } from './state.js';
import { outline, layerAt, unitAt, type Outline, type Shape, type SceneLayer } from './scene.js';
import { DIMMED_OPACITY, NO_VALUE } from './colors.js';

const MAX_NAMES = 40;

/** The units and their links. */
export function baseMarks(state: MapState, camera: Camera): Mark[] {
  const { scene, colorIndices, size, theme } = state;
  const layers = scene.layers.filter(({ unitClass }) => !state.hidden.has(unitClass));
  const [left, top] = [(-20 - camera.x) / camera.k, (-20 - camera.y) / camera.k];
  const [right, bottom] = [(size[0] + 20 - camera.x) / camera.k, (size[1] + 20 - camera.y) / camera.k];
  const isVisible = ({ box }: Shape): boolean => box[2] >= left && box[0] <= right && box[3] >= top && box[1] <= bottom;
  // Areas that have no value lie under those that have.
  const areas = layers.filter(isAreaLayer).sort((a, b) => Number(hasValues(state, a)) - Number(hasValues(state, b)));
  const layerMarks = (sceneLayer: SceneLayer): Mark[] => {
    if (sceneLayer.raster) return [{ image: state.images.get(sceneLayer)!, box: sceneLayer.raster.box }];
    const shapes = sceneLayer.shapes.filter(isVisible);
    if (colorIndices && !isAreaLayer(sceneLayer))
      shapes.sort((a, b) => ((colorIndices[a.index] + 1) & 255) - ((colorIndices[b.index] + 1) & 255));
    const marks = shapes.map((shape) => shapeMark(state, sceneLayer, shape, camera));
    // The outlines of all the lines are drawn first, or each would cut the line that it joins.
    const casings = marks
      .filter(({ fill }) => !fill)
      .map((mark) => ({ ...mark, stroke: theme.background, width: mark.width * 1.3 + 1.2, alpha: mark.alpha * 0.85 }));
    const rims = marks
      .filter((_, i) => shapes[i].kind === POINT)
      .map((mark) => ({ ...mark, stroke: NEUTRAL, width: mark.width + 1.6 }));
    return [...casings, ...rims, ...marks];
  };
  const links = state.links ? linkMarks(state, camera) : [];
  const strokes = layers.filter((sceneLayer) => !isAreaLayer(sceneLayer)).flatMap(layerMarks);
  return [...areas.flatMap(layerMarks), ...(scene.sheet.metres ? [...strokes, ...links] : [...links, ...strokes])];
}

/** What lies over them: rings, names and the scale. */
export function overlayMarks(state: MapState, camera: Camera, focus?: number): Mark[] {
  const { scene, theme } = state;
  const chosen = state.chosen.filter(({ index }) => !state.hidden.has(layerAt(scene, index).unitClass));
  const named = !scene.sheet.metres && scene.x.length <= MAX_NAMES ? [...scene.x.keys()] : [];
  return [
    ...(focus === undefined ? [] : highlight(state, camera, focus, theme.text)),
    ...chosen.flatMap(({ index, color }) => highlight(state, camera, index, color)),
    ...withoutOverlaps(
      [...new Set([...chosen.map(({ index }) => index), ...named])].map((index) => label(state, camera, index)),
    ),
    ...scaleBar(state, camera),
  ];
}

const isAreaLayer = ({ raster, shapes }: SceneLayer): boolean => raster !== undefined || shapes[0]?.kind === RING;

function hasValues({ colorIndices }: MapState, { first, ids }: SceneLayer): boolean {
  return (
    !colorIndices || colorIndices.subarray(first, first + ids.length).some((colorIndex) => colorIndex !== NO_VALUE)
  );
}

function shapeMark(
  state: MapState,
  sceneLayer: SceneLayer,
  shape: Shape,
  camera: Camera,
): Extract<Mark, { outline: Outline }> & { width: number; alpha: number } {
  const { colorIndices, colors, upstreamMask, theme } = state;
  const { index, kind, box } = shape;
  const color = colorIndices ? colors![colorIndices[index]] : sceneLayer.color;
  const alpha = upstreamMask && !upstreamMask[index] ? DIMMED_OPACITY : 1;
  if (kind !== RING) {
    const width = lineWidth(state, kind, index, camera) * (color || kind === POINT ? 1 : 0.7);
    return { outline: shape, stroke: color ?? (kind === POINT ? theme.background : NEUTRAL), width, alpha };
  }
  const width = Math.min(0.7, ((box[2] - box[0]) * camera.k) / 14);
  if (!color) return { outline: shape, fill: `${NEUTRAL}22`, stroke: `${NEUTRAL}55`, width, alpha };
  // Classes may overlap, so their own colours are translucent.
  if (!colorIndices)
    return {
      outline: shape,
      fill: `${color}${sceneLayer === state.scene.layers.findLast(isAreaLayer) ? '55' : '1c'}`,
      stroke: color,
      width,
      alpha,
    };
  return { outline: shape, fill: color, stroke: `${NEUTRAL}99`, width, alpha };
}

function highlight(state: MapState, camera: Camera, index: number, color: string): Mark[] {
  const { scene, theme } = state;
  const sceneLayer = layerAt(scene, index);
  const shape = sceneLayer.shapes.find((each) => each.index === index);
  const [x, y] = project([scene.x[index], scene.y[index]], camera);
  const side = sceneLayer.raster ? (sceneLayer.raster.box[2] / sceneLayer.raster.across) * camera.k : 0;
  const radius = shape?.kind === POINT ? lineWidth(state, POINT, index, camera) / 2 + 3 : Math.max(7, side * 0.75);
  const ring = {
    outline: outline(
      `M${x - radius} ${y}a${radius} ${radius} 0 1 0 ${2 * radius} 0a${radius} ${radius} 0 1 0 ${-2 * radius} 0`,
    ),
    inPixels: true,
  } satisfies Mark;
  const around = shape?.kind === RING ? { outline: shape } : ring;
  return [
    ...(shape?.kind === LINE ? [{ outline: shape, stroke: color, width: 2.5 }] : []),
    { ...around, stroke: theme.background, width: 4.5, alpha: 0.8 },
    { ...around, stroke: color, width: 2.2 },
  ];
}

type Label = Extract<Mark, { text: string }>;

/** Where two names would overlap, the earlier stays. */
function withoutOverlaps(labels: Label[]): Label[] {
  const kept: Label[] = [];
  const overlap = (a: Label, b: Label): boolean =>
    Math.abs(a.at[0] - b.at[0]) < (a.text.length + b.text.length) * 4 && Math.abs(a.at[1] - b.at[1]) < 14;
  for (const each of labels) if (!kept.some((other) => overlap(each, other))) kept.push(each);
  return kept;
}

function label(state: MapState, camera: Camera, index: number): Label {
  const { scene, theme, size } = state;
  const text = escapeControls(unitLabel(unitAt(scene, index)));
  const [x, y] = project([scene.x[index], scene.y[index]], camera);
  const gap = scene.sheet.metres ? 23 : lineWidth(state, POINT, index, camera) / 2 + 18;
  // While its unit is in sight, a name moves aside rather than be cut by the edge.
  const half = text.length * 3.8 + 4;
  const at: Point =
    x < 0 || x > size[0]
      ? [x, y + gap]
      : [Math.max(half, Math.min(size[0] - half, x)), y + gap > size[1] - 4 ? y - gap + 9 : y + gap];
  return { text, at, color: theme.text, bold: true, align: 'middle' };
}

function scaleBar({ scene: { sheet }, size, theme }: MapState, { k }: Camera): Mark[] {
  if (!sheet.metres) return [];
  const { label: text, length } = scaleBarOf(sheet.metres / k);
  const bar = { outline: outline(`M14.5 ${size[1] - 17.5}v5h${length}v-5`), inPixels: true } satisfies Mark;
  return [
    { ...bar, stroke: theme.background, width: 4 },
    { ...bar, stroke: theme.text, width: 1 },
    { text, at: [length + 21, size[1] - 12], color: theme.text, align: 'start' },
  ];
}
