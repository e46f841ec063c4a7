import type { Axis } from './space.js';
import type { ExperimentWarning } from './warnings.js';

/** What the views need to know about a result, apart from its public fields. */
export interface About {
  readonly kind: 'sweep' | 'calibration' | 'sensitivity';
  readonly axes: readonly Pick<Axis, 'functionId' | 'param' | 'log'>[];
  /** How many members were planned. */
  readonly total: number;
  readonly stopped: boolean;
  readonly warnings: readonly ExperimentWarning[];
}

const abouts = new WeakMap<object, About>();

export function described<T extends object>(result: T, about: About): T {
  // A whole axis would keep its simulation alive for as long as the result.
  const axes = about.axes.map(({ functionId, param, log }) => ({ functionId, param, log }));
  abouts.set(result, { ...about, axes });
  return result;
}

/** Undefined unless the value is the result of an experiment. */
export const aboutExperiment = (value: unknown): About | undefined => abouts.get(value as object);
