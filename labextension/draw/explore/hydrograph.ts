import { bisectCenter, extent, max, nice, ticks } from 'd3-array';
import { pixelScale, roundRange, tickCountFor, type ToPixel } from '../../../engine/views/shared/axes.js';
import {
  CHANGE_DASH,
  CHANGE_FONT_SIZE,
  labelStripHeight,
  placeChanges,
} from '../../../engine/views/shared/change-lines.js';
import { formatOnScale } from '../../../engine/views/shared/format.js';
import { RAIN_COLOR } from '../../../engine/views/shared/palette.js';
import type { ChangeLine } from '../../../engine/views/stored/common.js';
import type { Field, Trace } from '../../../engine/views/stored/explore.js';
import { element, svg, type Theme } from '../dom.js';

/** What the chart shows. It is drawn anew only if one of these is another object. */
export interface HydrographData {
  field: Field;
  traces: Trace[];
  colorOf(trace: Trace): string;
  rain: Trace | null;
  changes: ChangeLine[];
}

export interface Hydrograph {
  node: HTMLElement;
  draw(data: HydrographData, width: number, height: number, theme: Theme): void;
  /** Moves the cursor to a date, with a dot on each line that has a value there. */
  point(time: number, values: { value: number; color: string }[]): void;
  toSvg(): SVGElement;
}

const [HEADING, BOTTOM] = [24, 36];
const RAIN_SHARE = 0.24;

/** The observed series differ by their symbols, since the colours stand for units. */
export const OBSERVED_MARKS = [
  'm-2.2 0a2.2 2.2 0 1 0 4.4 0a2.2 2.2 0 1 0-4.4 0',
  'm-2-2h4v4h-4z',
  'm0-2.8l2.8 5h-5.6z',
  'm-2.5-2.5l5 5m0-5l-5 5',
  'm0-3l3 3l-3 3l-3-3z',
  'm-3 0h6m-3-3v6',
];

/** Keeps the paths short. */
const rounded =
  (scale: ToPixel): ToPixel =>
  (value) =>
    +scale(value).toFixed(1);

