import { wholeNumber } from '../arguments.js';
import { ThalwegError } from '../errors.js';
import { randomStream } from '../run/random.js';
import type { Simulation } from '../run/simulation.js';
import type { Series } from '../values.js';
import { described } from './about.js';
import { checkCall, conduct, memberOf } from './experiment.js';
import { checkSize, latinHypercube, paramsAt, readAxes, seedOf } from './space.js';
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

const CROSSOVER = 0.9;
/** The share of the population from which each trial takes its leader. */
const LEADERS = 0.2;

/**
 * Searches for the parameters with the best score, by differential evolution within bounds. The same seed gives the
 * same search on any number of workers. The simulation itself is not touched.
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
  const total = wholeNumber(options.budget ?? 500, 1, 'The budget of calibrate');
  checkSize(total, 'calibrate');
  const usual = Math.min(50, Math.max(10, 5 * axes.length));
  const size = Math.min(total, wholeNumber(options.population ?? usual, 4, 'The population of calibrate'));
  const random = randomStream(seedOf(sim, options.seed, 'calibrate'), 'calibrate', 0);
  const history = new Array<Member<number, number>>(total);
  let best: { index: number; merit: number; fit?: Calibration['fit'] } = { index: -1, merit: -Infinity };
  const meritOf = (index: number): number =>
    history[index].error === undefined ? sign * history[index].value! : -Infinity;

  return conduct(sim, options, {
    call: 'calibrate',
    measure: [goal, options[goal]],
    numeric: true,
    total,
    async conduct(run) {
      const population: Candidate[] = [];
      for (let spent = 0; spent < total; spent += size) {
        const points = spent === 0 ? latinHypercube(size, axes.length, random) : trialsOf(population, random);
        const fitIf = { sign, above: best.merit };
        const tasks = points
          .slice(0, total - spent)
          .map((point, i) => ({ index: spent + i, params: paramsAt(axes, point), replicate: 0, fitIf }));
        if (!(await run(tasks)) || best.index < 0) return;
        tasks.forEach(({ index }, i) => {
          const merit = meritOf(index);
          if (spent === 0 || merit >= population[i].merit) population[i] = { point: points[i], merit };
        });
      }
    },
    report({ index, params }, result) {
      history[index] = memberOf(params, result);
      const merit = meritOf(index);
      if (merit > best.merit || (merit === best.merit && index < best.index)) best = { index, merit, fit: result.fit };
    },
    note: () => (best.index < 0 ? undefined : `best ${Number((sign * best.merit).toPrecision(4))}`),
    conclude(stopped) {
      const done = history.filter(Boolean);
      if (best.index < 0) {
        const cause =
          done.length > 0 ? `its first ${done.length} runs all failed. ${done[0].error}` : 'no run is done.';
        throw new ThalwegError(done[0]?.code ?? 'stopped', `calibrate has no score, since ${cause}`);
      }
      const { params, value } = history[best.index];
      const found = { params: structuredClone(params), score: value!, goal, runs: done.length, history: done } as const;
      return described(
        { ...found, ...(best.fit && { fit: best.fit }), stopped },
        { kind: 'calibration', axes, total, stopped },
      );
    },
  });
}

/** A point of the unit cube. A higher merit is better. */
interface Candidate {
  readonly point: readonly number[];
  readonly merit: number;
}

/** A challenger for each candidate: Storn and Price (1997), with the mutation of Zhang and Sanderson (2009). */
function trialsOf(population: readonly Candidate[], random: () => number): number[][] {
  const pick = <T>(items: readonly T[]): T => items[Math.floor(random() * items.length)];
  const ranked = [...population].sort((a, b) => Number(a.merit < b.merit) - Number(a.merit > b.merit));
  const leaders = ranked.slice(0, Math.max(2, Math.round(LEADERS * ranked.length)));
  return population.map((own) => {
    const leader = pick(leaders);
    const one = pick(population.filter((each) => each !== own));
    const other = pick(population.filter((each) => each !== own && each !== one));
    const weight = 0.5 + 0.5 * random();
    const always = Math.floor(random() * own.point.length);
    return own.point.map((x, i) => {
      if (i !== always && random() >= CROSSOVER) return x;
      const moved = x + weight * (leader.point[i] - x + one.point[i] - other.point[i]);
      // Halfway to a bound that was crossed: cutting at it would pile the population up there.
      return moved < 0 ? x / 2 : moved > 1 ? (x + 1) / 2 : moved;
    });
  });
}
