import type { Axis } from './space.js';

/** What a picture needs to know of a result, beyond what users see in it. */
export interface About {
  readonly kind: 'sweep' | 'calibration' | 'sensitivity';
  readonly axes: readonly Pick<Axis, 'functionId' | 'param' | 'log'>[];
  /** How many members were planned. */
  readonly total: number;
  readonly stopped: boolean;
}

const abouts = new WeakMap<object, About>();

export function described<T extends object>(result: T, about: About): T {
  abouts.set(result, about);
  return result;
}

/** What a value is the result of, if of an experiment. */
export const aboutExperiment = (value: unknown): About | undefined => abouts.get(value as object);
