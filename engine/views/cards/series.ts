import { extent, greatestIndex, mean } from 'd3-array';
import { noticesOfRuns, runsBehind } from '../../analysis/notices.js';
import { formatDate } from '../../time/dates.js';
import { formatAmount, formatValue } from '../format-value.js';
import type { AnySeries } from '../series.js';
import { CATEGORY_COLORS } from '../shared/palette.js';
import { point, tag } from '../svg.js';
import { downsample, type Points } from '../downsample.js';
import { formatCount, withMeasure } from '../shared/format.js';
import type { Card, Sparkline } from './card.js';

const ROWS_AT_EACH_END = 5;

export function seriesCard(series: AnySeries): Card {
  const { times, values, name, measure, unit } = series;
  const row = (i: number): string[] => [String(i), formatDate(times[i]), formatValue(values[i])];
  const ends = (from: number, length: number): string[][] => Array.from({ length }, (_, i) => row(from + i));
  const rows =
    times.length <= 2 * ROWS_AT_EACH_END + 2
      ? ends(0, times.length)
      : [...ends(0, ROWS_AT_EACH_END), ['…', '…', '…'], ...ends(times.length - ROWS_AT_EACH_END, ROWS_AT_EACH_END)];
  const numbers = numbersOf(series);
  const heading = withMeasure('Value', measure);
  return {
    title: [name ?? 'Series', unit].filter(Boolean).join(' on '),
    badge: formatCount(times.length, 'value'),
    facts: numbers && statistics(series, numbers),
    chart: sparkline(series, 384, 56),
    tables: [{ columns: [{ right: 'Index' }, 'Date', numbers ? { right: heading } : heading], rows }],
    notices: noticesOfRuns(runsBehind([series], [''])),
  };
}

function statistics({ times, measure }: AnySeries, numbers: number[]): Card['facts'] {
  const top = greatestIndex(numbers, (value) => value) ?? 0;
  const gaps = numbers.filter(Number.isNaN).length;

  return [
    ['Lowest', formatAmount(extent(numbers)[0], measure)],
    ['Mean of the values', formatAmount(mean(numbers), measure)],
    [`Highest, at ${formatDate(times[top])}`, formatAmount(numbers[top], measure)],
    ['Left out as not finite', gaps > 0 ? formatCount(gaps, 'value') : undefined],
  ];
}

/** The values, with NaN in place of any that is not finite. Undefined unless they are numbers. */
function numbersOf({ values }: AnySeries): number[] | undefined {
  if (!values.every((value) => typeof value === 'number') || !values.some(Number.isFinite)) return undefined;
  return Array.from(values).map((value) => (Number.isFinite(value) ? value : NaN));
}

/** A small chart of a series of numbers, without axes. */
export function sparkline(series: AnySeries, width: number, height: number): Sparkline | undefined {
  const numbers = numbersOf(series);
  return numbers && sparklineOf({ times: series.times.map(Number), values: numbers }, width, height);
}

export function sparklineOf(points: Points, width: number, height: number): Sparkline | undefined {
  if (points.times.length < 2) return undefined;
  const { times, values } = downsample(points, width);
  const [[begin = 0, end = 0], [low = 0, high = 0]] = [extent(times), extent(values)];
  const x = (time: number): number => 1 + ((width - 2) * (time - begin)) / (end - begin || 1);
  const y = (value: number): number => (high > low ? 2 + ((height - 4) * (high - value)) / (high - low) : height / 2);
  const steps = values.map((value, i) =>
    Number.isNaN(value) ? '' : `${Number.isFinite(values[i - 1]) ? 'L' : 'M'}${point(x(times[i]), y(value))}`,
  );
  const [d, color] = [steps.join(''), CATEGORY_COLORS[0]];
  const area = values.some(Number.isNaN) ? '' : tag('path', { d: `${d}V${height}H1z`, fill: color, opacity: 0.14 });
  const line = tag('path', { d, fill: 'none', stroke: color, 'stroke-width': 1.5, 'stroke-linejoin': 'round' });
  const svg = tag('svg', { xmlns: 'http://www.w3.org/2000/svg', width, height }, area + line);
  return { svg, alt: `${formatValue(low)} to ${formatValue(high)}` };
}
