import { ThalwegError } from '../errors.js';
import { recipeOf } from '../library/recipes.js';
import type { Fit } from '../analysis/pairs.js';
import type { ParamValue } from '../model/declarations.js';
import { capture, type SimulationData } from '../run/capture/capture.js';
import type { Simulation } from '../run/simulation.js';
import type { Packed } from './serialize/nodes.js';
import { pack } from './serialize/serialize.js';
import type { ByParam } from './types.js';

/** What the members of an experiment have in common. It goes to each worker once. */
export interface Parcel {
  readonly data: SimulationData;
  /** The function that measures a member; then, for each item of the model, its function. */
  readonly code: Packed;
  /** The option that gave the measuring function. */
  readonly measure: string;
  /** Whether it must give one finite number. */
  readonly numeric: boolean;
  /** Where each member stops. */
  readonly stepsDone: number;
  readonly outputDir: string;
  /** In seconds. */
  readonly timeLimit?: number;
}

/** One member to run. */
export interface Task {
  /** Its place in the experiment, from 0. */
  readonly index: number;
  readonly params: ByParam<ParamValue>;
  readonly replicate: number;
  /** Asks for the series behind its score, if `sign` times the score is above `above`. */
  readonly fitIf?: { readonly sign: number; readonly above: number };
}

export interface Result {
  readonly value?: unknown;
  readonly error?: string;
  readonly code?: string;
  readonly warnings?: string[];
  readonly fit?: Fit;
}

/** Reads the simulation and the user's code at once, before anything can change them. Members branch from `start`. */
export async function makeParcel(
  sim: Simulation,
  start: Simulation,
  measure: unknown,
  settings: Omit<Parcel, 'data' | 'code' | 'outputDir'>,
): Promise<Parcel> {
  const { model, settings: own } = start.world;
  const data = structuredClone(capture(start, { withOutside: true }));
  const functions = model.items.map(({ id, signature }) => {
    if (!signature) {
      const text = `The model names the function ${id}, which has not been registered. Register it, or drop it with sim.unregister('${id}').`;
      throw new ThalwegError('missing-function', text);
    }
    const ours = recipeOf(signature.fn) !== undefined;
    // The signature is what was registered, which the function's object may no longer say.
    return { label: id, value: ours ? { fn: signature.fn } : signature };
  });
  const code = await pack(sim, [{ label: settings.measure, value: measure, measures: true }, ...functions]);
  return { ...settings, data, code, outputDir: own.environment.outputDir };
}
