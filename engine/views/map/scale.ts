import { extent, range } from 'd3-array';
import { scaleFor, waterColors } from '../colors.js';
import { formatValue } from '../format-value.js';
import { digitsFor } from '../shared/number-lists.js';
import { CATEGORY_COLORS, NEUTRAL } from '../shared/palette.js';
import type { MapScale } from '../stored/map.js';
import { formatCount, shorten } from '../shared/format.js';

const MAX_LEVELS = 500;

interface CodedScale {
  scale: MapScale;
  /** The number that stands for a value. */
  code(value: unknown): number;
}

/** `sample` tells how the values are spread between `low` and `high`. */
export function numberScale(label: string, sample: number[], low: number, high: number, water = false): MapScale {
  const { ramp, bounds } = scaleFor(label, sample, low, high);
  return { ...ramp, ...(water && low >= 0 && waterColors()), bounds, digits: digitsFor(low, high) - 2 };
}

/** The scale for texts and booleans. `counts` tells how often each occurs. */
export function levelScale(label: string, counts: Map<unknown, number>): CodedScale {
  const byCount = [...counts.keys()].sort((a, b) => counts.get(b)! - counts.get(a)!);
  const colored = byCount.slice(0, CATEGORY_COLORS.length).sort();
  const named = [...colored, ...byCount.slice(colored.length, MAX_LEVELS)];
  const codes = new Map(named.map((level, i) => [level, i]));
  const levels = named.map((level) => shorten(formatValue(level), 40));
  const rest = counts.size - colored.length;
  const keys = [...levels.slice(0, colored.length), ...(rest > 0 ? [formatCount(rest, 'other value')] : [])];
  const colors = keys.map((_, i) => CATEGORY_COLORS[i] ?? NEUTRAL);
  if (counts.size > named.length) levels.push('a rare value');
  return {
    scale: { label, colors, ticks: [], bounds: range(0.5, keys.length - 1), digits: 4, levels, keys },
    code: (value) => (value === undefined || value === null ? NaN : (codes.get(value) ?? named.length)),
  };
}

/** The scale of one set of values, and the numbers that stand for them. */
export function scaleOfValues(label: string, values: readonly unknown[]): CodedScale & { values: Float64Array } {
  const present = values.filter((value) => value !== undefined && value !== null);
  let coded: CodedScale;
  if (present.some((value) => typeof value !== 'number')) {
    const counts = new Map<unknown, number>();
    for (const value of present) counts.set(value, (counts.get(value) ?? 0) + 1);
    coded = levelScale(label, counts);
  } else {
    const numbers = (present as number[]).filter(Number.isFinite);
    const [low = 0, high = 0] = extent(numbers);
    coded = { scale: numberScale(label, numbers, low, high), code: (value) => (value ?? NaN) as number };
  }
  return { ...coded, values: new Float64Array(values.map(coded.code)) };
}
