import { greatest, mean, range } from 'd3-array';
import type { Simulation, Unit } from '../../../engine/index.js';
import { conversion, forEachRow } from '../../../engine/internal.js';
import { timeTicks } from '../chart/time-axis.js';
import type { Field, Trace, UnitName } from '../map/data.js';
import { membersOf, surveyMap, type Survey } from '../map/sheet.js';
import { findVariable } from '../select.js';
import type { AnySeries } from '../series.js';
import { shorten, withMeasure } from '../words.js';
import { surveyLayout } from './layout.js';
import { traceOf, type Reading } from './reading.js';
import { subjectsOf, type Subject } from './subjects.js';

/** What `explore` was asked for, checked. */
export interface Brief {
  classes?: string[];
  color: string[];
  units?: UnitName[];
  step?: number;
  observed: AnySeries[];
  rain?: string | AnySeries;
  links?: boolean;
  layout: boolean;
  title?: string;
}

export const classesOf = (sim: Simulation, brief: Brief): readonly string[] => brief.classes ?? sim.unitClasses;

export const subjectsFor = (sim: Simulation, brief: Brief): Subject[] =>
  subjectsOf(sim, classesOf(sim, brief), brief.color);

export function surveyFor(sim: Simulation, brief: Brief, [first]: Subject[]): Survey {
  const classes = classesOf(sim, brief);
  const wanted = brief.color.length > 0 ? [...first.names.keys()] : classes;
  return (brief.layout ? undefined : surveyMap(sim, classes, wanted)) ?? surveyLayout(sim, classes);
}

/** At most `most` of the times, evenly spread, with both ends and those of `wanted`. */
export function someTimes(times: number[], most: number, wanted: (number | undefined)[] = []): number[] {
  if (times.length <= most) return times;
  const extra = wanted.filter((time) => time !== undefined);
  const even = Math.max(2, most - extra.length);
  const picked = range(even).map((i) => times[Math.round((i * (times.length - 1)) / (even - 1))]);
  return [...new Set([...picked, ...extra])].sort((a, b) => a - b);
}

/** `first` tells whether the subject is the one that the explorer opens on. */
export function fieldOf(
  sim: Simulation,
  brief: Brief,
  subject: Subject,
  { scale }: Reading,
  times: number[],
  first: boolean,
): Field {
  const { clock } = sim.world;
  const dates = times.map((time) => +clock.dateOf(time));
  const [begin, end] = [dates[0], dates.at(-1)!];
  const observed = brief.observed.flatMap((series, i) => {
    const convert = subject.attribute || scale.levels ? undefined : converter(series, subject, first);
    if (!convert) return [];
    const inside = range(series.times.length).filter((at) => +series.times[at] >= begin && +series.times[at] <= end);
    const name = shorten(brief.observed.length > 1 ? `observed ${series.unit ?? i + 1}` : 'observed', 40);
    return [
      traceOf(
        name,
        inside.map((at) => +series.times[at]),
        inside.map((at) => convert(numberAt(series, at))),
      ),
    ];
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

const numberAt = ({ values }: AnySeries, at: number): number => (typeof values[at] === 'number' ? values[at] : NaN);

/** A measurement goes with the variables that it can be converted to; with no measure, with the first one alone. */
export function converter(
  { measure }: AnySeries,
  subject: Subject,
  first: boolean,
): ((value: number) => number) | undefined {
  if (!measure || !subject.measure) return first ? (value) => value : undefined;
  const found = conversion(measure, subject.measure);
  return found === 'clash' ? undefined : (value) => value * found.scale + found.offset;
}

/** A variable gives its mean over the units that have it. */
export function rainOf(sim: Simulation, { rain }: Brief): Trace | undefined {
  if (rain === undefined) return undefined;
  if (typeof rain !== 'string') {
    const name = withMeasure(shorten(rain.name ?? 'rain', 40), rain.measure);
    return traceOf(
      name,
      rain.times.map(Number),
      rain.times.map((_, at) => numberAt(rain, at)),
    );
  }
  const variable = sim.unitClasses.flatMap((unitClass) => findVariable(sim.variables, unitClass, rain) ?? [])[0];
  if (!variable) return undefined;
  const [times, values]: number[][] = [[], []];
  const inMetres = variable.measure === 'm';
  forEachRow(sim, variable, membersOf(sim, variable.unitClass), (date, row) => {
    times.push(+date);
    values.push((mean(row) ?? NaN) * (inMetres ? 1000 : 1));
  });
  return traceOf(withMeasure('mean rain', inMetres ? 'mm' : variable.measure), times, values);
}

/** Of the drawn units that have the subject, the one that drains the most. */
export function mainOutlet({ flows }: Survey, units: readonly Unit[], subject: Subject | undefined): Unit | undefined {
  const own = units.filter(({ kind }) => subject?.names.has(kind.name));
  return greatest(own, ({ serial }) => flows.totals[serial]);
}

export const findUnits = ({ world }: Simulation, names: UnitName[]): Unit[] =>
  names.flatMap(({ unitClass, id }) => world.landscape.find(unitClass, id) ?? []);
