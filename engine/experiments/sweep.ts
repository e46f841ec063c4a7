import type { Score } from '../analysis/scores.js';
import { ThalwegError } from '../errors.js';
import type { ParamValue } from '../model/declarations.js';
import { randomStream } from '../run/random.js';
import type { Simulation } from '../run/simulation.js';
import type { ExperimentInfo } from './info.js';
import { checkCall, runExperiment, toMember } from './experiment.js';
import { checkCount, checkMemberCount } from './limits.js';
import type { Task } from './setup.js';
import { checkParam, entriesOf, latinHypercube, paramsAt, paramsOf, readAxes, seedOf } from './space.js';
import type { ByParam, ExperimentOptions, Member, ParamRange } from './types.js';
import { fixedSeedWarnings, identicalReplicateWarnings } from './warnings.js';

/** Which members a sweep runs, and what it keeps of each. */
export interface SweepOptions<T> extends ExperimentOptions {
  /** The values of each parameter, to be tried in every combination; or a list with the parameters of each member. */
  vary?: ByParam<readonly ParamValue[] | ParamRange> | readonly Partial<ByParam<ParamValue | undefined>>[];
  /** Takes what you want from a member once it has run, as in `(sim) => sim.unit('SU', 2)!.series('q')`. */
  collect: (sim: Simulation) => T;
  /** How many members to draw as a Latin hypercube, instead of a grid. Two numbers in `vary` are then `[min, max]`. */
  samples?: number;
  /** How many times to run each member, with different draws of `random()`. */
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
 * Runs copies of the simulation from its present step, once for each set of parameters, on all cores. Gives a row for each
 * member, in order. The simulation itself does not change.
 */
export async function sweep<T>(sim: Simulation, options: SweepOptions<T>): Promise<Member<Collected<T>>[]> {
  checkCall('sweep', sim, options, ['vary', 'collect', 'samples', 'replicates', 'seed']);
  const replicates = checkCount(options.replicates ?? 1, 1, 'The replicates of sweep');
  const design = Array.isArray(options.vary) ? listDesign : options.samples === undefined ? gridDesign : sampleDesign;
  const cure = `Take fewer values${replicates > 1 ? ', samples or replicates' : ' or samples'}.`;
  const { axes, paramSets } = design(sim, options, (size) => checkMemberCount(size * replicates, 'sweep', cure));
  const total = paramSets.length * replicates;
  const tasks = Array.from({ length: total }, (_, index) => ({
    index,
    params: paramSets[Math.floor(index / replicates)],
    replicate: index % replicates,
  }));
  const rows = new Array<Member<Collected<T>>>(total);
  const fixedSeeds = replicates > 1 ? fixedSeedWarnings(sim, paramSets) : [];
  const functionIds = sim.functions.map(({ id }) => id);
  return runExperiment(sim, options, {
    call: 'sweep',
    kind: 'sweep',
    collector: { option: 'collect', fn: options.collect },
    numeric: false,
    axes,
    total,
    runRounds: (run) => run(tasks),
    record({ index, params, replicate }, result) {
      const { params: own, ...rest } = toMember<Collected<T>, ParamValue>(structuredClone(params), result);
      rows[index] = { params: own, ...(replicates > 1 && { replicate }), ...rest };
    },
    buildResult: () => rows.filter(Boolean),
    warnings: () =>
      replicates === 1 || fixedSeeds.length > 0
        ? fixedSeeds
        : identicalReplicateWarnings(rows, replicates, functionIds),
  });
}

/** The parameters that a sweep tries. */
interface Design {
  readonly axes: ExperimentInfo['axes'];
  readonly paramSets: Task['params'][];
}

/** Checks the number of parameter sets, before they are made. */
type SizeCheck = (size: number) => void;

/** A list in `vary` gives the parameters of each member. */
function listDesign(sim: Simulation, { vary, samples }: SweepOptions<unknown>, checkSize: SizeCheck): Design {
  const members = vary as unknown[];
  if (members.length === 0 || samples !== undefined) {
    const text = 'A list in the vary of sweep names each member. Give it at least one, and leave samples out.';
    throw new ThalwegError('bad-option', text);
  }
  checkSize(members.length);
  const axes = new Map<string, ExperimentInfo['axes'][number]>();
  const paramSets = Array.from(members, (member) => {
    const entries = entriesOf(member, 'sweep');
    const own = entries.map(([functionId, param]) => ({ functionId, param, log: false }));
    for (const axis of own) axes.set(JSON.stringify(axis), axis);
    return paramsOf(
      own,
      entries.map((entry) => checkParam(sim, ...entry)),
    );
  });
  return { axes: [...axes.values()], paramSets };
}

function sampleDesign(
  sim: Simulation,
  { vary = {}, samples, seed }: SweepOptions<unknown>,
  checkSize: SizeCheck,
): Design {
  const axes = readAxes(sim, vary, 'sample', 'sweep');
  const size = checkCount(samples, 1, 'The samples of sweep');
  checkSize(size);
  const points = latinHypercube(size, axes.length, randomStream(seedOf(sim, seed, 'sweep'), 'sweep', 0));
  return { axes, paramSets: points.map((point) => paramsAt(axes, point)) };
}

function gridDesign(sim: Simulation, { vary = {} }: SweepOptions<unknown>, checkSize: SizeCheck): Design {
  const axes = readAxes(sim, vary, 'grid', 'sweep');
  checkSize(axes.reduce((size, { grid }) => size * grid!.size, 1));
  let combinations: ParamValue[][] = [[]];
  for (const { grid } of axes) {
    const values = grid!.values();
    combinations = combinations.flatMap((row) => values.map((value) => [...row, value]));
  }
  return { axes, paramSets: combinations.map((values) => paramsOf(axes, values)) };
}