/** A simple SVG chart, as Plotly is too slow for a cursor that moves with every frame. Dragging on it calls `seek`. */
export function createHydrograph(seek: (time: number) => void): Hydrograph {
  const node = element('div', 'hydrograph');
  const cursor = svg('g', {});
  let root = svg('svg', {});
  let cursorMarks: ((time: number, values: { value: number; color: string }[]) => SVGElement[]) | undefined;

  function draw(
    { field, traces, colorOf, rain, changes }: HydrographData,
    width: number,
    height: number,
    theme: Theme,
  ): void {
    const { times, scale, observed } = field;
    const [begin, end] = [times[0], times.at(-1)!];
    const lines = [...traces, ...observed].flatMap(({ values }) => extent(values.filter(Number.isFinite)));
    const [least = 0, most = 0] = extent(lines as number[]);
    const [low, high] = scale.levels ? [Math.min(0, least) - 0.3, most + 0.3] : roundRange(least, most, 5);
    const marks = scale.levels
      ? ticks(low, high, Math.min(10, high - low)).filter(Number.isInteger)
      : ticks(low, high, tickCountFor(height - HEADING - BOTTOM));
    const labels = marks.map((value) => formatOnScale(value, { ...scale, digits: 12 }).slice(0, 16));
    const maxRain = (rain && max(rain.values)) || 0;
    const [left, right, bottom] = [
      14 + 6.4 * (max(labels, ({ length }) => length) ?? 1),
      width - (rain ? 40 : 18),
      height - BOTTOM,
    ];
    const x = rounded(pixelScale([begin, end], [left, right]));
    const inPeriod = changes.filter(({ time }) => time >= begin && time <= end);
    const placed = placeChanges(inPeriod, x, right);
    const top = HEADING + labelStripHeight(placed);
    const rainHeight = rain ? (bottom - top) * RAIN_SHARE : 0;
    const y = rounded(pixelScale([low, high], [bottom, top + rainHeight + 6]));
    const textAt = (atX: number, atY: number, text: string, anchor: string, fill = theme.mutedText): SVGElement =>
      svg('text', { x: atX, y: atY, 'text-anchor': anchor, fill, 'font-size': 11 }, text);
    const every = Math.ceil((field.ticks.length * (field.ticks[0]?.label.length > 5 ? 74 : 48)) / (right - left));
    const dates = field.ticks.filter((_, i) => i % every === 0);

    const parts = [
      textAt(0, 12, field.measure, 'start'),
      svg('path', { d: marks.map((value) => `M${left} ${y(value)}H${right}`).join(''), stroke: theme.grid }),
      ...marks.map((value, i) => textAt(left - 7, y(value) + 4, labels[i], 'end')),
      svg('path', {
        d: `M${left} ${bottom}H${right}${dates.map(({ time }) => `M${x(time)} ${bottom}v4`).join('')}`,
        stroke: theme.axis,
      }),
      ...dates.flatMap(({ time, label, day = '' }) => {
        const middle = (text: string): number =>
          Math.max(text.length * 3.2, Math.min(width - text.length * 3.2, x(time)));
        return [textAt(middle(label), bottom + 17, label, 'middle'), textAt(middle(day), bottom + 31, day, 'middle')];
      }),
    ];
    if (rain) {
      const rainMax = nice(0, maxRain || 1, 2)[1];
      const clamp = (time: number): number => x(Math.max(begin, Math.min(end, time)));
      const bars = Array.from(
        rain.times,
        (time, i) => `H${clamp(time)}V${(top + ((rain.values[i] || 0) / rainMax) * rainHeight).toFixed(1)}`,
      );
      const last = rain.times.at(-1) ?? begin;
      parts.push(
        svg('path', {
          d: `M${left} ${top}${bars.join('')}H${clamp(2 * last - (rain.times.at(-2) ?? last))}V${top}z`,
          fill: RAIN_COLOR,
          opacity: 0.7,
          class: 'thalweg-rain',
        }),
        svg('path', { d: `M${left} ${top}H${right}v${rainHeight}h4`, stroke: RAIN_COLOR, opacity: 0.6, fill: 'none' }),
        textAt(width, 12, rain.name, 'end', RAIN_COLOR),
        textAt(right + 7, top + 4, '0', 'start', RAIN_COLOR),
        textAt(right + 7, top + rainHeight + 4, formatOnScale(rainMax, { digits: 3 }), 'start', RAIN_COLOR),
      );
    }
    for (const trace of traces) {
      const { times: at, values } = trace;
      const d = Array.from(values, (value, i) => {
        if (!Number.isFinite(value)) return '';
        if (!Number.isFinite(values[i - 1])) return `M${x(at[i])} ${y(value)}h0`;
        return scale.levels ? `H${x(at[i])}V${y(value)}` : `L${x(at[i])} ${y(value)}`;
      }).join('');
      const color = colorOf(trace);
      if (traces.length === 1 && low === 0 && d && values.every(Number.isFinite)) {
        parts.push(svg('path', { d: `${d}V${bottom}H${x(at[0])}z`, fill: color, opacity: 0.14 }));
      }
      const style = { stroke: color, 'stroke-width': 2, 'stroke-linejoin': 'round', 'stroke-linecap': 'round' };
      parts.push(svg('path', { d, fill: 'none', ...style, class: 'thalweg-trace' }));
    }
    observed.forEach(({ times: at, values }, series) => {
      // A symbol that would overlap the one before is left out.
      let [lastX, lastY] = [-9, -9];
      const d = Array.from(values, (value, i) => {
        if (!Number.isFinite(value) || Math.hypot(x(at[i]) - lastX, y(value) - lastY) < 5.5) return '';
        [lastX, lastY] = [x(at[i]), y(value)];
        return `M${lastX} ${lastY}${OBSERVED_MARKS[series % OBSERVED_MARKS.length]}`;
      }).join('');
      parts.push(svg('path', { d, fill: 'none', stroke: theme.text, opacity: 0.8, class: 'thalweg-observed' }));
    });
    for (const { x: at, label, anchor, dx, dy } of placed) {
      const d = `M${at} ${HEADING + dy - CHANGE_FONT_SIZE}V${bottom}`;
      const style = { stroke: theme.text, 'stroke-dasharray': CHANGE_DASH.join(' '), opacity: 0.7 };
      parts.push(
        svg('path', { d, ...style, class: 'thalweg-change' }),
        textAt(at + dx, HEADING + dy, label, anchor, theme.text),
      );
    }
    root = svg('svg', { width, height, role: 'img', 'aria-label': `${scale.label} over time` }, ...parts, cursor);
    node.replaceChildren(root);
    cursorMarks = (time, values) => [
      svg('path', { d: `M${x(time)} ${top}V${bottom}`, stroke: theme.text, opacity: 0.55 }),
      ...values
        .filter(({ value }) => Number.isFinite(value))
        .map(({ value, color }) =>
          svg('circle', {
            cx: x(time),
            cy: y(value),
            r: 4.5,
            fill: color,
            stroke: theme.background,
            'stroke-width': 1.5,
          }),
        ),
    ];
    node.onpointerdown = node.onpointermove = (event) => {
      if (event.buttons !== 1) return;
      if (event.type === 'pointerdown') node.setPointerCapture(event.pointerId);
      const share = (event.clientX - node.getBoundingClientRect().left - left) / (right - left);
      seek(times[bisectCenter(times, begin + share * (end - begin))]);
    };
  }

  return {
    node,
    draw,
    point: (time, values) => cursor.replaceChildren(...(cursorMarks?.(time, values) ?? [])),
    toSvg: () => root.cloneNode(true) as SVGElement,
  };
}
