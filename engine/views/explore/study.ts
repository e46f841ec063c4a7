import { greatest, range } from 'd3-array';
import { runsBehind } from '../../analysis/notices.js';
import type { Unit } from '../../landscape/unit.js';
import { conversion } from '../../model/measures.js';
import { readRun } from '../../run/reader.js';
import type { Simulation } from '../../run/simulation.js';
import type { Series } from '../../values.js';
import { changesField, labelledRun, noticesField } from '../changes.js';
import { surveyMap, type Survey } from '../map/sheet.js';
import { meanRain, rainVariable } from '../rain.js';
import { variablesOf } from '../select.js';
import { observedLabel, pointsOf, within } from '../series.js';
import type { Field, Trace, UnitName } from '../stored/explore.js';
import { timeTicks } from '../shared/time-axis.js';
import { shorten, withMeasure } from '../shared/format.js';
import { surveyLayout } from './layout.js';
import type { Alerts } from './protocol.js';
import { traceOf, type Reading } from './reading.js';
import { subjectsOf, type Subject } from './subjects.js';

/** The options of `explore`, after they have been checked. */
export interface Brief {
  classes?: string[];
  color: string[];
  units?: UnitName[];
  step?: number;
  observed: Series[];
  rain?: string | Series;
  links?: boolean;
  layout: boolean;
  title?: string;
}

const classesOf = (sim: Simulation, brief: Brief): readonly string[] => brief.classes ?? sim.unitClasses;

export const subjectsFor = (sim: Simulation, brief: Brief): Subject[] =>
  subjectsOf(sim, classesOf(sim, brief), brief.color);

export function surveyFor(sim: Simulation, brief: Brief, [first]: Subject[]): Survey {
  const classes = classesOf(sim, brief);
  const wanted = brief.color.length > 0 ? [...first.names.keys()] : classes;
  return (brief.layout ? undefined : surveyMap(sim, classes, wanted)) ?? surveyLayout(sim, classes);
}

/** The notices and the change lines of the simulation, and of any series that were taken from a run. */
export function alertsFor(sim: Simulation, { observed, rain }: Brief): Alerts {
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
export function someTimes(times: number[], most: number, wanted: (number | undefined)[] = []): number[] {
  if (times.length <= most) return times;
  const extra = wanted.filter((time) => time !== undefined);
  const even = Math.max(2, most - extra.length);
  const picked = range(even).map((i) => times[Math.round((i * (times.length - 1)) / (even - 1))]);
  return [...new Set([...picked, ...extra])].sort((a, b) => a - b);
}

/** `first` is true for the quantity that the explorer opens on. */
export function fieldOf(
  sim: Simulation,
  brief: Brief,
  subject: Subject,
  { scale }: Reading,
  times: number[],
  first: boolean,
): Field {
  const { clock } = readRun(sim);
  const dates = times.map((time) => +clock.dateOf(time));
  const [begin, end] = [dates[0], dates.at(-1)!];
  const observed = brief.observed.flatMap((series, i) => {
    const convert = subject.attribute || scale.levels ? undefined : converter(series, subject, first);
    if (!convert) return [];
    const { times, values } = within(pointsOf(series), begin, end);
    const name = shorten(observedLabel(brief.observed, i), 40);
    return [traceOf(name, { times, values: values.map(convert) })];
  });
  return {
    key: subject.key,
    scale,
    measure: subject.measure,
    times: new Float64Array(dates),
    steps: new Float64Array(times.map((time) => clock.stepOf(time))),
    ticks: end > begin ? timeTicks(begin, end, 6) : [],
    observed,
  };
}

/** Converts an observed series to a quantity's measure. Without a measure, it is shown with the first quantity only. */
export function converter(
  { measure }: Series,
  subject: Subject,
  first: boolean,
): ((value: number) => number) | undefined {
  if (!measure || !subject.measure) return first ? (value) => value : undefined;
  const found = conversion(measure, subject.measure);
  return found === 'clash' ? undefined : (value) => value * found.scale + found.offset;
}

/** The rain of the chart. For a variable, this is its mean over the units that have it. */
export function rainOf(sim: Simulation, { rain }: Brief): Trace | undefined {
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
export function mainOutlet({ flows }: Survey, units: readonly Unit[], subject: Subject | undefined): Unit | undefined {
  const own = units.filter(({ classInfo }) => subject?.names.has(classInfo.name));
  return greatest(own, ({ serial }) => flows.totals[serial]);
}

export const findUnits = (sim: Simulation, names: UnitName[]): Unit[] =>
  names.flatMap(({ unitClass, id }) => readRun(sim).landscape.find(unitClass, id) ?? []);
