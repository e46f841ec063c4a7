import type { Axis } from './space.js';
import type { ExperimentWarning } from './warnings.js';

/** What the views need to know about a result, apart from its public fields. */
export interface ExperimentInfo {
  readonly kind: 'sweep' | 'calibration' | 'sensitivity';
  readonly axes: readonly Pick<Axis, 'functionId' | 'param' | 'log'>[];
  /** How many members were planned. */
  readonly total: number;
  readonly stopped: boolean;
  readonly warnings: readonly ExperimentWarning[];
}

const infos = new WeakMap<object, ExperimentInfo>();

export function withInfo<T extends object>(result: T, info: ExperimentInfo): T {
  // A whole axis would keep its simulation alive for as long as the result.
  const axes = info.axes.map(({ functionId, param, log }) => ({ functionId, param, log }));
  infos.set(result, { ...info, axes });
  return result;
}

/** Undefined unless the value is the result of an experiment. */
export const experimentInfo = (value: unknown): ExperimentInfo | undefined => infos.get(value as object);
