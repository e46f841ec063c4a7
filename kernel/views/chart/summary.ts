import { quantileSorted } from 'd3-array';
import type { Simulation, Unit, VariableInfo } from '../../../engine/index.js';
import { forEachRow } from '../../../engine/internal.js';
import { NEUTRAL } from '../colors.js';
import { count, shorten } from '../words.js';
import type { Draft, Spread } from './chart.js';
import { curve, type Sheet } from './panels.js';

const SHARES = [0, 0.25, 0.5, 0.75, 1];
const MOST_OUTLETS = 3;
const BAND_COLOR = '#5b93c9';

/** For units of one class that are too many for a line each: their spread at each date, and the outlets. */
export function summaryPanel(sim: Simulation, variable: VariableInfo, units: Unit[], sheet: Sheet): Draft[] {
  const times: number[] = [];
  const [lowest, lower, median, upper, highest] = SHARES.map((): number[] => []);
  let peak = { value: -Infinity, place: 0 };
  forEachRow(sim, variable, units, (time, row) => {
    const sorted = finite(row).sort();
    if (sorted.length === 0) return;
    times.push(time.getTime());
    [lowest, lower, median, upper, highest].forEach((list, i) => list.push(quantileOf(sorted, SHARES[i])));
    const value = sorted[sorted.length - 1];
    if (value > peak.value) peak = { value, place: row.indexOf(value) };
  });
  if (times.length === 0) return [];
  const { name, measure, unitClass } = variable;
  const everyone = count(units.length, `${unitClass} unit`);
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
  const outlets = units.filter((unit) => isOutlet(unit) && unit.hasValue(name));
  const named = outlets.length > 0 && outlets.length <= MOST_OUTLETS ? outlets : [units[peak.place]];
  const lines = named.map((unit) => {
    const series = unit.series(name);
    const points = { times: series.times.map(Number), values: series.values.map(Number) };
    return curve(`${unit} (${named === outlets ? 'outlet' : 'highest peak'})`, points, sheet);
  });
  const note = 'There are too many units for a line each. Choose some with { units }.';
  if (!sheet.notes.includes(note)) sheet.notes.push(note);
  return [{ kind: 'lines', name, measure, bands, lines: [middle, ...lines] }];
}

/** The last unit of its class on its way downstream, with something flowing into it. */
function isOutlet(unit: Unit): boolean {
  return unit.to.every((receiver) => receiver.unitClass !== unit.unitClass) && unit.from.length > 0;
}

function finite(row: Float64Array): Float64Array {
  const kept = new Float64Array(row.length);
  let length = 0;
  for (const value of row) if (Number.isFinite(value)) kept[length++] = value;
  return kept.subarray(0, length);
}

function quantileOf(sorted: Float64Array, share: number): number {
  return quantileSorted(sorted as unknown as number[], share) as number;
}
