import { checkOptions, count, describe, ThalwegError } from '../errors.js';
import { conversion } from '../model/measures.js';
import { formatDate, toSeconds, type DateLike } from '../time/dates.js';
import type { Series } from '../values.js';

/** Which observations a score uses. */
export interface ScoreOptions {
  /** The first date to use, as after a warm-up. */
  from?: DateLike;
  /** The last date to use. */
  to?: DateLike;
  /** Pairs an observation that falls between two steps with the line between them, instead of leaving it out. */
  interpolate?: boolean;
}

/** What a score tells beyond its number. */
export interface ScoreDetails {
  /** Which score it is. */
  readonly name: 'nse' | 'kge' | 'rmse' | 'bias';
  /** The score as a plain number. */
  readonly value: number;
  /** How many pairs of a simulated and an observed value it rests on. */
  readonly pairs: number;
  /** How many observations had no value on one side, lay outside the run or the period, or fell between steps. */
  readonly leftOut: { readonly gaps: number; readonly outside: number; readonly between: number };
}

/** A score. Compute and compare with it as with any number; for `===`, take its `value`. */
export type Score = number & ScoreDetails;

/** A simulated series in the measure of the observations, with those of them that were paired. */
export interface Fit {
  readonly simulated: Series;
  readonly observed: Series;
}

type Observed = Series<number | null | undefined>;
type Formula = (simulated: number[], observed: number[], refuse: (cause: string) => never) => number;

class ScoreNumber extends Number {
  toJSON(): number {
    return this.valueOf();
  }

  [Symbol.for('nodejs.util.inspect.custom')](this: ScoreDetails): string {
    const { gaps, outside, between } = this.leftOut;
    const left = Object.entries({ 'in gaps': gaps, 'outside the period': outside, 'between steps': between })
      .filter(([, n]) => n > 0)
      .map(([where, n]) => `${n} ${where}`);
    const rest = left.length > 0 ? `; left out: ${left.join(', ')}` : '';
    return `${Number(this.value.toPrecision(6))} (${this.name} of ${count(this.pairs, 'pair')}${rest})`;
  }
}

export const isScore = (value: unknown): value is Score => value instanceof ScoreNumber;

let listener: ((fit: Fit) => void) | undefined;

/** Has `next` told of the series behind each score, so that a calibration can draw them. */
export function watchScores(next: typeof listener): void {
  listener = next;
}

const mean = (values: number[]): number => values.reduce((sum, value) => sum + value, 0) / values.length;
const meanSquare = (a: number[], b: number[]): number => mean(a.map((value, i) => (value - b[i]) ** 2));
const isFlat = (values: number[]): boolean => values.every((value) => value === values[0]);

function covariance(a: number[], b: number[]): number {
  const [meanA, meanB] = [mean(a), mean(b)];
  return mean(a.map((value, i) => (value - meanA) * (b[i] - meanB)));
}

/** The Nash–Sutcliffe efficiency: 1 is a perfect fit, and 0 no better than the mean of the observations. */
export function nse(simulated: Series, observed: Observed, options?: ScoreOptions): Score {
  return score('nse', simulated, observed, options, (s, o, refuse) =>
    isFlat(o) ? refuse('the paired observations are all the same') : 1 - meanSquare(s, o) / covariance(o, o),
  );
}

/** The Kling–Gupta efficiency (Gupta et al. 2009), which weighs timing, spread and volume alike: 1 is a perfect fit. */
export function kge(simulated: Series, observed: Observed, options?: ScoreOptions): Score {
  return score('kge', simulated, observed, options, (s, o, refuse) => {
    if (isFlat(o)) refuse('the paired observations are all the same');
    if (mean(o) === 0) refuse('the paired observations have a mean of 0');
    const [spreadS, spreadO] = [s, o].map((values) => Math.sqrt(covariance(values, values)));
    // A flat simulation counts as uncorrelated (Knoben et al. 2019).
    const r = isFlat(s) ? 0 : covariance(s, o) / (spreadS * spreadO);
    return 1 - Math.hypot(r - 1, spreadS / spreadO - 1, mean(s) / mean(o) - 1);
  });
}

