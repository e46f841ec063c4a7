import { ThalwegError } from '../errors.js';
import { count } from '../message-text.js';
import type { Series } from '../values.js';
import { notice, noticesOfRuns, runsBehind, type LabelledRun, type Notice } from './notices.js';
import { pair, type Fit, type Observed, type ScoreOptions } from './pairs.js';
import { warnOfNotices } from './warn.js';

/** What a score tells beyond its number. */
export interface ScoreDetails {
  /** Which score it is. */
  readonly name: 'nse' | 'kge' | 'rmse' | 'bias';
  /** The score as a plain number. */
  readonly value: number;
  /** How many pairs of a simulated and an observed value were used. */
  readonly pairs: number;
  /** How many observations were not used: a value was missing, or they lay outside the period, or between two steps. */
  readonly leftOut: {
    readonly gaps: number;
    readonly outside: number;
    readonly between: number;
    /** How many fell on steps that `keep` has dropped, if any did. */
    readonly dropped?: number;
  };
}

/** A score. Compute and compare with it as with any number; for `===`, take its `value`. */
export type Score = number & ScoreDetails;

type Formula = (simulated: number[], observed: number[], refuse: (cause: string) => never) => number;

class ScoreNumber extends Number {
  toJSON(): number {
    return this.valueOf();
  }

  [Symbol.for('nodejs.util.inspect.custom')](this: Score, depth: number, options: { depth: number }): string {
    // Inside a list or an object it keeps to one line. Its warning has been printed.
    const notices = depth === options.depth ? noticesOfScore(this) : [];
    return [describeScore(this), ...notices.map(({ text }) => text)].join('\n');
  }
}

const scoreNotices = new WeakMap<object, Notice[]>();

/** What held for the runs behind a score when its series were taken. */
export const noticesOfScore = (score: Score): Notice[] => scoreNotices.get(score) ?? [];

/** `0.85 (nse of 140 pairs; left out: 4 in gaps)`. */
export function describeScore({ name, value, pairs, leftOut }: ScoreDetails): string {
  const reasons = {
    'in gaps': leftOut.gaps,
    'outside the period': leftOut.outside,
    'between steps': leftOut.between,
    'on steps that keep has dropped': leftOut.dropped ?? 0,
  };
  const left = Object.entries(reasons).flatMap(([reason, n]) => (n > 0 ? `${n} ${reason}` : []));
  const rest = left.length > 0 ? `; left out: ${left.join(', ')}` : '';
  return `${Number(value.toPrecision(6))} (${name} of ${count(pairs, 'pair')}${rest})`;
}

export const isScore = (value: unknown): value is Score => value instanceof ScoreNumber;

let listener: ((fit: Fit) => void) | undefined;

/** Calls `next` with the series behind each score, so that a calibration can draw them. */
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
  options: ScoreOptions | undefined,
  formula: Formula,
): Score {
  const { simulated: s, observed: o, leftOut, fit } = pair(name, simulated, observed, options);
  const value = formula(s, o, (cause) => {
    const text = `${name} has no value over ${count(s.length, 'pair')}, since ${cause}. Use rmse, or a longer period.`;
    throw new ThalwegError('no-score', text);
  });
  listener?.(fit());
  const result = Object.assign(new ScoreNumber(value), { name, value, pairs: s.length, leftOut }) as unknown as Score;
  const runs = runsBehind([simulated, observed], ['the simulated series', 'the observed series']);
  const notices = [...noticesOfRuns(runs), ...(leftOut.dropped ? [droppedNotice(result, runs)] : [])];
  scoreNotices.set(result, notices);
  warnOfNotices(name, notices, runs);
  return result;
}

function droppedNotice({ pairs, leftOut }: Score, runs: LabelledRun[]): Notice {
  const keep = Math.min(...runs.map(({ status }) => status.keep));
  return notice(
    'dropped',
    `this score uses ${count(pairs, 'pair')} and leaves out ${leftOut.dropped}, on steps that were dropped because ` +
      `the simulation has keep: ${keep}. To score the whole run, raise keep or leave it out, and run again.`,
  );
}
