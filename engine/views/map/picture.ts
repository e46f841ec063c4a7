import { bisectRight } from 'd3-array';
import {
  classLabel,
  LINE,
  MAX_LEGEND_CLASSES,
  POINT,
  RING,
  scaleBarOf,
  squareColumn,
  squareRow,
} from '../shared/map.js';
import { MUTED_TEXT_COLOR, TEXT_COLOR } from '../shared/palette.js';
import type { Caption } from '../stored/common.js';
import type { Layer, MapScale, MapGeometry } from '../stored/map.js';
import { picture, PICTURE_WIDTH, point, RAMP_HEIGHT, rampPicture, tag, tickLabel, type LegendEntry } from '../svg.js';
import { detailLevels, type Detail, type DrawnMap, type MapSource } from './geometry.js';

const MAX_HEIGHT = 520;
const NO_VALUE_COLOR = '#e6e9ec';
const MAX_LINKS = 3000;
/** The picture counts towards the size limit of the output. */
const MAX_SVG_LENGTH = 220_000;

/** The colours of a map, for any level of detail. */
export interface MapColoring {
  scale: MapScale;
  valuesOf(drawn: DrawnMap): ArrayLike<number>;
}

/** A map as SVG, for viewers that do not run the extension. */
export function mapPicture(caption: Caption, source: MapSource, links: boolean, coloring?: MapColoring): string {
  const tries = detailLevels({ cells: 12_000, shapes: 12_000, snap: 32 });
  for (;;) {
    const detail = tries.next().value as Detail;
    const drawn = source.draw(detail);
    const notes = [...caption.notes, ...drawn.sheet.notes.filter((note) => !note.startsWith('The outlines'))];
    const svg = geometryPicture({ ...caption, notes }, drawn.sheet, links, coloring?.scale, coloring?.valuesOf(drawn));
    if (svg.length <= MAX_SVG_LENGTH || detail.cells <= 1) return svg;
  }
}

function geometryPicture(
  caption: Caption,
  sheet: MapGeometry,
  links: boolean,
  scale?: MapScale,
  values: ArrayLike<number> = [],
): string {
  const k = Math.min((PICTURE_WIDTH - 48) / sheet.width, MAX_HEIGHT / sheet.height);
  const centres: string[] = [];
  let first = 0;
  const layers = sheet.layers.map((layer) => {
    const start = first;
    first += layer.ids.length;
    const colorOf = (i: number): string | undefined => {
      if (!scale) return layer.color;
      return Number.isNaN(values[start + i]) ? undefined : scale.colors[bisectRight(scale.bounds, values[start + i])];
    };
    const centre = (i: number, x: number, y: number): unknown => (centres[start + i] ??= point(x, y));
    return (layer.raster ? squares : shapes)(layer, k, colorOf, centre);
  });
  const { from, to, weights } = sheet.links;
  const least = weights.toSorted().at(-MAX_LINKS) ?? -1;
  const drawnLinks = links
    ? [...from.keys()].filter((i) => weights[i] > least && centres[from[i]] && centres[to[i]])
    : [];
  const d = drawnLinks.map((i) => `M${centres[from[i]]}L${centres[to[i]]}`).join('');
  const lines = d && tag('path', { d, stroke: TEXT_COLOR, 'stroke-width': 0.7, opacity: 0.55 });
  // Units with no value are drawn first. In a layout, the links are drawn under the units.
  const [blank, colored] = [0, 1].map((side) => layers.map((both) => both[side]).join(''));
  const drawing = sheet.metres ? blank + colored + lines : lines + blank + colored;
  const top = scale && !scale.keys ? RAMP_HEIGHT + 12 : 12;
  const bottom = top + sheet.height * k + 26;
  const position = { transform: `translate(${point((PICTURE_WIDTH - sheet.width * k) / 2, top)})` };
  const body =
    (scale && !scale.keys ? rampPicture(scale, 4) : '') +
    tag('g', { ...position, fill: 'none', 'stroke-linecap': 'round', 'stroke-linejoin': 'round' }, drawing) +
    (sheet.metres ? scaleBar(sheet.metres / k, bottom) : '');
  const key = (label: string, fill: string): LegendEntry => ({
    label,
    mark: tag('rect', { x: -3, y: -6, width: 12, height: 12, fill }),
  });
  const keys = scale
    ? (scale.keys ?? []).map((label, i) => key(label, scale.colors[i]))
    : sheet.layers.slice(0, MAX_LEGEND_CLASSES).map((layer) => key(classLabel(layer), layer.color));
  return picture(caption, keys, body, bottom + 4);
}

