import { range, ticks } from 'd3-array';
import { pixelScale, type ToPixel } from '../shared/axes.js';
import { digitsFor } from '../shared/number-lists.js';
import { TEXT_COLOR } from '../shared/palette.js';
import type { Mark, Subplot, AxisScale } from '../stored/experiment.js';
import { grid, picture, PICTURE_WIDTH, point, tag, text, tickLabel, verticalLabel } from '../svg.js';
import { timeTicks } from '../shared/time-axis.js';
import { formatNumber, shorten, textWidth } from '../shared/format.js';
import type { ExperimentFigure } from './subplots.js';

const BOTTOM_MARGIN = 54;

/** The figure as SVG, for viewers that do not run the extension. */
export function figurePicture(figure: ExperimentFigure): string {
  const narrow = figure.planes.filter(({ wide }) => !wide).length;
  const columns = narrow === 4 ? 2 : Math.min(3, narrow);
  const parts: string[] = [];
  let [top, column, bottom] = [6, 0, 6];
  for (const subplot of figure.planes) {
    const share = subplot.wide ? 1 : 1 / columns;
    if (subplot.wide || column === 0) [top, column] = [bottom, 0];
    const width = (PICTURE_WIDTH - 20) * share;
    parts.push(tag('g', { transform: `translate(${point(column * width + 8, top)})` }, drawSubplot(subplot, width)));
    column = subplot.wide ? 0 : (column + 1) % columns;
    bottom = top + subplot.height + BOTTOM_MARGIN;
  }
  const named = new Map(figure.planes.flatMap(({ marks }) => marks.map((mark) => [mark.name, mark])));
  const keys = [...named].map(([label, mark]) => ({ label, mark: legendSymbol(mark) }));
  return picture(figure, keys.length > 1 ? keys : [], parts.join(''), bottom - 10);
}

function pixelScaleOf({ type, range: [from, to] }: AxisScale, start: number, end: number): ToPixel {
  const transform = type === 'log' ? Math.log : Number;
  const toPixel = pixelScale([from, to].map(transform), [start, end]);
  return (value) => toPixel(transform(value));
}

function ticksOf(
  { type, range: [from, to], categories }: AxisScale,
  most: number,
  letters: number,
): [number, string][] {
  if (categories) return categories.map((name, i) => [i, shorten(name, letters)]);
  if (type === 'time')
    return timeTicks(from, to, most).map(({ time, label, day }) => [time, day ? `${label}\n${day}` : label]);
  const powers = type === 'log' ? range(Math.floor(Math.log10(from)), Math.log10(to)) : [];
  const round = powers
    .flatMap((power) => (powers.length > 3 ? [1] : [1, 2, 5]).map((digit) => digit * 10 ** power))
    .filter((value) => value >= from && value <= to);
  const every = Math.ceil(round.length / (most + 2));
  const values = round.length > 1 ? round.filter((_, i) => i % every === 0) : ticks(from, to, most);
  return values.map((value) => [value, formatNumber(value, digitsFor(from, to))]);
}

function drawSubplot(subplot: Subplot<number[]>, width: number): string {
  const { height } = subplot;
  const rows = ticksOf(subplot.y, Math.max(3, height / 45), 44);
  const left = Math.max(62, 30 + Math.max(0, ...rows.map(([, label]) => textWidth(label, 11))));
  const right = width - (subplot.wide ? 30 : 16);
  const spacing = (right - left) / (subplot.x.categories?.length ?? 1);
  const columns = ticksOf(
    subplot.x,
    Math.max(3, Math.min(9, (right - left) / 80)),
    Math.max(3, Math.floor(spacing / 7)),
  );
  const [x, y] = [pixelScaleOf(subplot.x, left, right), pixelScaleOf(subplot.y, height, 0)];
  const levels = subplot.y.categories ? [] : rows.map(([value]) => y(value));
  return [
    grid(
      columns.map(([value]) => x(value)),
      levels,
      [left, 0, right, height],
    ),
    ...subplot.marks.map((mark) => drawMark(mark, x, y)),
    ...rows.map(([value, label]) =>
      subplot.y.categories
        ? text(left - 7, y(value) + 4, label, { 'text-anchor': 'end' })
        : tickLabel(left - 7, y(value) + 4, label, 'end'),
    ),
    ...columns.flatMap(([value, label]) =>
      label.split('\n').map((line, i) => tickLabel(x(value), height + 16 + 14 * i, line)),
    ),
    text((left + right) / 2, height + 35, shorten(subplot.x.label, Math.floor(width / 7)), { 'text-anchor': 'middle' }),
    verticalLabel(16, height / 2, shorten(subplot.y.label, Math.floor(height / 6.5))),
  ].join('');
}

function drawMark(mark: Mark<number[]>, x: ToPixel, y: ToPixel): string {
  const { kind, color, opacity, size } = mark;
  const positions = mark.x.map((value, i) => [x(value), y(mark.y[i])]);
  const isFinitePoint = (position?: number[]): boolean => position?.every(Number.isFinite) ?? false;
  if (kind === 'points') {
    const dots = positions.filter(isFinitePoint).map(([cx, cy]) => tag('circle', { cx, cy, r: size }));
    return tag('g', { fill: color, 'fill-opacity': opacity }, dots.join(''));
  }
  if (kind === 'bars') {
    const half = (y(0) - y(size)) / 2;
    const bars = positions.map(
      ([end, middle]) => `M${point(x(0), middle - half)}H${end.toFixed(1)}v${2 * half}H${x(0).toFixed(1)}z`,
    );
    const whiskers = positions.map(([, middle], i) => {
      const [low, high] = [x(mark.low![i]), x(mark.high![i])];
      return `M${point(low, middle - 3)}v6m0-3H${high.toFixed(1)}m0-3v6`;
    });
    return (
      tag('path', { d: bars.join(''), fill: color, 'fill-opacity': opacity }) +
      tag('path', { d: whiskers.join(''), stroke: TEXT_COLOR })
    );
  }
  const moves = positions.map((position, i) => {
    const to = point(position[0], position[1]);
    if (!isFinitePoint(position)) return '';
    return !isFinitePoint(positions[i - 1]) ? `M${to}` : kind === 'steps' ? `H${to.replace(' ', 'V')}` : `L${to}`;
  });
  return tag('path', {
    d: moves.join(''),
    fill: 'none',
    stroke: color,
    'stroke-width': size,
    'stroke-linejoin': 'round',
  });
}

function legendSymbol({ kind, color, size }: Mark<number[]>): string {
  if (kind === 'points') return tag('circle', { r: Math.max(3, size), fill: color });
  return tag('path', { d: 'M-10 0h20', stroke: color, 'stroke-width': kind === 'bars' ? 10 : size });
}
