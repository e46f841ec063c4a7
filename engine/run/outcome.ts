import type { Unit } from '../landscape/unit.js';
import { count } from '../message-text.js';
import type { World } from './world.js';

/** Why a call of `step` or `run` came back. */
export interface Outcome {
  /** `'end'` once the run is over; else what stopped it first. */
  readonly reason: 'end' | 'steps' | 'until' | 'breakpoint' | 'function';
  /** How many whole steps are done. */
  readonly stepsDone: number;
  /** The same in a sentence. */
  readonly message: string;
  /** The id of the breakpoint that stopped it, if one did. */
  readonly breakpoint?: number;
  /** The unit on which a threshold was crossed, if one was. */
  readonly unit?: Unit;
}

const outcomes = new WeakSet<object>();

export function isOutcome(value: unknown): value is Outcome {
  return outcomes.has(value as object);
}

export function outcome<T extends object>(
  world: World,
  reason: Outcome['reason'],
  message: string,
  more?: T,
): Outcome & T {
  const made = { reason, stepsDone: world.stepsDone, message, ...more };
  outcomes.add(made);
  return made as Outcome & T;
}

/** Where a run stands, as in "10 of 144 steps done, up to step 9 (2024-06-01 01:30)". */
export function progressText({ stepsDone, latestStep, clock }: World): string {
  const done = `${stepsDone} of ${count(clock.steps, 'step')} done`;
  return latestStep === undefined ? done : `${done}, up to ${clock.label(latestStep * clock.deltaT)}`;
}
