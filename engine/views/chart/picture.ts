import { axisOf, fillOpacity, pixelScale, valueTicks, type Tick, type ToPixel } from '../shared/axes.js';
import {
  CHANGE_DASH,
  CHANGE_FONT_SIZE,
  labelStripHeight,
  placeChanges,
  type PlacedChange,
} from '../shared/change-lines.js';
import { TEXT_COLOR } from '../shared/palette.js';
import {
  grid,
  picture,
  PICTURE_WIDTH,
  point,
  RAMP_HEIGHT,
  rampPicture,
  tag,
  text,
  tickLabel,
  verticalLabel,
  type LegendEntry,
} from '../svg.js';
import { timeTicks } from '../shared/time-axis.js';
import { textWidth } from '../shared/format.js';
import type { Chart, LineData, LinePanelData, HeatmapData, BandData } from './chart.js';

/** The chart as SVG, for viewers that do not run the extension. */
export function chartPicture(chart: Chart): string {
  if (chart.panels.length === 0) return picture(chart, [], '', 0);
  const labelWidths = (ticksOf: typeof leftTicks): number[] =>
    chart.panels.flatMap(ticksOf).map(({ label }) => textWidth(label, 11));
  const left = 44 + Math.max(...labelWidths(leftTicks));
  const right = PICTURE_WIDTH - 40 - Math.max(0, ...labelWidths(rightTicks));
  const [begin, end] = chart.period;
  const x = pixelScale(chart.period, [left, right]);
  const dates = timeTicks(begin, end, 9);
  const parts: string[] = [];
  const changes = placeChanges(chart.changes ?? [], x, right);
  let bottom = labelStripHeight(changes) - 14;
  for (const panel of chart.panels) {
    if (panel.kind === 'heat') parts.push(rampPicture(panel.ramp, (bottom += RAMP_HEIGHT) - 16));
    const top = bottom + 20;
    const base = (bottom = top + panel.height);
    const y = pixelScale(panel.range, [base, top]);
    const rightAxis = panel.kind === 'lines' ? panel.right : undefined;
    const y2 = pixelScale((rightAxis ?? panel).range, [base, top]);
    const marks = leftTicks(panel);
    parts.push(
      grid(
        dates.map(({ time }) => x(time)),
        marks.map(({ value }) => y(value)),
        [left, top, right, base],
      ),
      panel.kind === 'heat' ? heatmapPicture(panel, chart.period, x, y) : linesPicture(panel, x, y, y2),

      ...marks.map(({ value, label }) => tickLabel(left - 7, y(value) + 4, label, 'end')),
      verticalLabel(24, (top + base) / 2, panel.label),
    );
    if (!rightAxis) continue;
    parts.push(
      ...rightTicks(panel).map(({ value, label }) => tickLabel(right + 7, y2(value) + 4, label, 'start')),
      verticalLabel(PICTURE_WIDTH - 14, (top + base) / 2, rightAxis.label),
    );
  }
  for (const { time, label, day } of dates) {
    parts.push(tickLabel(x(time), bottom + 17, label));
    if (day) parts.push(tickLabel(x(time), bottom + 31, day));
  }
  parts.push(...changes.map((change) => changeLine(change, 6, bottom)));
  return picture(chart, legend(chart), parts.join(''), bottom + 34);
}

function changeLine({ x, label, anchor, dx, dy }: PlacedChange, top: number, bottom: number): string {
  const d = `M${point(x, top + dy - CHANGE_FONT_SIZE)}V${bottom}`;
  return (
    tag('path', { d, stroke: TEXT_COLOR, 'stroke-dasharray': CHANGE_DASH.join(' '), opacity: 0.7 }) +
    text(x + dx, top + dy, label, { 'text-anchor': anchor, 'font-size': CHANGE_FONT_SIZE })
  );
}

function leftTicks(panel: LinePanelData | HeatmapData): Tick[] {
  if (panel.kind === 'lines' && panel.categories) return panel.categories.map((label, value) => ({ value, label }));
  return valueTicks(panel, panel.height).filter(({ value }) => panel.kind === 'lines' || Number.isInteger(value));
}

function rightTicks(panel: LinePanelData | HeatmapData): Tick[] {
  return panel.kind === 'lines' && panel.right ? valueTicks(panel.right, panel.height) : [];
}

