import { greatest, range } from 'd3-array';
import { runsBehind } from '../../analysis/notices.js';
import type { Unit } from '../../landscape/unit.js';
import { conversion } from '../../model/measures.js';
import { readRun } from '../../run/reader.js';
import type { Simulation } from '../../run/simulation.js';
import type { Series } from '../../values.js';
import { changesField, labelledRun, noticesField } from '../changes.js';
import { mapSourceOf, type MapSource } from '../map/geometry.js';
import { meanRain, rainVariable } from '../rain.js';
import { variablesOf } from '../select.js';
import { observedLabel, pointsOf, within } from '../series.js';
import type { Field, Trace, UnitName } from '../stored/explore.js';
import { timeTicks } from '../shared/time-axis.js';
import { shorten, withMeasure } from '../shared/format.js';
import { layoutMapSource } from './layout.js';
import type { Alerts } from './protocol.js';
import { traceOf, type QuantityData } from './quantity-data.js';
import type { ExploreSettings } from './settings.js';
import { listQuantities, type Quantity } from './quantities.js';

const classesOf = (sim: Simulation, settings: ExploreSettings): readonly string[] =>
  settings.classes ?? sim.unitClasses;

export const quantitiesFor = (sim: Simulation, settings: ExploreSettings): Quantity[] =>
  listQuantities(sim, classesOf(sim, settings), settings.color);

export function mapSourceFor(sim: Simulation, settings: ExploreSettings, [first]: Quantity[]): MapSource {
  const classes = classesOf(sim, settings);
  const wanted = settings.color.length > 0 ? [...first.names.keys()] : classes;
  return (settings.layout ? undefined : mapSourceOf(sim, classes, wanted)) ?? layoutMapSource(sim, classes);
}

/** The notices and the change lines of the simulation, and of any series that were taken from a run. */
export function alertsFor(sim: Simulation, { observed, rain }: ExploreSettings): Alerts {
  const runs = [
    labelledRun(sim),
    ...runsBehind(
      observed,
      observed.map((_, i) => observedLabel(observed, i)),
    ),
    ...(typeof rain === 'object' ? runsBehind([rain], ['the rain']) : []),
  ];
  return { ...noticesField(runs), ...changesField(runs) };
}

/** At most `most` of the times, evenly spread, with both ends and those of `wanted`. */
export function sampleTimes(times: number[], most: number, wanted: (number | undefined)[] = []): number[] {
  if (times.length <= most) return times;
  const extra = wanted.filter((time) => time !== undefined);
  const even = Math.max(2, most - extra.length);
  const picked = range(even).map((i) => times[Math.round((i * (times.length - 1)) / (even - 1))]);
  return [...new Set([...picked, ...extra])].sort((a, b) => a - b);
}

/** `first` is true for the quantity that the explorer opens on. */
export function fieldOf(
  sim: Simulation,
  settings: ExploreSettings,
  quantity: Quantity,
  { scale }: QuantityData,
  times: number[],
  first: boolean,
): Field {
  const { clock } = readRun(sim);
  const dates = times.map((time) => +clock.dateOf(time));
  const [begin, end] = [dates[0], dates.at(-1)!];
  const observed = settings.observed.flatMap((series, i) => {
    const convert = quantity.attribute || scale.levels ? undefined : converter(series, quantity, first);
    if (!convert) return [];
    const { times, values } = within(pointsOf(series), begin, end);
    const name = shorten(observedLabel(settings.observed, i), 40);
    return [traceOf(name, { times, values: values.map(convert) })];
  });
  return {
    key: quantity.key,
    scale,
    measure: quantity.measure,
    times: new Float64Array(dates),
    steps: new Float64Array(times.map((time) => clock.stepOf(time))),
    ticks: end > begin ? timeTicks(begin, end, 6) : [],
    observed,
  };
}

/** Converts an observed series to a quantity's measure. Without a measure, it is shown with the first quantity only. */
export function converter(
  { measure }: Series,
  quantity: Quantity,
  first: boolean,
): ((value: number) => number) | undefined {
  if (!measure || !quantity.measure) return first ? (value) => value : undefined;
  const found = conversion(measure, quantity.measure);
  return found === 'clash' ? undefined : (value) => value * found.scale + found.offset;
}

/** The rain of the chart. For a variable, this is its mean over the units that have it. */
export function rainOf(sim: Simulation, { rain }: ExploreSettings): Trace | undefined {
  if (rain === undefined) return undefined;
  if (typeof rain !== 'string')
    return traceOf(withMeasure(shorten(rain.name ?? 'rain', 40), rain.measure), pointsOf(rain));
  // The function that makes it may have been removed since the explorer was made.
  if (!variablesOf(sim).some(({ name }) => name === rain)) return undefined;
  const { times, values, measure } = meanRain(sim, rainVariable(sim, rain, 'explore()'));
  if (times.length === 0) return undefined;
  if (measure !== 'm') return traceOf(withMeasure('mean rain', measure), { times, values });
  return traceOf('mean rain (mm)', { times, values: values.map((depth) => 1000 * depth) });
}

/** Of the drawn units that have the quantity, the one with the most units upstream. */
export function mainOutlet(
  { flows }: MapSource,
  units: readonly Unit[],
  quantity: Quantity | undefined,
): Unit | undefined {
  const own = units.filter(({ classInfo }) => quantity?.names.has(classInfo.name));
  return greatest(own, ({ serial }) => flows.totals[serial]);
}

export const findUnits = (sim: Simulation, names: UnitName[]): Unit[] =>
  names.flatMap(({ unitClass, id }) => readRun(sim).landscape.find(unitClass, id) ?? []);
