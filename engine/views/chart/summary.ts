import { quantileSorted } from 'd3-array';
import type { Unit } from '../../landscape/unit.js';
import { forEachRow } from '../../run/bulk.js';
import type { Simulation } from '../../run/simulation.js';
import type { VariableInfo } from '../../variables/column.js';
import { outletsAmong } from '../links.js';
import { pointsOf } from '../series.js';
import { formatCount, formatInteger, shorten } from '../shared/format.js';
import { NEUTRAL } from '../shared/palette.js';
import type { PanelDraft, BandData } from './chart.js';
import { lineOf, type ChartContext } from './panels.js';

/** Sorting a million values at every date would take minutes. */
const MAX_SORTED = 20_000;
const MAX_OUTLETS = 3;
const BAND_COLOR = '#5b93c9';

/**
 * For a class with too many units to draw a line each: bands for the range and the quartiles, and lines for the
 * outlets.
 */
export function summaryPanel(
  sim: Simulation,
  variable: VariableInfo,
  units: Unit[],
  context: ChartContext,
): PanelDraft[] {
  const times: number[] = [];
  const [lowest, lower, median, upper, highest]: number[][] = [[], [], [], [], []];
  let estimated = false;
  let peak = { value: -Infinity, index: 0 };

  const buffer = new Float64Array(units.length);
  forEachRow(sim, variable, units, (time, row) => {
    let [low, high, length] = [Infinity, -Infinity, 0];
    for (let i = 0; i < row.length; i++) {
      if (!Number.isFinite(row[i])) continue;
      low = Math.min(low, row[i]);
      high = Math.max(high, row[i]);
      buffer[length++] = row[i];
    }
    if (length === 0) return;
    const some = sampleOf(buffer.subarray(0, length)).sort();
    estimated ||= some.length < length;
    times.push(time.getTime());
    [lower, median, upper].forEach((list, i) => list.push(quantileOf(some, (i + 1) / 4)));
    lowest.push(low);
    highest.push(high);
    if (high > peak.value) peak = { value: high, index: row.indexOf(high) };
  });
  if (times.length === 0) return [];
  const { name, measure, unitClass } = variable;
  const allUnits = formatCount(units.length, `${unitClass} unit`);
  if (lowest.every((value, i) => value === highest[i])) {
    const line = lineOf(`${shorten(name, 16)}, same for all ${allUnits}`, { times, values: lowest }, context);
    return [{ kind: 'lines', name, measure, bands: [], lines: [{ ...line, filled: lowest.every((v) => v >= 0) }] }];
  }
  const band = (label: string, opacity: number, low: BandData['low'], high: BandData['high']): BandData => ({
    name: label,
    color: BAND_COLOR,
    opacity,
    times,
    low,
    high,
  });
  const bands = [
    band(`range of ${allUnits}`, 0.18, { name: 'lowest', values: lowest }, { name: 'highest', values: highest }),
    band('middle half', 0.42, { name: 'lower quartile', values: lower }, { name: 'upper quartile', values: upper }),
  ];
  const middle = {
    ...lineOf('median', { times, values: median }, { notes: [], labels: [] }),
    color: NEUTRAL,
    dashed: true,
    dots: false,
  };
  const outlets = outletsAmong(sim, units, [unitClass]).filter((unit) => unit.hasValue(name));
  const named = outlets.length > 0 && outlets.length <= MAX_OUTLETS ? outlets : [units[peak.index]];
  const lines = named.map((unit) =>
    lineOf(`${unit} (${named === outlets ? 'outlet' : 'highest peak'})`, pointsOf(unit.series(name)), context),
  );
  const notes = ['There are too many units for a line each. Choose some with { units }.'];
  if (estimated)
    notes.push(`The range is exact; the median and the middle half are those of ${formatInteger(MAX_SORTED)} units.`);
  context.notes.push(...notes.filter((note) => !context.notes.includes(note)));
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
