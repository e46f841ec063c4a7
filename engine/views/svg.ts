import { MUTED_TEXT_COLOR, TEXT_COLOR, noticeColor } from './shared/palette.js';
import type { Caption, Ramp } from './stored/common.js';
import { escapeMarkup, shorten, textWidth, wrapText } from './shared/format.js';

export const PICTURE_WIDTH = 860;
const MARGIN = 16;

type Attributes = Record<string, string | number | undefined>;

/** Presentation attributes only: viewers that clean an SVG drop its style sheets and references. */
export function tag(name: string, attributes: Attributes, inside = ''): string {
  const written = Object.entries(attributes)
    .filter(([, value]) => value !== undefined)
    .map(([key, value]) => ` ${key}="${typeof value === 'number' ? +value.toFixed(2) : escapeMarkup(value ?? '')}"`);
  return `<${name}${written.join('')}${inside ? `>${inside}</${name}>` : '/>'}`;
}

export function text(x: number, y: number, content: string, attributes: Attributes = {}): string {
  return tag('text', { x, y, ...attributes }, escapeMarkup(content));
}

/** A small label on an axis or a scale. */
export function tickLabel(x: number, y: number, content: string, anchor = 'middle'): string {
  return text(x, y, content, { 'text-anchor': anchor, 'font-size': 11, fill: MUTED_TEXT_COLOR });
}

/** The title of a vertical axis, centred on a point. */
export function verticalLabel(x: number, y: number, content: string): string {
  return text(0, 0, content, { transform: `translate(${point(x, y)}) rotate(-90)`, 'text-anchor': 'middle' });
}

/** The grid of a chart, with a line at each of `xs` and `ys`, and the horizontal axis. */
export function grid(xs: number[], ys: number[], [left, top, right, bottom]: number[]): string {
  const lines = [...ys.map((y) => `M${point(left, y)}H${right}`), ...xs.map((x) => `M${point(x, top)}V${bottom}`)];
  const floor = tag('path', { d: `M${point(left, bottom)}H${right}`, stroke: '#aab2bb' });
  return tag('path', { d: lines.join(''), stroke: '#e6e9ed' }) + floor;
}

export const point = (x: number, y: number, decimals = 1): string => `${+x.toFixed(decimals)} ${+y.toFixed(decimals)}`;

/** An entry of a legend: a label, after a mark drawn around the origin. */
export interface LegendEntry {
  label: string;
  mark: string;
}

/** A whole picture on white: the caption and legend, then `body`, which is `height` tall, then the notes. */
export function picture(caption: Caption, keys: LegendEntry[], body: string, height: number): string {
  let y = 6;
  const parts = wrapText(caption.title, 76).map((line) =>
    text(MARGIN, (y += 20), line, { 'font-size': 16, 'font-weight': 600 }),
  );
  y += 8;
  if (caption.subtitle) parts.push(text(MARGIN, (y += 11), shorten(caption.subtitle, 125), { fill: MUTED_TEXT_COLOR }));
  for (const notice of caption.notices ?? []) {
    const lines = wrapText(notice.text, 116);
    const [box, fill] = [{ x: MARGIN, y: (y += 8), height: 16 * lines.length + 10 }, noticeColor(notice)];
    parts.push(
      tag('rect', { ...box, width: PICTURE_WIDTH - 2 * MARGIN, fill, 'fill-opacity': 0.13 }),
      tag('rect', { ...box, width: 3, fill }),
      ...lines.map((line, i) => text(MARGIN + 12, box.y + 17 + 16 * i, line)),
    );
    y += box.height;
  }
  let x = Infinity;
  for (const key of keys) {
    const label = shorten(key.label, 60);
    const width = 38 + textWidth(label);
    if (x + width > PICTURE_WIDTH) [x, y] = [MARGIN, y + 21];
    parts.push(tag('g', { transform: `translate(${point(x + 10, y)})` }, key.mark + text(15, 4, label)));
    x += width;
  }
  parts.push(tag('g', { transform: `translate(0 ${y + 12})` }, body));
  y += 12 + height;
  for (const line of caption.notes.flatMap((note) => wrapText(note, 120))) {
    parts.push(text(MARGIN, (y += 17), line, { fill: MUTED_TEXT_COLOR }));
  }
  const size = { width: PICTURE_WIDTH, height: Math.ceil(y + 12) };
  const root = { xmlns: 'http://www.w3.org/2000/svg', ...size, viewBox: `0 0 ${size.width} ${size.height}` };
  const font = { 'font-family': 'system-ui, Helvetica, Arial, sans-serif', 'font-size': 12, fill: TEXT_COLOR };
  return tag('svg', { ...root, ...font, role: 'img' }, tag('rect', { ...size, fill: '#fff' }) + parts.join(''));
}

export const RAMP_HEIGHT = 34;

/** A colour bar at the right edge, with its label before it. */
export function rampPicture(ramp: Ramp, y: number): string {
  const width = 264;
  const x = PICTURE_WIDTH - width - 44;
  const step = width / ramp.colors.length;
  return [
    text(x - 12, y + 10, shorten(ramp.label, 70), { 'text-anchor': 'end' }),
    ...ramp.colors.map((fill, i) => tag('rect', { x: x + i * step, y, width: step + 0.5, height: 11, fill })),
    ...ramp.ticks.map(({ at, label }) => tickLabel(x + at * width, y + 25, label)),
  ].join('');
}
