import { ThalwegError } from '../errors.js';
import { randomStream } from '../run/random.js';
import type { Simulation } from '../run/simulation.js';
import { checkCall, runExperiment, toMember } from './experiment.js';
import { checkCount, checkMemberCount } from './limits.js';
import { sobolPoints } from './sobol.js';
import { paramsAt, readAxes, seedOf } from './space.js';
import type { Bounds, ExperimentOptions, Member } from './types.js';

/** What a sensitivity analysis varies, and what it looks at. */
export interface SensitivityOptions extends ExperimentOptions {
  /** The bounds of each parameter: `{ reservoir: { k: [0.05, 0.5] } }`, or `{ min, max, log: true }`. */
  vary: Bounds;
  /** The number whose spread is to be explained, such as a peak flow or a score. */
  collect: (sim: Simulation) => number;
  /** Best a power of two; 1024 by default. Each sample takes one run for each parameter, and two more. */
  samples?: number;
  /** Fixes the samples; the simulation's `randomSeed` by default. */
  seed?: number;
}

/** How much of the variance of a result is due to one parameter. */
export interface SobolIndex {
  /** The function that has the parameter. */
  functionId: string;
  /** The parameter's name. */
  param: string;
  /** The share that it causes alone. */
  first: number;
  /** The share that it causes alone or together with others. Near 0, the parameter may as well be fixed. */
  total: number;
  /** The 95% interval of `first`. */
  firstInterval: [number, number];
  /** The 95% interval of `total`. */
  totalInterval: [number, number];
}

/** What `sensitivity` found. */
export interface Sensitivity {
  /** One for each parameter, in the order of `vary`. */
  indices: SobolIndex[];
  /** The mean of the result. */
  mean: number;
  /** Its variance. */
  variance: number;
  /** How many samples the indices rest on. One with a failed run is left out. */
  samples: number;
  /** How many runs were made. */
  runs: number;
  /** Every run in order. */
  history: Member<number, number>[];
  /** True if it was stopped before all its runs were made. */
  stopped: boolean;
}

const BOOTSTRAP_RESAMPLES = 400;

/** Ranks parameters by their share in the variance of a result: Sobol's first-order and total indices. */
export async function sensitivity(sim: Simulation, options: SensitivityOptions): Promise<Sensitivity> {
  checkCall('sensitivity', sim, options, ['vary', 'collect', 'samples', 'seed']);
  const axes = readAxes(sim, options.vary, 'bounds', 'sensitivity');
  const size = checkCount(options.samples ?? 1024, 2, 'The samples of sensitivity');
  const seed = seedOf(sim, options.seed, 'sensitivity');
  const runsPerSample = axes.length + 2;
  const total = size * runsPerSample;
  checkMemberCount(total, 'sensitivity', 'Take fewer samples or parameters.');
  // A sample is two points, A and B, and then A with each parameter in turn taken from B.
  const tasks = sobolPoints(size, 2 * axes.length, randomStream(seed, 'sensitivity', 0))
    .flatMap((pair) => {
      const [a, b] = [pair.slice(0, axes.length), pair.slice(axes.length)];
      return [a, b, ...b.map((value, i) => a.with(i, value))];
    })
    .map((point, index) => ({ index, params: paramsAt(axes, point), replicate: 0 }));
  const history = new Array<Member<number, number>>(total);

  return runExperiment(sim, options, {
    call: 'sensitivity',
    kind: 'sensitivity',
    collector: { option: 'collect', fn: options.collect },
    numeric: true,
    axes,
    total,
    runRounds: (run) => run(tasks),
    record: ({ index, params }, result) => void (history[index] = toMember(params, result)),
    buildResult(stopped) {
      const done = history.filter(Boolean);
      const samples = Array.from({ length: size }, (_, n) =>
        Array.from(history.slice(n * runsPerSample, (n + 1) * runsPerSample), (member) => member?.value ?? NaN),
      ).filter((sample) => sample.every(Number.isFinite));
      checkSamples(samples, done);
      const { mean, variance, first, total: totals } = estimate(samples);
      const random = randomStream(seed, 'bootstrap', 0);
      const resampled = Array.from({ length: BOOTSTRAP_RESAMPLES }, () =>
        estimate(samples.map(() => samples[Math.floor(random() * samples.length)])),
      ).filter((each) => each.variance > 0);
      const indices = axes.map(({ functionId, param }, i) => ({
        ...{ functionId, param, first: first[i], total: totals[i] },
        firstInterval: interval(resampled.map((each) => each.first[i])),
        totalInterval: interval(resampled.map((each) => each.total[i])),
      }));
      return { indices, mean, variance, samples: samples.length, runs: done.length, history: done, stopped };
    },
  });
}

function checkSamples(samples: number[][], done: Member<number, number>[]): void {
  if (samples.length < 2) {
    const failed = done.find(({ error }) => error !== undefined);
    const text = `sensitivity has no indices, since too few of its runs gave a value. ${failed?.error ?? 'Let it run longer.'}`;
    throw new ThalwegError(failed?.code ?? 'stopped', text);
  }
  const [[firstValue]] = samples;
  if (samples.every(([a, b]) => a === firstValue && b === firstValue)) {
    const text = `collect gave ${firstValue} whatever the parameters, so sensitivity has no variance to explain. Widen the bounds, or collect something that they act on.`;
    throw new ThalwegError('no-variance', text);
  }
}

/** Saltelli et al. (2010) for the first order, on centred values, and Jansen (1999) for the total. */
function estimate(samples: number[][]): { mean: number; variance: number; first: number[]; total: number[] } {
  const average = (term: (sample: number[]) => number): number =>
    samples.reduce((sum, sample) => sum + term(sample), 0) / samples.length;
  const mean = average((y) => (y[0] + y[1]) / 2);
  const variance = average((y) => ((y[0] - mean) ** 2 + (y[1] - mean) ** 2) / 2);
  const mixed = samples[0].slice(2).map((_, i) => i + 2);
  return {
    mean,
    variance,
    first: mixed.map((i) => average((y) => (y[1] - mean) * (y[i] - y[0])) / variance),
    total: mixed.map((i) => average((y) => (y[i] - y[0]) ** 2 / 2) / variance),
  };
}

/** The central 95% of the values. */
function interval(values: number[]): [number, number] {
  const sorted = Float64Array.from(values).sort();
  const tail = Math.floor(0.025 * sorted.length);
  return [sorted[tail], sorted[sorted.length - 1 - tail]];
}
