import { groups } from 'd3-array';
import { linkShape, linkSymbol } from '../shared/graph.js';
import { MUTED_TEXT_COLOR, TEXT_COLOR } from '../shared/palette.js';
import { PICTURE_WIDTH, RAMP_HEIGHT, picture, point, rampPicture, tag, text, type LegendEntry } from '../svg.js';
import type { GraphFigure, Links } from './figure.js';
import { unitName } from './text.js';

/** The graph as SVG, for viewers that do not run the extension. */
export function graphPicture(figure: GraphFigure): string {
  if (figure.units.ids.length === 0) return picture(figure, [], '', 0);
  const top = figure.ramp ? RAMP_HEIGHT + 4 : 0;
  const drawing = [...figure.links.map((set) => links(figure, set)), marks(figure), labels(figure)].join('');
  const body =
    (figure.ramp ? rampPicture(figure.ramp, 4) : '') +
    tag('g', { transform: `translate(${point((PICTURE_WIDTH - figure.width) / 2, top)})` }, drawing);
  return picture(figure, legend(figure), body, top + figure.height);
}

function legend({ swatches, links: sets }: GraphFigure): LegendEntry[] {
  const style = { stroke: MUTED_TEXT_COLOR, 'stroke-width': 0.14, transform: 'translate(3 0) scale(5.5)' };
  return [
    ...swatches.map(({ label, shape, color }) => ({
      label,
      mark: tag('path', { d: shape, fill: color ?? '#fff', ...style }),
    })),
    ...sets.toReversed().map(({ label, color, dashed }) => {
      const d = linkSymbol(dashed, [-10, 0]);
      return { label, mark: tag('path', { d, fill: color, stroke: color, 'stroke-width': 1.5 }) };
    }),
  ];
}

function links({ units: { x, y, sizes, values }, radius, labelZoom }: GraphFigure, set: Links): string {
  const labelHeight = labelZoom > 1 ? 0 : values ? 32 : 18;
  const heads: string[] = [];
  const strokes = groups(set.links, ({ width }) => width.toFixed(1)).map(([width, same]) => {
    const paths = same.map(({ from, to, bend }) => {
      if (from === to) return `M${point(x[to], y[to] - radius * 0.4)}a${point(radius * 0.8, radius * 0.8)} 0 1 1 .1 0`;
      const style = { bend, width: Number(width), arrow: set.arrow, radius: radius * sizes[to], labelHeight };
      const { control, end, head } = linkShape([x[from], y[from]], [x[to], y[to]], style);
      if (head.length > 0) heads.push(`M${head.map((corner) => point(...corner)).join(' ')}z`);
      return `M${point(x[from], y[from])}${bend ? `Q${point(...control)}` : ''} ${point(...end)}`;
    });
    return tag('path', { d: paths.join(''), 'stroke-width': width });
  });
  const strokeStyle = {
    stroke: set.color,
    'stroke-linecap': 'round',
    'stroke-dasharray': set.dashed ? '4 5' : undefined,
  };
  const arrows = heads.length > 0 ? tag('path', { d: heads.join(''), fill: set.color }) : '';
  return tag('g', { opacity: set.opacity }, tag('g', { fill: 'none', ...strokeStyle }, strokes.join('')) + arrows);
}

function marks({ units, classes, palette, radius, labelZoom }: GraphFigure): string {
  const ring = (unit: number): object =>
    labelZoom > 1 && units.landmarks.includes(unit)
      ? { stroke: TEXT_COLOR, 'stroke-width': 2 / radius / units.sizes[unit] }
      : {};
  const drawn = units.x.map((x, unit) =>
    tag('path', {
      d: classes[units.classes[unit]].shape,
      fill: palette[units.fills[unit]] ?? '#fff',
      ...ring(unit),
      transform: `translate(${point(x / radius, units.y[unit] / radius, 2)})${units.sizes[unit] > 1 ? ` scale(${units.sizes[unit]})` : ''}`,
    }),
  );
  const style = { stroke: MUTED_TEXT_COLOR, 'stroke-width': Math.min(1 / radius, 0.16), 'stroke-linejoin': 'round' };
  return tag('g', { transform: `scale(${radius})`, ...style }, drawn.join(''));
}

function labels(figure: GraphFigure): string {
  const { x, y, sizes, landmarks, values } = figure.units;
  const nameAll = figure.labelZoom <= 1;
  const written = (nameAll ? x.map((_, unit) => unit) : landmarks).map((unit) => {
    const below = y[unit] + figure.radius * sizes[unit] + 15;
    const value =
      nameAll && values?.[unit]
        ? text(x[unit], below + 14, values[unit], { 'font-size': 11, fill: MUTED_TEXT_COLOR })
        : '';
    return text(x[unit], below, unitName(figure, unit), { 'font-weight': 600 }) + value;
  });
  const halo = { stroke: '#fff', 'stroke-width': 3, 'stroke-linejoin': 'round', 'paint-order': 'stroke' };
  return tag('g', { 'text-anchor': 'middle', ...halo }, written.join(''));
}
