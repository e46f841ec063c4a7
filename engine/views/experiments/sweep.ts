import { quantileSorted } from 'd3-array';
import type { ExperimentInfo } from '../../experiments/info.js';
import type { Member } from '../../experiments/types.js';
import type { Series } from '../../values.js';
import { firstRows, type Card } from '../cards/card.js';
import { buildChart, type Chart, type LineData, type BandData } from '../chart/chart.js';
import { lineOf } from '../chart/panels.js';
import { formatValue } from '../format-value.js';
import { isSeries } from '../series.js';
import type { Caption } from '../stored/common.js';
import { formatCount, formatInteger, shorten } from '../shared/format.js';
import {
  scatterByParameter,
  BLUE,
  MAX_POINTS,
  paramLabel,
  memberNotes,
  pointMarks,
  sampled,
  scaleOf,
  describeParams,
  paramValue,
  type ExperimentFigure,
} from './subplots.js';

type Row = Member<unknown>;

const MAX_LINES = 8;
const MAX_FIELDS = 4;
const QUANTILES = [0, 0.05, 0.25, 0.5, 0.75, 0.95, 1];

function captionOf(rows: Row[], info: ExperimentInfo): Caption {
  const names = info.axes.map((axis) => paramLabel(axis, info.axes));
  const title = names.length > 0 ? `Sweep of ${shorten(names.join(', '), 120)}` : 'Sweep';
  return { title, subtitle: formatCount(rows.length, 'member'), notes: memberNotes(rows, info) };
}

/** The columns whose values pass `test` in every row: the value itself, or else its fields. */
function fieldsOf<T>(rows: Row[], test: (value: unknown) => boolean): [string, T[]][] {
  const values = rows.map(({ value }) => value);
  if (values.length === 0) return [];
  if (values.every(test)) return [['', values as T[]]];
  const [first] = values;
  if (typeof first !== 'object' || first === null || Array.isArray(first) || ArrayBuffer.isView(first)) return [];
  const fields = Object.keys(first).map((key): [string, T[]] => [key, values.map((value) => Object(value)[key])]);
  return fields.filter(([, column]) => column.every(test));
}

const succeeded = (rows: Row[]): Row[] => rows.filter(({ error }) => error === undefined);
const leftOut = (fields: unknown[]): string[] =>
  fields.length > MAX_FIELDS ? [`The first ${MAX_FIELDS} of ${fields.length} fields are drawn.`] : [];

/** For members that gave series: a line for each of up to eight, and otherwise quantile bands. */
export function ensembleChart(all: Row[], info: ExperimentInfo): Chart | undefined {
  const rows = succeeded(all);
  const fields = fieldsOf<Series>(rows, (value) => isSeries(value) && value.values.every((v) => typeof v === 'number'));
  if (fields.length === 0) return undefined;
  const caption = captionOf(all, info);
  caption.notes.push(...leftOut(fields));
  const sheet = { notes: caption.notes, labels: [] };
  const drafts = fields.slice(0, MAX_FIELDS).map(([field, members]) => {
    const { name = 'value', unit, measure } = members[0];
    const lines = (): LineData[] =>
      members.map(({ times, values }, i) =>
        lineOf(describeParams(rows[i], info.axes), { times: times.map(Number), values }, sheet),
      );
    const drawn = rows.length <= MAX_LINES ? { lines: lines(), bands: [] } : quantileBands(members);
    return { kind: 'lines' as const, name: field || (unit ? `${name} of ${unit}` : name), measure, ...drawn };
  });
  return buildChart(caption, drafts);
}

function quantileBands(members: Series[]): { lines: LineData[]; bands: BandData[] } {
  const byTime = new Map<number, number[]>();
  for (const { times, values } of members) {
    times.forEach((date, i) => {
      if (!Number.isFinite(values[i])) return;
      if (!byTime.get(+date)?.push(values[i])) byTime.set(+date, [values[i]]);
    });
  }
  const times = [...byTime.keys()].sort((a, b) => a - b);
  const sorted = times.map((time) => byTime.get(time)!.sort((a, b) => a - b));
  const levels = QUANTILES.map((share) => sorted.map((values) => quantileSorted(values, share)!));
  const names = ['lowest', '5%', 'lower quartile', 'median', 'upper quartile', '95%', 'highest'];
  const edge = (i: number): BandData['low'] => ({ name: names[i], values: levels[i] });
  const bands = [`range of ${formatCount(members.length, 'member')}`, 'middle 90%', 'middle half'].map((name, i) => ({
    ...{ name, color: BLUE, opacity: [0.12, 0.2, 0.34][i], times },
    ...{ low: edge(i), high: edge(QUANTILES.length - 1 - i) },
  }));
  return { bands, lines: [lineOf('median', { times, values: levels[3] }, { notes: [], labels: [] })] };
}

/** For members that gave numbers: a scatter plot of each number against each parameter. */
export function sweepFigure(all: Row[], info: ExperimentInfo): ExperimentFigure | undefined {
  const rows = sampled(succeeded(all));
  const fields = fieldsOf<number>(rows, (value) => typeof value === 'number');
  if (fields.length === 0) return undefined;
  const caption = captionOf(all, info);
  caption.notes.push(...leftOut(fields));
  if (succeeded(all).length > MAX_POINTS) caption.notes.push(`${formatInteger(rows.length)} of the members are drawn.`);
  const planes = fields.slice(0, MAX_FIELDS).flatMap(([field, values]) => {
    const y = scaleOf(field || 'value', values);
    if (info.axes.length > 0) return info.axes.map((axis) => scatterByParameter(axis, info.axes, rows, y, values));
    const x = rows.map(({ replicate = 0 }) => replicate);
    return { x: scaleOf('replicate', x), y, wide: true, height: 190, marks: [pointMarks('run', BLUE, x, values)] };
  });
  return { ...caption, planes };
}

export function sweepCard(rows: Row[], info: ExperimentInfo): Card {
  const { title, subtitle, notes } = captionOf(rows, info);
  const { axes } = info;
  const cells = (row: Row): string[] => [
    ...axes.map((axis) => formatValue(paramValue(axis, row) ?? '')),
    String(row.replicate ?? ''),
    row.error !== undefined
      ? ''
      : isSeries(row.value)
        ? formatCount(row.value.times.length, 'date')
        : formatValue(row.value),
    row.error ?? '',
  ];
  const columns = [
    ...axes.map((axis) => ({ right: paramLabel(axis, axes) })),
    { right: 'replicate' },
    'value',
    'error',
  ];
  return { title, badge: subtitle, tables: [{ columns, ...firstRows(rows, 20, cells) }], note: notes.join(' ') };
}
