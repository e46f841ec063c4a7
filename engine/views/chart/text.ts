import { extent, greatestIndex } from 'd3-array';
import { axisOf } from '../shared/axes.js';
import { buckets, type Points } from '../downsample.js';
import { formatNumber, formatTime } from '../shared/format.js';
import type { Chart, LinePanelData, HeatmapData } from './chart.js';

const BARS = '▁▂▃▄▅▆▇█';

/** The chart in words and bars, for terminals and screen readers. */
export function chartText(chart: Chart): string {
  const panels = chart.panels.flatMap((panel) => [panel.label, ...panelLines(panel).map((line) => `  ${line}`)]);
  return [chart.title, chart.subtitle, ...panels, ...chart.notes].filter(Boolean).join('\n');
}

function panelLines(panel: LinePanelData | HeatmapData): string[] {
  if (panel.kind === 'heat') return [`${panel.ramp.label}: a heat map, ${span(panel.rows.flat(), panel.digits)}`];
  const width = Math.max(...panel.lines.map(({ name }) => name.length));
  const lines = panel.lines.map((line) => {
    const { label, range, digits } = axisOf(panel, line);
    const last = line.values[line.values.length - 1];
    const facts = panel.categories ? `ends as ${panel.categories[last] ?? 'no value'}` : peak(line, digits);
    return `${line.name.padEnd(width)}  ${bars(line.values, range[0] < range[1] ? range : [0, 1.01 * Math.max(...line.values.filter(Number.isFinite))])}  ${facts}${line.right ? `, as ${label}` : ''}`;
  });
  const bands = panel.bands.map(
    ({ name, low, high }) => `${name}: ${span([...low.values, ...high.values], panel.digits)}`,
  );
  return [...lines, ...bands];
}

function span(values: number[], digits: number): string {
  const [low, high] = extent(values.filter(Number.isFinite));
  if (low === undefined) return 'no values';
  return low === high
    ? `always ${formatNumber(low, digits)}`
    : `${formatNumber(low, digits)} to ${formatNumber(high, digits)}`;
}

function peak({ times, values }: Points, digits: number): string {
  const text = span(values, digits);
  const top = greatestIndex(values, (value) => (Number.isFinite(value) ? value : -Infinity)) ?? 0;
  return text.includes(' to ') ? `${text}, highest at ${formatTime(times[top])}` : text;
}

function bars(values: number[], [low, high]: [number, number]): string {
  const tops = buckets(values.length, 24).map((bucket) => Math.max(...values.slice(...bucket).filter(Number.isFinite)));
  return tops.map((top) => BARS[Math.floor(((top - low) / (high - low)) * BARS.length)] ?? ' ').join('');
}
