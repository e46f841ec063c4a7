import { nonEmptyText } from '../arguments.js';
import { messageOf, ThalwegError } from '../errors.js';
import type { ParamValues } from '../model/params.js';
import { SimulationError } from '../model/scope.js';
import type { Listener, World } from './world.js';

/** What an observer's hooks are told. */
export interface Observation {
  /** The number of the step. */
  readonly step: number;
  /** Seconds since the begin date. */
  readonly time: number;
  /** The date. */
  readonly date: Date;
  /** The observer's own parameters; global ones do not reach it. */
  readonly params: ParamValues;
}

/** Looks on as a run goes, and changes nothing. Read values in its hooks with `unit.value`. */
export interface Observer {
  /** Its name. Observing with an id again replaces that observer. */
  readonly id: string;
  /** Values that its hooks receive. */
  readonly params?: ParamValues;
  /** Runs first. */
  initParams?(observation: Observation): void;
  /** Runs once the model has passed its checks. */
  onPrepared?(observation: Observation): void;
  /** Runs once the functions are initialized; under the 2.x rule, with the initial values in place. */
  onInitializedRun?(observation: Observation): void;
  /** Runs after each date at which functions have run; again, if that step is run again. */
  onStepCompleted?(observation: Observation): void;
  /** Runs after the last step. */
  onFinalizedRun?(observation: Observation): void;
}

type Hook = Exclude<keyof Observer, 'id' | 'params'>;

const OPENING = ['initParams', 'onPrepared', 'onInitializedRun'] as const;
const ids = new WeakMap<Listener, string>();

export function observe(world: World, observer: Observer): void {
  const id = nonEmptyText(observer?.id, `An observer's id`);
  const { clock, landscape, store } = world;
  const call = (hook: Hook, time: number): void => {
    if (!observer[hook]) return;
    const { edits } = landscape;
    // Recorded like a function's, so that the failure below takes an edit back.
    landscape.author = { tick: world.tick, functionId: id };
    try {
      observer[hook]({ step: clock.stepOf(time), time, date: clock.dateOf(time), params: observer.params ?? {} });
      if (landscape.edits !== edits)
        throw new ThalwegError('read-only', 'It changed the landscape, which only a function may do.');
    } catch (cause) {
      const message = `The observer ${id} failed in ${hook}, at ${clock.label(time)}.\n${messageOf(cause)}`;
      throw new SimulationError('observer-failed', message, { id, store, stage: undefined, time }, undefined, cause);
    } finally {
      landscape.author = undefined;
    }
  };
  // How many of the opening hooks have run: an observer that joins in mid-run catches up with them.
  let opened = 0;
  const open = (hooks: number, time: number): void => {
    for (; opened < hooks; opened++) call(OPENING[opened], time);
  };
  const listener: Listener = {
    started() {
      opened = 0;
      open(clock.rule === '1.6' ? 3 : 2, 0);
    },
    passed(time) {
      open(3, time);
      if (time > 0 || clock.rule === '1.6') call('onStepCompleted', time);
    },
    finished: () => call('onFinalizedRun', world.latestStep! * clock.deltaT),
  };
  ids.set(listener, id);
  world.subscribe(
    listener,
    world.listeners.find((each) => ids.get(each) === id),
  );
}
