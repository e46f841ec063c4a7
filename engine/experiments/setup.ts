import { ThalwegError } from '../errors.js';
import { recipeOf } from '../library/recipes.js';
import type { Fit } from '../analysis/pairs.js';
import type { ParamValue } from '../model/declarations.js';
import { capture, type SimulationData } from '../run/capture/capture.js';
import type { Simulation } from '../run/simulation.js';
import type { Serialized } from './serialize/nodes.js';
import { serialize } from './serialize/serialize.js';
import type { ByParam } from './types.js';

/** What the members of an experiment have in common. It goes to each worker once. */
export interface ExperimentSetup {
  readonly data: SimulationData;
  /** The collector, which gives a member's value; then, for each item of the model, its function. */
  readonly code: Serialized;
  /** The option that holds the collector: `collect`, `maximize` or `minimize`. */
  readonly collectorOption: string;
  /** Whether the collector must give one finite number. */
  readonly numeric: boolean;
  /** The number of steps done at which each member stops. */
  readonly stopAfterSteps: number;
  readonly outputDir: string;
  /** In seconds. */
  readonly timeLimit?: number;
}

/** One member to run. */
export interface Task {
  /** Its position in the experiment, from 0. */
  readonly index: number;
  readonly params: ByParam<ParamValue>;
  readonly replicate: number;
  /** Asks for the series behind its score, if `sign` times the score is above `above`. */
  readonly fitIfBetter?: { readonly sign: number; readonly above: number };
}

/** What a member gave. */
export interface Result {
  readonly value?: unknown;
  readonly error?: string;
  readonly code?: string;
  readonly warnings?: string[];
  readonly fit?: Fit;
}

/** Reads the simulation and the user's code at once, before anything can change them. Members are forks of `start`. */
export async function createSetup(
  sim: Simulation,
  start: Simulation,
  collector: unknown,
  settings: Omit<ExperimentSetup, 'data' | 'code' | 'outputDir'>,
): Promise<ExperimentSetup> {
  const { model } = start.world;
  const data = structuredClone(capture(start, { withOutside: true }));
  const functions = model.items.map(({ id, signature }) => {
    if (!signature) {
      const text = `The model names the function ${id}, which has not been registered. Register it, or drop it with sim.unregister('${id}').`;
      throw new ThalwegError('missing-function', text);
    }
    const fromLibrary = recipeOf(signature.fn) !== undefined;
    // The signature is sent, since the function's object may have been changed after it was registered.
    return { label: id, value: fromLibrary ? { fn: signature.fn } : signature };
  });
  const code = await serialize(sim, [
    { label: settings.collectorOption, value: collector, readsResults: true },
    ...functions,
  ]);
  return { ...settings, data, code, outputDir: start.world.settings.environment.outputDir };
}
