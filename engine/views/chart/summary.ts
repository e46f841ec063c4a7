import { quantileSorted } from 'd3-array';
import type { Unit } from '../../landscape/unit.js';
import { forEachRow } from '../../run/bulk.js';
import type { Simulation } from '../../run/simulation.js';
import type { VariableInfo } from '../../variables/column.js';
import { outletsAmong } from '../links.js';
import { pointsOf } from '../series.js';
import { formatCount, formatInteger, shorten } from '../shared/format.js';
import { NEUTRAL } from '../shared/palette.js';
import type { Draft, Spread } from './chart.js';
import { curve, type Sheet } from './panels.js';

/** Sorting a million values at every date would take minutes. */
const MAX_SORTED = 20_000;
const MAX_OUTLETS = 3;
const BAND_COLOR = '#5b93c9';

/**
 * For a class with too many units to draw a line each: bands for the range and the quartiles, and lines for the
 * outlets.
 */
export function summaryPanel(sim: Simulation, variable: VariableInfo, units: Unit[], sheet: Sheet): Draft[] {
  const times: number[] = [];
  const [lowest, lower, median, upper, highest]: number[][] = [[], [], [], [], []];
  let estimated = false;
  let peak = { value: -Infinity, place: 0 };

  const room = new Float64Array(units.length);
  forEachRow(sim, variable, units, (time, row) => {
    let [low, high, length] = [Infinity, -Infinity, 0];
    for (let i = 0; i < row.length; i++) {
      if (!Number.isFinite(row[i])) continue;
      low = Math.min(low, row[i]);
      high = Math.max(high, row[i]);
      room[length++] = row[i];
    }
    if (length === 0) return;
    const some = sampleOf(room.subarray(0, length)).sort();
    estimated ||= some.length < length;
    times.push(time.getTime());
    [lower, median, upper].forEach((list, i) => list.push(quantileOf(some, (i + 1) / 4)));
    lowest.push(low);
    highest.push(high);
    if (high > peak.value) peak = { value: high, place: row.indexOf(high) };
  });
  if (times.length === 0) return [];
  const { name, measure, unitClass } = variable;
  const everyone = formatCount(units.length, `${unitClass} unit`);
  if (lowest.every((value, i) => value === highest[i])) {
    const line = curve(`${shorten(name, 16)}, same for all ${everyone}`, { times, values: lowest }, sheet);
    return [{ kind: 'lines', name, measure, bands: [], lines: [{ ...line, filled: lowest.every((v) => v >= 0) }] }];
  }
  const band = (label: string, opacity: number, low: Spread['low'], high: Spread['high']): Spread => ({
    name: label,
    color: BAND_COLOR,
    opacity,
    times,
    low,
    high,
  });
  const bands = [
    band(`range of ${everyone}`, 0.18, { name: 'lowest', values: lowest }, { name: 'highest', values: highest }),
    band('middle half', 0.42, { name: 'lower quartile', values: lower }, { name: 'upper quartile', values: upper }),
  ];
  const middle = {
    ...curve('median', { times, values: median }, { notes: [], labels: [] }),
    color: NEUTRAL,
    dashed: true,
    dots: false,
  };
  const outlets = outletsAmong(sim, units, [unitClass]).filter((unit) => unit.hasValue(name));
  const named = outlets.length > 0 && outlets.length <= MAX_OUTLETS ? outlets : [units[peak.place]];
  const lines = named.map((unit) =>
    curve(`${unit} (${named === outlets ? 'outlet' : 'highest peak'})`, pointsOf(unit.series(name)), sheet),
  );
  const notes = ['There are too many units for a line each. Choose some with { units }.'];
  if (estimated)
    notes.push(`The range is exact; the median and the middle half are those of ${formatInteger(MAX_SORTED)} units.`);
  sheet.notes.push(...notes.filter((note) => !sheet.notes.includes(note)));
  return [{ kind: 'lines', name, measure, bands, lines: [middle, ...lines] }];
}

function quantileOf(sorted: Float64Array, share: number): number {
  return quantileSorted(sorted as unknown as number[], share) as number;
}

/** Stepping by the golden ratio keeps the sample from following the rows or columns of a grid. */
function sampleOf(values: Float64Array): Float64Array {
  if (values.length <= MAX_SORTED) return values;
  return new Float64Array(MAX_SORTED).map((_, i) => values[Math.floor(((i * 0.618033988749895) % 1) * values.length)]);
}