type ColorOf = (unit: number) => string | undefined;
type Centre = (unit: number, x: number, y: number) => unknown;

function squares({ ids, raster }: Layer, k: number, colorOf: ColorOf, centre: Centre): string[] {
  const { across, down, box } = raster!;
  const [left, top, width, height] = [box[0] * k, box[1] * k, (box[2] * k) / across, (box[3] * k) / down];
  const paths = new Map<string, string>();
  ids.forEach((id, i) => {
    const [col, row] = [squareColumn(raster!, id), squareRow(raster!, id)];
    const color = colorOf(i) ?? NO_VALUE_COLOR;
    paths.set(color, `${paths.get(color) ?? ''}M${col} ${row}h1`);
    centre(i, left + (col + 0.5) * width, top + (row + 0.5) * height);
  });
  const transform = `translate(${point(left, top + height / 2, 2)}) scale(${point(width, height, 4)})`;
  const strokes = [...paths].map(([stroke, d]) => tag('path', { d, stroke })).join('');
  return [tag('g', { transform, 'stroke-linecap': 'butt', 'shape-rendering': 'crispEdges' }, strokes), ''];
}

function shapes({ parts, ids }: Layer, k: number, colorOf: ColorOf, centre: Centre): string[] {
  const { owners, kinds, sizes, x, y } = parts!;
  const paths = [POINT, LINE, RING].map(() => new Map<string | undefined, string>());
  const outlines = new Map<number, string>();
  for (let part = 0, at = 0; part < owners.length; at += sizes[part++]) {
    const [xs, ys] = [x, y].map((list) => Array.from(list.subarray(at, at + sizes[part]), (value) => value * k));
    const [middleX, middleY] = [xs, ys].map((list) => list.reduce((a, b) => a + b) / list.length);
    centre(owners[part], middleX, middleY);
    const d = `M${xs.map((value, i) => point(value, ys[i])).join(' ')}${kinds[part] === RING ? 'z' : 'h0'}`;
    const color = colorOf(owners[part]);
    // Each polygon has its own path. In a shared path, the even-odd rule would also cut out the overlaps.
    if (kinds[part] === RING) outlines.set(owners[part], (outlines.get(owners[part]) ?? '') + d);
    else paths[kinds[part]].set(color, (paths[kinds[part]].get(color) ?? '') + d);
  }
  const areas = (colored: boolean): string => {
    const own = [...outlines].filter(([unit]) => (colorOf(unit) !== undefined) === colored);
    const drawn = own.map(([unit, d]) => tag('path', { d, fill: colorOf(unit) ?? NO_VALUE_COLOR })).join('');
    return drawn && tag('g', { stroke: '#fff', 'stroke-width': 0.5, 'fill-rule': 'evenodd' }, drawn);
  };
  const strokes = [LINE, POINT].flatMap((kind) => {
    const width = kind === LINE ? 2.2 : Math.max(3, Math.min(16, 160 / Math.sqrt(ids.length)));
    return [...paths[kind]].map(([stroke = '#a9b2bb', d]) => tag('path', { d, stroke, 'stroke-width': width }));
  });
  return [areas(false), areas(true) + strokes.join('')];
}

function scaleBar(metresPerPixel: number, y: number): string {
  const { label, length } = scaleBarOf(metresPerPixel);
  const bar = tag('path', { d: `M16 ${y - 5}v5h${length.toFixed(1)}v-5`, fill: 'none', stroke: MUTED_TEXT_COLOR });
  return bar + tickLabel(22 + length, y, label, 'start');
}
