import { extent, sum } from 'd3-array';
import { roundRange } from '../shared/axes.js';
import { digitsFor } from '../shared/number-lists.js';
import type { Band, ChartView, HeatPanel, Line, LinePanel } from '../stored/chart.js';
import type { Caption } from '../stored/common.js';
import { thin, thinBand, type Points } from '../thin.js';
import { formatCount, shorten, withMeasure } from '../shared/format.js';

// These types are the stored ones, but with plain arrays in place of packed text. The static picture is drawn from
// them.

export type Curve = Omit<Line, 'times' | 'values'> & Points;

export interface Spread extends Omit<Band, 'times' | 'low' | 'high'> {
  times: number[];
  low: { name: string; values: number[] };
  high: { name: string; values: number[] };
}

export interface Curves extends Omit<LinePanel, 'lines' | 'bands'> {
  lines: Curve[];
  bands: Spread[];
}

export interface Heat extends Omit<HeatPanel, 'times' | 'indices' | 'rows'> {
  times: number[];
  indices: number[];
  rows: number[][];
  /** The first and last dates of the data. `times` has the middles of the merged columns. */
  span: number[];
  shade(value: number): number;
}

export interface Chart extends Omit<ChartView, 'panels'> {
  panels: (Curves | Heat)[];
}

interface RawCurves extends Pick<Curves, 'kind' | 'lines' | 'bands' | 'categories'> {
  /** The axis of the lines marked `right`. An inverted one runs downwards, for rain. */
  second?: { name: string; measure?: string; hung: boolean };
}

/** A panel whose height and range are not yet known, and whose lines are not yet downsampled. */
export type Draft = { name: string; measure?: string } & (RawCurves | Omit<Heat, 'label' | 'height'>);

const POINTS_IN_A_LINE = 2000;
const POINTS_IN_A_CHART = 24_000;
const LETTER_WIDTH = 7;
/** The fraction of a panel's height that rain on an inverted axis may take. */
const RAIN_SHARE = 0.3;
const MINUTE = 60_000;

export function buildChart(caption: Caption, drafts: Draft[]): Chart {
  const traces = drafts.flatMap((draft): { times: number[] }[] =>
    draft.kind === 'heat' ? [draft] : [...draft.lines, ...draft.bands],
  );
  const most = Math.max(50, Math.min(POINTS_IN_A_LINE, Math.floor(POINTS_IN_A_CHART / traces.length)));
  const usual = [300, 180][drafts.length - 1] ?? 140;
  const panels = drafts.map(({ name, measure, ...draft }): Curves | Heat => {
    const room = Math.max(20, Math.floor(usual / LETTER_WIDTH) - (measure ? measure.length + 3 : 0));
    const label = withMeasure(shorten(name, room), measure && shorten(measure, 24));
    const height = Math.max(usual, label.length * LETTER_WIDTH);
    return draft.kind === 'heat' ? { ...draft, label, height } : { ...fitCurves(draft, most), label, height };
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

function fitCurves({ second, ...draft }: RawCurves, most: number): Omit<Curves, 'label' | 'height'> {
  const lines = draft.lines.map((line) => ({ ...line, ...thin(line, most) }));
  const bands = draft.bands.map((band) => {
    const [times, low, high] = thinBand(band.times, band.low.values, band.high.values, most);
    return { ...band, times, low: { ...band.low, values: low }, high: { ...band.high, values: high } };
  });
  const drawn = [...lines.filter((line) => !line.right), ...bands.flatMap((band) => [band.low, band.high])];
  const [low, high] = spanOf(drawn);
  const range: [number, number] = draft.categories ? [-0.4, draft.categories.length - 0.6] : axisRange(low, high);
  const fitted = { ...draft, lines, bands, range, digits: digitsFor(low, high) };
  if (!second) return fitted;
  const [least, greatest] = spanOf(lines.filter((line) => line.right));
  const label = withMeasure(shorten(second.name, 28), second.measure && shorten(second.measure, 14));
  const right = { label, range: axisRange(least, greatest), digits: digitsFor(least, greatest) };
  if (!second.hung) return { ...fitted, right };
  // Widens the range, so that the curves stay below the rain.
  range[1] = range[0] + (range[1] - range[0]) / (1 - RAIN_SHARE);
  return { ...fitted, right: { ...right, range: [(greatest || 1) / RAIN_SHARE, 0] } };
}

function spanOf(drawn: { values: number[] }[]): [number, number] {
  const [low = 0, high = 0] = extent(drawn.flatMap(({ values }) => values.filter(Number.isFinite)));
  return [low, high];
}

/** A round range, with a margin so that no line lies on the frame. */
function axisRange(low: number, high: number): [number, number] {
  const [bottom, top] = roundRange(low, high, 10);
  const room = (top - bottom) * 0.03;
  return [bottom - room, top + room];
}
