import { ThalwegError } from '../../errors.js';
import { describe } from '../../message-text.js';
import { formatValue, isVector } from '../format-value.js';
import type { AnySeries } from '../series.js';
import { CATEGORY_COLORS, categoryColor } from '../shared/palette.js';
import type { Points } from '../downsample.js';
import { formatCount, formatTime, shorten, withMeasure } from '../shared/format.js';
import type { LineData, PanelDraft } from './chart.js';
import { heatmapPanels } from './heatmap.js';

const MAX_HEAT_MAPS = 3;
const MAX_CATEGORIES = 12;

/** A series under the name that the legend gives it. */
export interface LabelledSeries {
  label: string;
  series: AnySeries;
}

/** The state that is shared while the panels of one chart are built. */
export interface ChartContext {
  notes: string[];
  /** Labels in the order in which they got their colours, so that a unit keeps its colour in every panel. */
  labels: string[];
}

type ValueKind = 'number' | 'vector' | 'category';

export function kindOf({ values, name }: AnySeries): ValueKind {
  if (values.every((value) => typeof value === 'number' || !isPresent(value))) return 'number';
  const present = values.filter(isPresent);
  if (present.every(isVector)) return 'vector';
  const unsupported = present.find((value) => typeof value === 'object');
  if (unsupported === undefined) return 'category';
  throw new ThalwegError(
    'not-plottable',
    `plot() cannot draw ${name ?? 'this series'}, which holds ${describe(unsupported)}. It draws numbers, vectors, text and ` +
      'booleans: pick one out of each value, as in plot({ times: s.times, values: s.values.map(…) }).',
  );
}

const isPresent = (value: unknown): boolean => value !== undefined && value !== null;
const timesOf = ({ times }: AnySeries): number[] => times.map((time) => time.getTime());

/** One panel with a line for each series, or a heat map for each series of vectors. */
export function seriesPanels(
  name: string,
  measure: string | undefined,
  all: LabelledSeries[],
  context: ChartContext,
): PanelDraft[] {
  const labelled = all.filter(({ series }) => series.values.length > 0);
  if (labelled.length === 0) return [];
  const classes = new Set(labelled.map(({ series }) => kindOf(series)));
  if (classes.has('vector')) {
    if (classes.size > 1) {
      const cure = 'Plot them one at a time.';
      throw new ThalwegError('not-plottable', `plot() found ${name} to be a vector on some units only. ${cure}`);
    }
    return vectorPanels(withMeasure(shorten(name, 24), measure), labelled, context);
  }
  if (classes.has('category')) return [categoryPanel(name, labelled, context)];
  const numbers = labelled.map(({ label, series }) => ({
    label,
    points: { times: timesOf(series), values: series.values.map((value) => (value ?? NaN) as number) },
  }));
  const [first] = numbers;
  const alike = numbers.length > 1 && numbers.every(({ points }) => samePoints(points, first.points));
  // Otherwise the last line would hide the others, and they would seem to be missing.
  const shared = numbers.length === 2 ? `${first.label} and ${numbers[1].label}` : `all ${numbers.length} lines`;
  const shown = alike ? [{ label: `${shorten(name, 16)}, same for ${shared}`, points: first.points }] : numbers;
  const lines = shown.map(({ label, points }) => lineOf(label, points, context));
  if (lines.length === 1) lines[0].filled = first.points.values.every((value) => value >= 0 && value < Infinity);
  return [{ kind: 'lines', name, measure, lines, bands: [] }];
}

export function lineOf(label: string, points: Points, context: ChartContext): LineData {
  if (!context.labels.includes(label)) context.labels.push(label);
  const index = context.labels.indexOf(label);
  const { length } = points.values;
  const levels = new Set<number>();
  const fewLevels = points.values.every((value) => levels.add(value).size <= Math.min(20, length / 4));
  return {
    ...points,
    name: shorten(label, 56),
    color: categoryColor(index),
    dashed: Math.floor(index / CATEGORY_COLORS.length) % 2 === 1,
    // A quantity with only a few distinct values, such as rain or a gate's opening, is drawn as steps.
    stairs: fewLevels,
    dots: length <= 30,
    filled: false,
  };
}

function samePoints(a: Points, b: Points): boolean {
  return a.times.length === b.times.length && a.times.every((t, i) => t === b.times[i] && a.values[i] === b.values[i]);
}

function vectorPanels(label: string, labelled: LabelledSeries[], { notes }: ChartContext): PanelDraft[] {
  if (labelled.length > MAX_HEAT_MAPS) {
    notes.push(`${label} is shown for the first ${MAX_HEAT_MAPS} units only. Choose others with { units }.`);
  }
  const vectors = labelled.slice(0, MAX_HEAT_MAPS).map(({ series }) => ({
    name: series.unit ? `${series.unit}, index` : 'index',
    times: timesOf(series),
    values: series.values.map((value) => (value ?? []) as number[]),
  }));
  return heatmapPanels(label, vectors, notes);
}

function categoryPanel(name: string, labelled: LabelledSeries[], context: ChartContext): PanelDraft {
  const found = [...new Set(labelled.flatMap(({ series }) => series.values.filter(isPresent)))];
  const levels = found.every((value) => typeof value === 'boolean') ? [false, true] : found;
  if (levels.length > MAX_CATEGORIES) {
    throw new ThalwegError(
      'not-plottable',
      `plot() cannot draw ${name}: it takes ${formatCount(levels.length, 'value')} that are not all numbers, and an axis ` +
        `has room for ${MAX_CATEGORIES}. End a cell with its series to read them.`,
    );
  }
  const lines = labelled.map(({ label, series }) => {
    const values = series.values.map((value) => (isPresent(value) ? levels.indexOf(value) : NaN));
    return { ...lineOf(label, { times: timesOf(series), values }, context), stairs: true };
  });
  return { kind: 'lines', name, lines, bands: [], categories: levels.map((level) => shorten(formatValue(level), 18)) };
}

/** `2024-06-01 00:00 to 2024-06-01 23:50`, over all the panels. */
export function periodOf(drafts: PanelDraft[]): string {
  const lines = drafts.flatMap((draft) =>
    draft.kind === 'lines' ? draft.lines.map(({ times }) => times) : [draft.span],
  );
  const [first, last] = [Math.min(...lines.map((times) => times[0])), Math.max(...lines.map((t) => t[t.length - 1]))];
  return lines.length === 0 ? '' : [...new Set([first, last])].map((time) => formatTime(time)).join(' to ');
}
