import { checkFlags, checkOptions } from '../arguments.js';
import { ThalwegError } from '../errors.js';
import { describe } from '../message-text.js';
import { conversion } from '../model/measures.js';
import { originOf } from '../run/status.js';
import { formatDate, toSeconds, type DateLike } from '../time/dates.js';
import type { Series } from '../values.js';

/** Which observations a score uses. */
export interface ScoreOptions {
  /** The first date to use, as after a warm-up. */
  from?: DateLike;
  /** The last date to use. */
  to?: DateLike;
  /** Interpolates the simulation at an observation that falls between two steps. By default it is left out. */
  interpolate?: boolean;
}

/** Observations, in which NaN, null and undefined are gaps. */
export type Observed = Series<number | null | undefined>;

/**
 * The simulated series, converted to the measure of the observations, and the observations that were paired with it.
 */
export interface Fit {
  readonly simulated: Series;
  readonly observed: Series;
}

interface Pairs {
  simulated: number[];
  observed: number[];
  leftOut: { gaps: number; outside: number; between: number; dropped?: number };
  fit(): Fit;
}

/** Pairs two series by date, in the measure of the observations. `name` is the score's, for errors. */
export function pair(name: string, simulated: Series, observed: Observed, options: ScoreOptions = {}): Pairs {
  checkOptions(options, ['from', 'to', 'interpolate'], name);
  checkFlags(options, ['interpolate'], name);
  const simulatedPoints = pointsOf(simulated, `The simulated series given to ${name}`);
  const observedPoints = pointsOf(observed, `The observed series given to ${name}`);
  const change = conversion(simulated.measure ?? '', observed.measure ?? '');
  if (change === 'clash') {
    const text = `${name} cannot compare ${simulated.measure} with observations in ${observed.measure}. Give both the same kind of measure.`;
    throw new ThalwegError('measure-clash', text);
  }
  for (const [i, point] of simulatedPoints.entries()) {
    point.value = point.value * change.scale + change.offset;
    if (point.time !== simulatedPoints[i - 1]?.time) continue;
    const text = `The simulated series given to ${name} has two values at ${label(point.time)}. Keep one.`;
    throw new ThalwegError('bad-series', text);
  }
  const bound = (key: 'from' | 'to', none: number): number =>
    options[key] === undefined ? none : 1000 * toSeconds(options[key], `The ${key} of ${name}`);
  const [from, to] = [bound('from', -Infinity), bound('to', Infinity)];
  const first = Math.max(from, simulatedPoints[0]?.time ?? Infinity);
  const last = Math.min(to, simulatedPoints.at(-1)?.time ?? -Infinity);

  const leftOut: Pairs['leftOut'] = { gaps: 0, outside: 0, between: 0 };
  const inPeriod = ({ time }: Point): boolean => time >= from && time <= to;
  const droppedInSimulated = droppedFrom(simulated, simulatedPoints);
  // The observations may themselves come from a simulation, as in a twin experiment.
  const droppedInObserved = droppedFrom(observed, observedPoints);
  const dropped = [...observedPoints.filter(droppedInSimulated), ...simulatedPoints.filter(droppedInObserved)].filter(
    inPeriod,
  ).length;
  if (dropped > 0) leftOut.dropped = dropped;
  const [times, s, o]: number[][] = [[], [], []];
  let next = 0;
  for (const point of observedPoints) {
    const { time, value } = point;
    if (time < first || time > last) {
      if (!(droppedInSimulated(point) && inPeriod(point))) leftOut.outside++;
      continue;
    }
    while (simulatedPoints[next].time < time) next++;
    const [before, after] = [simulatedPoints[next - 1], simulatedPoints[next]];
    const onStep = after.time === time;
    const simulatedValue = onStep
      ? after.value
      : before.value + ((after.value - before.value) * (time - before.time)) / (after.time - before.time);
    if (Number.isNaN(value) || Number.isNaN(simulatedValue)) leftOut.gaps++;
    else if (!onStep && !options.interpolate) leftOut.between++;
    else [times[s.length], o[s.length], s[s.length]] = [time, value, simulatedValue];
  }
  if (s.length === 0) {
    const cure =
      leftOut.between > 0
        ? 'The observations fall between the steps: add { interpolate: true }.'
        : dropped > 0
          ? 'The option keep has dropped the steps that were observed. Raise keep, or leave it out, and run again.'
          : 'Run the simulation over dates that were observed.';
    const spans = `the simulated series ${describeSpan(simulatedPoints)}, and the observed one ${describeSpan(observedPoints)}`;
    throw new ThalwegError('no-pairs', `${name} found no date with both values: ${spans}. ${cure}`);
  }
  const fit = (): Fit => ({
    simulated: {
      ...simulated,
      measure: observed.measure || simulated.measure,
      times: simulatedPoints.map(({ time }) => new Date(time)),
      values: simulatedPoints.map((point) => point.value),
    },
    observed: { ...observed, times: times.map((time) => new Date(time)), values: o },
  });
  return { simulated: s, observed: o, leftOut, fit };
}

interface Point {
  time: number;
  /** NaN in a gap. */
  value: number;
}

/** Tests whether a date lies in the part of the run that `keep` has dropped from a series. */
function droppedFrom(series: Observed, points: Point[]): (point: Point) => boolean {
  const origin = originOf(series);
  if (!origin || origin.droppedThrough < 0) return () => false;
  const { clock, droppedThrough } = origin;
  const [begin, lastDropped] = [0, droppedThrough].map((time) => clock.dateOf(time).getTime());
  const firstKept = points[0]?.time ?? lastDropped + 1;
  return ({ time }) => time >= begin && time < firstKept;
}

const label = (time: number): string => formatDate(new Date(time));

const describeSpan = (points: Point[]): string =>
  points.length === 0 ? 'is empty' : `goes from ${label(points[0].time)} to ${label(points.at(-1)!.time)}`;

function pointsOf(series: Observed, what: string): Point[] {
  const refuse = (text: string): never => {
    throw new ThalwegError('bad-series', `${what} ${text}`);
  };
  const { times, values } = series ?? {};
  if (!Array.isArray(times) || values?.length === undefined)
    refuse(`is ${describe(series)}. Give { times, values }, as unit.series('q') and readSeries do.`);
  if (times.length !== values.length)
    refuse(`has ${times.length} times and ${values.length} values. Give one value for each time.`);
  const points = Array.from(times, (date, i) => {
    const value = values[i] ?? NaN;
    if (!(date instanceof Date) || Number.isNaN(date.getTime()))
      refuse(`has ${describe(date)} at times[${i}]. Times are dates, as in new Date('2024-06-01T06:00Z').`);
    if (typeof value !== 'number' || Math.abs(value) === Infinity)
      refuse(`has ${describe(value)} at ${label(date.getTime())}. Give a finite number, or NaN for a gap.`);
    return { time: date.getTime(), value };
  });
  return points.sort((a, b) => a.time - b.time);
}
