import { ThalwegError } from '../errors.js';
import type { Unit } from '../landscape/unit.js';
import { describe } from '../message-text.js';
import { copyValue, type Value } from '../values.js';
import { firstDifference } from '../variables/difference.js';
import { Simulation } from './simulation.js';
import { runStatus, type RunStatus } from './status.js';

/** How two runs compare. Where they differ, it names the first place. */
export interface Comparison {
  /** True if they agree bit for bit on every step that both have done and kept. */
  readonly same: boolean;
  /** The finding in a sentence. */
  readonly message: string;
  /** The first step at which they differ. */
  readonly step?: number;
  /** Its date. */
  readonly date?: Date;
  /** The first unit, in process order, on which they do. */
  readonly unit?: Unit;
  /** The first variable, in the order of the model, in which they do. */
  readonly variable?: string;
  /** Its value in each run; undefined where that run has none. */
  readonly values?: readonly [Value | undefined, Value | undefined];
}

const comparisons = new WeakMap<object, RunStatus[]>();

/** The two runs of a comparison, as they stood when it was made. */
export const comparedRuns = (comparison: Comparison): RunStatus[] => comparisons.get(comparison)!;

export function isComparison(value: unknown): value is Comparison {
  return comparisons.has(value as object);
}

/** Finds the first step, variable and unit at which two simulations part, such as a fork and its parent. */
export function compare(first: Simulation, second: Simulation): Comparison {
  const stranger = [first, second].findIndex((sim) => !(sim instanceof Simulation));
  if (stranger >= 0)
    throw new ThalwegError(
      'bad-option',
      `compare takes two simulations, and was given ${describe([first, second][stranger])}.`,
    );
  const comparison = find(first, second);
  comparisons.set(comparison, [first, second].map(runStatus));
  return comparison;
}

function find(first: Simulation, second: Simulation): Comparison {
  const [a, b] = [first.world, second.world];
  const { clock } = a;
  if (clock.begin !== b.clock.begin || clock.deltaT !== b.clock.deltaT) {
    throw new ThalwegError(
      'bad-option',
      'These simulations differ in their begin date or deltaT, so their steps cannot be paired. Compare their series with plot.',
    );
  }
  const from = Math.max(a.store.droppedThrough, b.store.droppedThrough) + 1;
  const to = Math.min(clock.timeAfter(a.stepsDone), b.clock.timeAfter(b.stepsDone));
  if (to < from)
    throw new ThalwegError(
      'no-value',
      'These simulations have no step that both have done and kept. Run them to the same step first.',
    );
  const difference = firstDifference(a.store, b.store, from, to);
  if (!difference)
    return {
      same: true,
      message: `The runs agree bit for bit from step ${clock.stepOf(from)} to step ${clock.stepOf(to)}.`,
    };
  const { time, unit, info, values } = difference;
  const names = first.name === second.name ? ['the first', 'the second'] : [first.name, second.name];
  const [left, right] = values.map((value, i) => `${value === undefined ? 'missing' : describe(value)} in ${names[i]}`);
  const earlier = from > 0 && time === from ? ' That is the oldest step kept, so they may have parted earlier.' : '';
  return {
    same: false,
    message: `The runs part at ${clock.label(time)}: ${info.name} of ${unit} is ${left} and ${right}.${earlier}`,
    step: clock.stepOf(time),
    date: clock.dateOf(time),
    unit: (unit.home.registry === a.landscape.registry && a.landscape.has(unit) ? a : b).landscape.alias(unit),
    variable: info.name,
    values: [copyValue(values[0]), copyValue(values[1])],
  };
}
