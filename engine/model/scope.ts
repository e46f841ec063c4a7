import { ThalwegError } from '../errors.js';
import type { Unit } from '../landscape/unit.js';
import type { Store } from '../variables/store.js';
import type { Stage } from './signature.js';

/** What a function's handles know of the run. */
export interface Scope {
  readonly id: string;
  readonly store: Store;
  /** The hook that is running; undefined between hooks. */
  readonly stage: Stage | undefined;
  readonly time: number;
  /** Makes all its handles read their columns again, after a column has grown. */
  refresh(): void;
  /** Adds a warning from Thalweg to the run's messages, unless this function has one with that code already. */
  warnOnce(code: string, text: string): void;
  /** Whether another function has run at the present time. */
  turnOf(functionId: string): 'done' | 'to come' | 'not due';
}

type Place = Pick<Scope, 'id' | 'store' | 'stage' | 'time'>;

/** An error in a function's hook. The simulation stays at its last whole step, and can go on once you fix the function. */
export class SimulationError extends ThalwegError {
  /** The function that failed. */
  readonly functionId: string;
  /** The hook that was running. */
  readonly stage: Stage;
  /** The unit concerned, if there is one. */
  readonly unit: Unit | undefined;
  /** The step that failed. */
  readonly step: number;
  /** Its date. */
  readonly date: Date;

  /** Only the engine makes one. To stop a run, call `fail(text)` from a hook's first argument. */
  constructor(callFailInstead: never);
  /** @internal */
  constructor(code: string, message: string, scope: Place, unit?: Unit, cause?: unknown);
  constructor(code: string, message = '', scope?: Place, unit?: Unit, cause?: unknown) {
    if (!scope?.store)
      throw new ThalwegError('bad-argument', 'There is no new SimulationError(…). Call fail(text) in the hook.');
    super(code, message, cause === undefined ? undefined : { cause });
    this.functionId = scope.id;
    this.stage = scope.stage ?? 'runStep';
    this.unit = unit;
    this.step = scope.store.clock.stepOf(scope.time);
    this.date = scope.store.clock.dateOf(scope.time);
  }
}

/** When something happened, as a message says it: `at step 3 (2024-06-01 00:30)` or `in prepareData`. */
export function describeMoment({ stage, store, time }: Pick<Scope, 'store' | 'stage' | 'time'>): string {
  return stage === 'runStep' || stage === undefined ? `at ${store.clock.label(time)}` : `in ${stage}`;
}
