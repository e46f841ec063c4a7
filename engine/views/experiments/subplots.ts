import { extent } from 'd3-array';
import type { ExperimentInfo } from '../../experiments/info.js';
import type { Member } from '../../experiments/types.js';
import { formatValue } from '../format-value.js';
import { CATEGORY_COLORS } from '../shared/palette.js';
import type { ExperimentView, Mark, Subplot, AxisScale } from '../stored/experiment.js';
import { formatCount, formatInteger, shorten } from '../shared/format.js';

export type ExperimentFigure = ExperimentView<number[]>;
export type Axis = ExperimentInfo['axes'][number];
type Row = Member<unknown, unknown>;

export const [BLUE, ORANGE, GREEN] = CATEGORY_COLORS;
export const MAX_POINTS = 1500;

/** An axis for some values, with a small margin. */
export function scaleOf(label: string, values: readonly number[], type: AxisScale['type'] = 'linear'): AxisScale {
  const [to, back] = type === 'log' ? [Math.log10, (power: number) => 10 ** power] : [Number, Number];
  const [low = 0, high = 1] = extent(values.map(to).filter(Number.isFinite));
  const flat = high - low <= Math.abs(high) * 1e-12;
  const spacing = flat
    ? type === 'time'
      ? 60_000
      : Math.abs(high) / 10 || 1
    : (high - low) * (type === 'time' ? 0.01 : 0.05);
  return { label, type, range: [back(low - spacing), back(high + spacing)] };
}

export const pointMarks = (name: string, color: string, x: number[], y: number[]): Mark<number[]> => ({
  ...{ kind: 'points', name, color, x, y },
  ...(x.length > 100 ? { size: 2.2, opacity: 0.45 } : { size: 3.5, opacity: 0.85 }),
});

/** At most `MAX_POINTS` items. Stepping by the golden ratio keeps the sample from following a grid of parameters. */
export function sampled<T>(items: readonly T[]): T[] {
  return items.filter((_, i) => (i * 0.618033988749895) % 1 < MAX_POINTS / items.length);
}

/** A parameter's name. Its function's id is added if another function has a parameter of that name. */
export function paramLabel({ functionId, param }: Omit<Axis, 'log'>, axes: readonly Axis[]): string {
  const shared = axes.some((other) => other.param === param && other.functionId !== functionId);
  return shared ? `${param} of ${shorten(functionId, 26)}` : param;
}

export const paramValue = (axis: Axis, { params }: Pick<Row, 'params'>): unknown =>
  params[axis.functionId]?.[axis.param];

/** `k = 0.2, n = 3`. */
export function describeParams(row: Pick<Row, 'params' | 'replicate'>, axes: readonly Axis[]): string {
  const given = axes.filter((axis) => paramValue(axis, row) !== undefined);
  const parts = given.map((axis) => `${paramLabel(axis, axes)} = ${formatValue(paramValue(axis, row), 4)}`);
  return (
    [...parts, ...(row.replicate === undefined ? [] : [`replicate ${row.replicate}`])].join(', ') || 'as it stands'
  );
}

/** Some results against one parameter. */
export function scatterByParameter(
  axis: Axis,
  axes: readonly Axis[],
  rows: Row[],
  y: AxisScale,
  values: number[],
): Subplot<number[]> {
  const given = rows.map((row) => paramValue(axis, row));
  const label = paramLabel(axis, axes);
  const numeric = given.every((value) => typeof value === 'number');
  const words = given.map((value) => (value === undefined ? 'as it stands' : formatValue(value)));
  const categories = numeric ? [] : [...new Set(words)];
  const x = numeric ? given : words.map((word) => categories.indexOf(word));
  const scale: AxisScale = numeric
    ? scaleOf(label, x, axis.log ? 'log' : 'linear')
    : { label, type: 'linear', range: [-0.5, categories.length - 0.5], categories };
  return { x: scale, y, wide: false, height: 190, marks: [pointMarks('run', BLUE, x, values)] };
}

/** Notes on the members that are not drawn, because they failed or were not run. */
export function memberNotes(rows: readonly Row[], { axes, total, stopped }: ExperimentInfo): string[] {
  const failed = rows.filter(({ error }) => error !== undefined);
  const notes = stopped ? [`Stopped after ${formatInteger(rows.length)} of ${formatCount(total, 'run')}.`] : [];
  if (failed.length === 0) return notes;
  const first = `The first, with ${describeParams(failed[0], axes)}: ${shorten(failed[0].error!, 300)}`;
  return [
    ...notes,
    `${formatCount(failed.length, 'run')} failed and ${failed.length === 1 ? 'is' : 'are'} left out. ${first}`,
  ];
}
