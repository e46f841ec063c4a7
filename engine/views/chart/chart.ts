import { extent, sum } from 'd3-array';
import { roundRange } from '../shared/axes.js';
import { digitsFor } from '../shared/number-lists.js';
import type { Band, ChartView, HeatPanel, Line, LinePanel } from '../stored/chart.js';
import type { Caption } from '../stored/common.js';
import { downsample, downsampleBand, type Points } from '../downsample.js';
import { formatCount, shorten, withMeasure } from '../shared/format.js';

// These types are the stored ones, but with plain arrays in place of packed text. The static picture is drawn from
// them.

export type LineData = Omit<Line, 'times' | 'values'> & Points;

export interface BandData extends Omit<Band, 'times' | 'low' | 'high'> {
  times: number[];
  low: { name: string; values: number[] };
  high: { name: string; values: number[] };
}

export interface LinePanelData extends Omit<LinePanel, 'lines' | 'bands'> {
  lines: LineData[];
  bands: BandData[];
}

export interface HeatmapData extends Omit<HeatPanel, 'times' | 'indices' | 'rows'> {
  times: number[];
  indices: number[];
  rows: number[][];
  /** The first and last dates of the data. `times` has the middles of the merged columns. */
  span: number[];
  colorIndex(value: number): number;
}

export interface Chart extends Omit<ChartView, 'panels'> {
  panels: (LinePanelData | HeatmapData)[];
}

interface LinePanelDraft extends Pick<LinePanelData, 'kind' | 'lines' | 'bands' | 'categories'> {
  /** The axis of the lines marked `right`. An inverted one runs downwards, for rain. */
  rightAxis?: { name: string; measure?: string; inverted: boolean };
}

/** A panel whose height and range are not yet known, and whose lines are not yet downsampled. */
export type PanelDraft = { name: string; measure?: string } & (LinePanelDraft | Omit<HeatmapData, 'label' | 'height'>);

const MAX_POINTS_PER_LINE = 2000;
const MAX_POINTS_PER_CHART = 24_000;
const LETTER_WIDTH = 7;
/** The fraction of a panel's height that rain on an inverted axis may take. */
const RAIN_SHARE = 0.3;
const MINUTE = 60_000;

export function buildChart(caption: Caption, drafts: PanelDraft[]): Chart {
  const traces = drafts.flatMap((draft): { times: number[] }[] =>
    draft.kind === 'heat' ? [draft] : [...draft.lines, ...draft.bands],
  );
  const most = Math.max(50, Math.min(MAX_POINTS_PER_LINE, Math.floor(MAX_POINTS_PER_CHART / traces.length)));
  const defaultHeight = [300, 180][drafts.length - 1] ?? 140;
  const panels = drafts.map(({ name, measure, ...draft }): LinePanelData | HeatmapData => {
    const margin = Math.max(20, Math.floor(defaultHeight / LETTER_WIDTH) - (measure ? measure.length + 3 : 0));
    const label = withMeasure(shorten(name, margin), measure && shorten(measure, 24));
    const height = Math.max(defaultHeight, label.length * LETTER_WIDTH);
    return draft.kind === 'heat' ? { ...draft, label, height } : { ...fitLinePanel(draft, most), label, height };
  });
  const notes = [...caption.notes];
  const longest = Math.max(...drafts.flatMap((d) => (d.kind === 'heat' ? [] : d.lines.map((l) => l.times.length))));
  if (longest > most) notes.push(`Thinned from ${formatCount(longest, 'date')}; the highs and lows are kept.`);
  if (sum(drafts, (d) => (d.kind === 'heat' ? 0 : sum(d.lines, (l) => +!l.values.every(Number.isFinite)))) > 0) {
    notes.push('Values that are missing, NaN or infinite are left as gaps.');
  }
  const [begin = 0, end = 0] = extent(traces.flatMap(({ times }) => [times[0], times[times.length - 1]]));
  return { ...caption, notes, panels, period: begin < end ? [begin, end] : [begin - MINUTE, end + MINUTE] };
}

function fitLinePanel({ rightAxis, ...draft }: LinePanelDraft, most: number): Omit<LinePanelData, 'label' | 'height'> {
  const lines = draft.lines.map((line) => ({ ...line, ...downsample(line, most) }));
  const bands = draft.bands.map((band) => {
    const [times, low, high] = downsampleBand(band.times, band.low.values, band.high.values, most);
    return { ...band, times, low: { ...band.low, values: low }, high: { ...band.high, values: high } };
  });
  const drawn = [...lines.filter((line) => !line.right), ...bands.flatMap((band) => [band.low, band.high])];
  const [low, high] = valueExtent(drawn);
  const range: [number, number] = draft.categories ? [-0.4, draft.categories.length - 0.6] : axisRange(low, high);
  const fitted = { ...draft, lines, bands, range, digits: digitsFor(low, high) };
  if (!rightAxis) return fitted;
  const [least, greatest] = valueExtent(lines.filter((line) => line.right));
  const label = withMeasure(shorten(rightAxis.name, 28), rightAxis.measure && shorten(rightAxis.measure, 14));
  const right = { label, range: axisRange(least, greatest), digits: digitsFor(least, greatest) };
  if (!rightAxis.inverted) return { ...fitted, right };
  // Widens the range, so that the curves stay below the rain.
  range[1] = range[0] + (range[1] - range[0]) / (1 - RAIN_SHARE);
  return { ...fitted, right: { ...right, range: [(greatest || 1) / RAIN_SHARE, 0] } };
}

function valueExtent(drawn: { values: number[] }[]): [number, number] {
  const [low = 0, high = 0] = extent(drawn.flatMap(({ values }) => values.filter(Number.isFinite)));
  return [low, high];
}

/** A round range, with a margin so that no line lies on the frame. */
function axisRange(low: number, high: number): [number, number] {
  const [bottom, top] = roundRange(low, high, 10);
  const margin = (top - bottom) * 0.03;
  return [bottom - margin, top + margin];
}
