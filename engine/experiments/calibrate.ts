import { ThalwegError } from '../errors.js';
import { randomStream } from '../run/random.js';
import type { Simulation } from '../run/simulation.js';
import type { Series } from '../values.js';
import { checkCall, runExperiment, toMember } from './experiment.js';
import { checkCount } from './limits.js';
import { latinHypercube, paramsAt, readAxes, seedOf } from './space.js';
import type { Bounds, ExperimentOptions, Member } from './types.js';

/** What a calibration searches, and for what. */
export interface CalibrateOptions extends ExperimentOptions {
  /** The bounds of each parameter: `{ reservoir: { k: [0.05, 0.5] } }`, or `{ min, max, log: true }`. */
  vary: Bounds;
  /** The score to raise, as in `(sim) => nse(sim.unit('SU', 2)!.series('q'), observed)`. Give this or `minimize`. */
  maximize?: (sim: Simulation) => number;
  /** The score to lower, such as an `rmse`. Give this or `maximize`. */
  minimize?: (sim: Simulation) => number;
  /** How many runs to make; 500 by default. */
  budget?: number;
  /** How many candidates evolve together, and so can run at once. By default five for each parameter, from 10 to 50. */
  population?: number;
  /** Fixes the search; the simulation's `randomSeed` by default. */
  seed?: number;
}

/** What `calibrate` found. */
export interface Calibration {
  /** The best parameters, by function, as `sim.setParams(id, params[id])` takes them. */
  params: Record<string, Record<string, number>>;
  /** Their score. */
  score: number;
  /** Whether the score was to be raised or lowered. */
  goal: 'maximize' | 'minimize';
  /** How many runs were made. */
  runs: number;
  /** Every run in order, with its score as its `value`. */
  history: Member<number, number>[];
  /** The best run's series and the observations paired with it, if the score used `nse`, `kge`, `rmse` or `bias`. */
  fit?: { simulated: Series; observed: Series };
  /** True if it was stopped before its budget was spent. */
  stopped: boolean;
}

const CROSSOVER_RATE = 0.9;
/** The best fraction of the population, toward which trial points move. */
const ELITE_FRACTION = 0.2;

/**
 * Searches for the parameters with the best score, by differential evolution within bounds. The same seed gives the
 * same search on any number of workers. The simulation itself does not change.
 */
export async function calibrate(sim: Simulation, options: CalibrateOptions): Promise<Calibration> {
  checkCall('calibrate', sim, options, ['vary', 'maximize', 'minimize', 'budget', 'population', 'seed']);
  if ((options.maximize === undefined) === (options.minimize === undefined)) {
    const example = `maximize: (sim) => nse(sim.unit('SU', 1)!.series('q'), observed)`;
    throw new ThalwegError('bad-option', `calibrate needs one of maximize and minimize, as in ${example}.`);
  }
  const goal = options.maximize === undefined ? 'minimize' : 'maximize';
  const sign = goal === 'maximize' ? 1 : -1;
  const axes = readAxes(sim, options.vary, 'bounds', 'calibrate');
  const total = checkCount(options.budget ?? 500, 1, 'The budget of calibrate');
  const defaultSize = Math.min(50, Math.max(10, 5 * axes.length));
  const size = Math.min(total, checkCount(options.population ?? defaultSize, 4, 'The population of calibrate'));
  const random = randomStream(seedOf(sim, options.seed, 'calibrate'), 'calibrate', 0);
  const history = new Array<Member<number, number>>(total);
  let best: { index: number; fitness: number; fit?: Calibration['fit'] } = { index: -1, fitness: -Infinity };
  const fitnessOf = (index: number): number =>
    history[index].error === undefined ? sign * history[index].value! : -Infinity;

  return runExperiment(sim, options, {
    call: 'calibrate',
    kind: 'calibration',
    collector: { option: goal, fn: options[goal] },
    numeric: true,
    axes,
    total,
    async runRounds(run) {
      const population: Candidate[] = [];
      for (let runsDone = 0; runsDone < total; runsDone += size) {
        const points = runsDone === 0 ? latinHypercube(size, axes.length, random) : trialPoints(population, random);
        const fitIfBetter = { sign, above: best.fitness };
        const tasks = points
          .slice(0, total - runsDone)
          .map((point, i) => ({ index: runsDone + i, params: paramsAt(axes, point), replicate: 0, fitIfBetter }));
        if (!(await run(tasks)) || best.index < 0) return;
        tasks.forEach(({ index }, i) => {
          const fitness = fitnessOf(index);
          if (runsDone === 0 || fitness >= population[i].fitness) population[i] = { point: points[i], fitness };
        });
      }
    },
    record({ index, params }, result) {
      history[index] = toMember(params, result);
      const fitness = fitnessOf(index);
      if (fitness > best.fitness || (fitness === best.fitness && index < best.index))
        best = { index, fitness, fit: result.fit };
    },
    progressNote: () => (best.index < 0 ? undefined : `best ${Number((sign * best.fitness).toPrecision(4))}`),
    buildResult(stopped) {
      const done = history.filter(Boolean);
      if (best.index < 0) {
        const cause =
          done.length > 0 ? `its first ${done.length} runs all failed. ${done[0].error}` : 'no run is done.';
        throw new ThalwegError(done[0]?.code ?? 'stopped', `calibrate has no score, since ${cause}`);
      }
      const { params, value } = history[best.index];
      const found = { params: structuredClone(params), score: value!, goal, runs: done.length, history: done } as const;
      return { ...found, ...(best.fit && { fit: best.fit }), stopped };
    },
  });
}

/** A point of the unit cube. A higher fitness is better. */
interface Candidate {
  readonly point: readonly number[];
  readonly fitness: number;
}

/** A trial point for each candidate: Storn and Price (1997), with the mutation of Zhang and Sanderson (2009). */
function trialPoints(population: readonly Candidate[], random: () => number): number[][] {
  const pick = <T>(items: readonly T[]): T => items[Math.floor(random() * items.length)];
  const ranked = [...population].sort((a, b) => Number(a.fitness < b.fitness) - Number(a.fitness > b.fitness));
  const elite = ranked.slice(0, Math.max(2, Math.round(ELITE_FRACTION * ranked.length)));
  const pickIndexExcept = (...taken: number[]): number =>
    taken
      .sort((a, b) => a - b)
      .reduce(
        (index, skipped) => index + Number(index >= skipped),
        Math.floor(random() * (population.length - taken.length)),
      );
  return population.map((parent, parentIndex) => {
    const target = pick(elite);
    const oneIndex = pickIndexExcept(parentIndex);
    const [one, other] = [population[oneIndex], population[pickIndexExcept(parentIndex, oneIndex)]];
    const weight = 0.5 + 0.5 * random();
    const alwaysMutated = Math.floor(random() * parent.point.length);
    return parent.point.map((x, i) => {
      if (i !== alwaysMutated && random() >= CROSSOVER_RATE) return x;
      const mutated = x + weight * (target.point[i] - x + one.point[i] - other.point[i]);
      // A point outside the bounds moves halfway to the bound instead. Clipping would gather the population there.
      return mutated < 0 ? x / 2 : mutated > 1 ? (x + 1) / 2 : mutated;
    });
  });
}