/** The root mean square error, in the measure of the observations: 0 is a perfect fit. */
export function rmse(simulated: Series, observed: Observed, options?: ScoreOptions): Score {
  return score('rmse', simulated, observed, options, (s, o) => Math.sqrt(meanSquare(s, o)));
}

/** The mean of simulated minus observed, in the measure of the observations: above 0, the model gives too much. */
export function bias(simulated: Series, observed: Observed, options?: ScoreOptions): Score {
  return score('bias', simulated, observed, options, (s, o) => mean(s.map((value, i) => value - o[i])));
}

function score(
  name: ScoreDetails['name'],
  simulated: Series,
  observed: Observed,
  options: ScoreOptions = {},
  formula: Formula,
): Score {
  checkOptions(options, ['from', 'to', 'interpolate'], name);
  const model = pointsOf(simulated, `The simulated series given to ${name}`);
  const gauge = pointsOf(observed, `The observed series given to ${name}`);
  const change = conversion(simulated.measure ?? '', observed.measure ?? '');
  if (change === 'clash') {
    const text = `${name} cannot compare ${simulated.measure} with observations in ${observed.measure}. Give both the same kind of measure.`;
    throw new ThalwegError('measure-clash', text);
  }
  for (const [i, point] of model.entries()) {
    point.value = point.value * change.scale + change.offset;
    if (point.time !== model[i - 1]?.time) continue;
    const text = `The simulated series given to ${name} has two values at ${label(point.time)}. Keep one.`;
    throw new ThalwegError('bad-series', text);
  }
  const bound = (key: 'from' | 'to', none: number): number =>
    options[key] === undefined ? none : 1000 * toSeconds(options[key], `The ${key} of ${name}`);
  const first = Math.max(bound('from', -Infinity), model[0]?.time ?? Infinity);
  const last = Math.min(bound('to', Infinity), model.at(-1)?.time ?? -Infinity);

  const leftOut = { gaps: 0, outside: 0, between: 0 };
  const [times, s, o]: number[][] = [[], [], []];
  let next = 0;
  for (const { time, value } of gauge) {
    if (time < first || time > last) {
      leftOut.outside++;
      continue;
    }
    while (model[next].time < time) next++;
    const [before, after] = [model[next - 1], model[next]];
    const onStep = after.time === time;
    const own = onStep
      ? after.value
      : before.value + ((after.value - before.value) * (time - before.time)) / (after.time - before.time);
    if (Number.isNaN(value) || Number.isNaN(own)) leftOut.gaps++;
    else if (!onStep && !options.interpolate) leftOut.between++;
    else [times[s.length], o[s.length], s[s.length]] = [time, value, own];
  }
  if (s.length === 0) {
    const cure =
      leftOut.between > 0
        ? 'The observations fall between the steps: add { interpolate: true }.'
        : 'Run the simulation over dates that were observed.';
    const spans = `the simulated series ${spanOf(model)}, and the observed one ${spanOf(gauge)}`;
    throw new ThalwegError('no-pairs', `${name} found no date with both values: ${spans}. ${cure}`);
  }
  const value = formula(s, o, (cause) => {
    const text = `${name} has no value over ${count(s.length, 'pair')}, since ${cause}. Use rmse, or a longer period.`;
    throw new ThalwegError('no-score', text);
  });
  listener?.({
    simulated: {
      ...simulated,
      measure: observed.measure || simulated.measure,
      times: model.map(({ time }) => new Date(time)),
      values: model.map((point) => point.value),
    },
    observed: { ...observed, times: times.map((time) => new Date(time)), values: o },
  });
  return Object.assign(new ScoreNumber(value), { name, value, pairs: s.length, leftOut }) as unknown as Score;
}

interface Point {
  time: number;
  /** NaN in a gap. */
  value: number;
}

const label = (time: number): string => formatDate(new Date(time));

const spanOf = (points: Point[]): string =>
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
