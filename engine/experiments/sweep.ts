import type { Score } from '../analysis/scores.js';
import { wholeNumber } from '../arguments.js';
import { ThalwegError } from '../errors.js';
import type { ParamValue } from '../model/declarations.js';
import { randomStream } from '../run/random.js';
import type { Simulation } from '../run/simulation.js';
import { described, type About } from './about.js';
import { checkCall, conduct, memberOf } from './experiment.js';
import type { Task } from './parcel.js';
import { checked, checkSize, entriesOf, latinHypercube, paramsAt, paramsOf, readAxes, seedOf } from './space.js';
import type { ByParam, ExperimentOptions, Member, ParamRange } from './types.js';

/** Which members a sweep runs, and what it keeps of each. */
export interface SweepOptions<T> extends ExperimentOptions {
  /** The values of each parameter, to be tried in every combination; or a list with the parameters of each member. */
  vary?: ByParam<readonly ParamValue[] | ParamRange> | readonly Partial<ByParam<ParamValue | undefined>>[];
  /** Takes what you want from a member once it has run, as in `(sim) => sim.unit('SU', 2)!.series('q')`. */
  collect: (sim: Simulation) => T;
  /** Draws so many members as a Latin hypercube instead of a grid. Two numbers in `vary` are then `[min, max]`. */
  samples?: number;
  /** Runs each member so many times, with other draws of `random()`. */
  replicates?: number;
  /** Fixes the samples; the simulation's `randomSeed` by default. */
  seed?: number;
}

/** What `collect` gave, as a row holds it: a score is a plain number there. */
export type Collected<T> = T extends Score
  ? number
  : T extends Date | ArrayBufferView | ReadonlyMap<unknown, unknown> | ReadonlySet<unknown>
    ? T
    : { [K in keyof T]: Collected<T[K]> };

/**
 * Runs the simulation on from where it stands, once for each set of parameters, on all cores. Gives a row for each
 * member, in order. The simulation itself is not touched.
 */
export async function sweep<T>(sim: Simulation, options: SweepOptions<T>): Promise<Member<Collected<T>>[]> {
  checkCall('sweep', sim, options, ['vary', 'collect', 'samples', 'replicates', 'seed']);
  const replicates = wholeNumber(options.replicates ?? 1, 1, 'The replicates of sweep');
  const { axes, sets } = Array.isArray(options.vary) ? listed(sim, options) : spanned(sim, options);
  const total = sets.length * replicates;
  checkSize(total, 'sweep');
  const tasks = Array.from({ length: total }, (_, index) => ({
    index,
    params: sets[Math.floor(index / replicates)],
    replicate: index % replicates,
  }));
  const rows = new Array<Member<Collected<T>>>(total);
  return conduct(sim, options, {
    call: 'sweep',
    measure: ['collect', options.collect],
    numeric: false,
    total,
    conduct: (run) => run(tasks),
    report({ index, params, replicate }, result) {
      const { params: own, ...rest } = memberOf<Collected<T>, ParamValue>(structuredClone(params), result);
      rows[index] = { params: own, ...(replicates > 1 && { replicate }), ...rest };
    },
    conclude: (stopped) => described(rows.filter(Boolean), { kind: 'sweep', axes, total, stopped }),
  });
}

interface Design {
  axes: About['axes'];
  sets: Task['params'][];
}

function listed(sim: Simulation, { vary, samples }: SweepOptions<unknown>): Design {
  const members = vary as unknown[];
  if (members.length === 0 || samples !== undefined) {
    const text = 'A list in the vary of sweep names each member. Give it at least one, and leave samples out.';
    throw new ThalwegError('bad-option', text);
  }
  const axes = new Map<string, About['axes'][number]>();
  const sets = members.map((member) => {
    const entries = entriesOf(member, 'sweep');
    const own = entries.map(([functionId, param]) => ({ functionId, param, log: false }));
    for (const axis of own) axes.set(JSON.stringify(axis), axis);
    return paramsOf(
      own,
      entries.map((entry) => checked(sim, ...entry)),
    );
  });
  return { axes: [...axes.values()], sets };
}

function spanned(sim: Simulation, { vary = {}, samples, seed }: SweepOptions<unknown>): Design {
  const axes = readAxes(sim, vary, samples === undefined ? 'grid' : 'sample', 'sweep');
  if (samples !== undefined) {
    checkSize(wholeNumber(samples, 1, 'The samples of sweep'), 'sweep');
    const points = latinHypercube(samples, axes.length, randomStream(seedOf(sim, seed, 'sweep'), 'sweep', 0));
    return { axes, sets: points.map((point) => paramsAt(axes, point)) };
  }
  checkSize(
    axes.reduce((size, { values }) => size * values!.length, 1),
    'sweep',
  );
  let grid: ParamValue[][] = [[]];
  for (const { values } of axes) grid = grid.flatMap((row) => values!.map((value) => [...row, value]));
  return { axes, sets: grid.map((values) => paramsOf(axes, values)) };
}
