import { ThalwegError } from '../../errors.js';
import type { ParamValues } from '../../model/params.js';
import type { Memory, Runner } from '../runner.js';
import { sameState } from '../state.js';
import { stateMigrations } from './migrations.js';
import { captureState, classesIn, reviveState, type StateData } from './state.js';

/** What a function carried at the last whole step, as plain data. */
export interface MemoryData {
  /** With `byField`, an object of the fields to put over a newly made state; else the state itself. */
  readonly state: StateData;
  readonly byField: boolean;
  /** The fields that the run has changed, which are those that another version of the function takes over. */
  readonly changed: readonly string[];
  readonly params: ParamValues;
  /** The time of its next run, or null for never; absent if it was registered again and has not been scheduled yet. */
  readonly due?: number | null;
  readonly ranAt: number;
  /** Whether its `prepareData` has edited the landscape, and so cannot run again. */
  readonly prepared: boolean;
  /** Whether the landscape was edited after its last `checkConsistency`. */
  readonly stale: boolean;
}

/** A stored memory that waits for its function's next start. */
export interface Resumable {
  readonly memory: MemoryData;
  /** Classes that the state may hold, beyond those of a newly made one. */
  readonly findClass?: (name: string) => object | undefined;
}

type Fields = Record<string, unknown>;

const hasFields = (state: unknown): state is Fields => Object.prototype.toString.call(state) === '[object Object]';

export function captureMemory(
  memory: Memory,
  { replaced, prepared, stale }: Record<'replaced' | 'prepared' | 'stale', boolean>,
): MemoryData {
  const { state, freshState, params, due, ranAt, signature } = memory;
  const byField = hasFields(state);
  const changed = byField
    ? Object.keys(state).filter((key) => !sameState((freshState as Fields)[key], state[key]))
    : [];
  const storable = (value: unknown): boolean => {
    try {
      return Boolean(captureState(value, signature.id));
    } catch (thrown) {
      if (thrown instanceof ThalwegError) return false;
      throw thrown;
    }
  };
  // A field that the run has not changed may hold code, since the set-up will make it again.
  const stored = ([key, value]: [string, unknown]): boolean =>
    changed.includes(key) || ((!replaced || prepared) && storable(value));
  return {
    state: captureState(byField ? Object.fromEntries(Object.entries(state).filter(stored)) : state, signature.id),
    byField,
    changed,
    params,
    ...(!replaced && { due: due === Infinity ? null : due }),
    ranAt,
    prepared,
    stale,
  };
}

/** Puts a stored memory over that of a function that has just been set up. */
export function resume(runner: Runner, { memory: stored, findClass }: Resumable): void {
  const { memory, id, world } = runner;
  const own = classesIn(memory.state);
  const migrate = stateMigrations.get(memory.signature.fn);
  const copy = (): unknown => {
    const state = reviveState(stored.state, id, world.landscape.registry, (name) => own.get(name) ?? findClass?.(name));
    return migrate ? migrate(state as Fields, memory.state as Fields) : state;
  };
  const state = copy();
  if (stored.byField && hasFields(memory.state)) {
    Object.assign(memory.state, state);
    for (const [key, value] of Object.entries(copy() as Fields))
      if (!stored.changed.includes(key)) (memory.freshState as Fields)[key] = value;
  } else if (!stored.byField && state !== undefined && memory.state !== undefined) memory.state = state;
  memory.ranAt = stored.ranAt;
  // With a fixed period the schedule follows from the clock, also if the period is now another.
  if (stored.due !== undefined && world.freelyScheduled) memory.due = stored.due ?? Infinity;
}