function legend(chart: Chart): LegendEntry[] {
  const keys = chart.panels.flatMap((panel) =>
    panel.kind === 'heat'
      ? []
      : [
          ...panel.bands.map((band) => ({ label: band.name, mark: area('M-10-5h20v10h-20z', band) })),
          ...panel.lines.map((line) => ({
            label: line.name,
            mark: line.pointsOnly ? dot(0, 0, line) : stroke('M-10 0h20', line),
          })),
        ],
  );
  return [...new Map(keys.map((key) => [key.label + key.mark, key])).values()];
}

function stroke(d: string, line: LineData): string {
  const style = { 'stroke-width': 2, 'stroke-linejoin': 'round', 'stroke-dasharray': line.dashed ? '6 4' : undefined };
  return tag('path', { d, fill: 'none', stroke: line.color, ...style });
}

function area(d: string, { color, opacity }: Pick<BandData, 'color' | 'opacity'>): string {
  return tag('path', { d, fill: color, 'fill-opacity': opacity });
}

function dot(cx: number, cy: number, { color }: LineData): string {
  return tag('circle', { cx, cy, r: 3, fill: color });
}

function linesPicture(panel: LinePanelData, x: ToPixel, y: ToPixel, y2: ToPixel): string {
  const bands = panel.bands.map((band) => {
    const [high, low] = [band.high, band.low].map(({ values }) => values.map((v, i) => point(x(band.times[i]), y(v))));
    return area(`M${[...high, ...low.reverse()].join(' ')}z`, band);
  });

  const lines = panel.lines.map((line) => {
    const own = line.right ? y2 : y;
    const { range } = axisOf(panel, line);
    const zeroY = own(Math.min(Math.max(0, Math.min(...range)), Math.max(...range)));
    const segments = splitAtGaps(line).map((run) => run.map(([time, value]) => [x(time), own(value)]));
    const paths = segments.map((run) =>
      run.map(([px, py], i) => (line.stairs && i ? `${point(px, run[i - 1][1])} ` : '') + point(px, py)).join(' '),
    );
    const colorIndex = segments.map((run, i) => `M${point(run[0][0], zeroY)} ${paths[i]}V${zeroY.toFixed(1)}z`);
    const dots = segments.filter((run) => line.dots || line.pointsOnly || run.length === 1).flat();
    return [
      line.filled ? area(colorIndex.join(''), { color: line.color, opacity: fillOpacity({ range }) }) : '',
      line.pointsOnly ? '' : stroke(paths.map((path) => `M${path}`).join(''), line),
      ...dots.map(([cx, cy]) => dot(cx, cy, line)),
    ].join('');
  });
  return [...bands, ...lines].join('');
}

/** The line's points, split at its gaps. */
function splitAtGaps({ times, values }: LineData): [number, number][][] {
  const runs: [number, number][][] = [[]];
  values.forEach((value, i) =>
    Number.isFinite(value) ? runs[runs.length - 1].push([times[i], value]) : runs.push([]),
  );
  return runs.filter((run) => run.length > 0);
}

function heatmapPicture(panel: HeatmapData, period: [number, number], x: ToPixel, y: ToPixel): string {
  const edges = (middles: number[], [first, last]: [number, number]): number[] => [
    first,
    ...middles.slice(1).map((middle, i) => (middles[i] + middle) / 2),
    last,
  ];
  const { times } = panel;
  const columns = edges(times, times.length > 1 ? [times[0], times[times.length - 1]] : period)
    .map(x)
    .map(Math.round);
  const rows = edges(panel.indices, panel.range).map(y).map(Math.round);
  const paths = panel.ramp.colors.map(() => '');
  panel.rows.forEach((values, row) => {
    const colorIndices = values.map((value) => (Number.isNaN(value) ? -1 : panel.colorIndex(value)));
    for (let start = 0, end = 1; start < colorIndices.length; start = end++) {
      while (colorIndices[end] === colorIndices[start]) end++;
      if (colorIndices[start] < 0) continue;
      paths[colorIndices[start]] +=
        `M${columns[start]} ${rows[row]}H${columns[end]}V${rows[row + 1]}H${columns[start]}z`;
    }
  });
  const drawn = paths.map((d, colorIndex) => (d ? tag('path', { d, fill: panel.ramp.colors[colorIndex] }) : ''));
  return tag('g', { 'shape-rendering': 'crispEdges' }, drawn.join(''));
}
