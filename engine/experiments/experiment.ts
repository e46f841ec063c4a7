import { checkOptions, wholeNumber } from '../arguments.js';
import { ThalwegError } from '../errors.js';
import { host } from '../host/index.js';
import type { Executor } from '../host/workers.js';
import { count, describe } from '../message-text.js';
import { ensureIdle } from '../run/activity.js';
import { forkOf } from '../run/history/rewind.js';
import { Simulation } from '../run/simulation.js';
import { toDuration } from '../time/durations.js';
import type { ExperimentResult } from './fingerprint.js';
import { experimentHost } from './host.js';
import { makeParcel, type Result, type Task } from './parcel.js';
import { Pool } from './pool.js';
import { openQueue } from './queue.js';
import type { ExperimentOptions, Member } from './types.js';

const OPTIONS = ['workers', 'until', 'timeLimit', 'queue', 'secret', 'files', 'signal'];
const PROGRESS_MS = 200;

/** What a sweep, a calibration or a sensitivity analysis asks for. */
export interface Plan<R> {
  readonly call: string;
  /** The name of the option that measures a member, and its value. */
  readonly measure: readonly [string, unknown];
  readonly numeric: boolean;
  readonly total: number;
  /** Runs members, in as many rounds as it likes. `run` gives false if the experiment was stopped. */
  conduct(run: (tasks: readonly Task[]) => Promise<boolean>): Promise<unknown>;
  report(task: Task, result: Result): void;
  note?(): string | undefined;
  /** The result, from the members reported so far. */
  conclude(stopped: boolean): R;
}

let last: (() => unknown) | undefined;

/** The result of the latest `sweep`, `calibrate` or `sensitivity` so far. After Stop, it has the members that were done. */
export function lastExperiment<T = Member<unknown>[]>(): T {
  if (last) return last() as T;
  throw new ThalwegError('no-experiment', 'No sweep, calibration or sensitivity analysis has been started yet.');
}

/** Refuses what no experiment can take. `own` lists the options of this one. */
export function checkCall(call: string, sim: Simulation, options: object, own: readonly string[]): void {
  if (!(sim instanceof Simulation))
    throw new ThalwegError('bad-option', `${call} takes a simulation first, not ${describe(sim)}.`);
  ensureIdle(sim.world, call);
  checkOptions(options, [...own, ...OPTIONS], call);
}

export async function conduct<R extends ExperimentResult>(
  given: Simulation,
  options: ExperimentOptions,
  plan: Plan<R>,
): Promise<R> {
  const { call, total, numeric } = plan;
  const [name, measure] = plan.measure;
  if (typeof measure !== 'function' || Object.prototype.toString.call(measure) !== '[object Function]') {
    const text = `The ${name} of ${call} must be a function that is not async, such as (sim) => sim.unit('SU', 1)!.value('q')`;
    throw new ThalwegError(
      'bad-option',
      `${text}${typeof measure === 'function' ? '' : `, not ${describe(measure)}`}.`,
    );
  }
  const workers = wholeNumber(options.workers ?? host.cores(), 1, `The workers of ${call}`);
  const sim = startOf(given, call);
  const settings = { measure: name, numeric, stepsDone: goalOf(sim, options, call), timeLimit: limitOf(options) };
  const { signal, onProgress } = experimentHost.follow();
  const signals = [signal, options.signal].filter((each) => each !== undefined);
  const parcel = await makeParcel(given, sim, measure, settings);

  let executor: Executor<Task, Result> | undefined;
  let done = 0;
  const failed = new Tally();
  const warned = new Tally();
  const stopped = (): boolean => signals.some(({ aborted }) => aborted);
  const tell = (finished: boolean): void => {
    const notes = [plan.note?.(), failed.members > 0 && `${failed.members} failed`].filter(Boolean);
    onProgress?.({ done, total, finished, note: notes.join(', ') });
  };
  const timer = setInterval(tell, PROGRESS_MS, false);
  const conclude = (): R => plan.conclude(done < total);
  let ended = false;
  let outcome = conclude;
  // Stop may drop the code that waits for the members, so all is put away from here.
  const end = (): void => {
    if (ended) return;
    ended = true;
    clearInterval(timer);
    for (const each of signals) each.removeEventListener('abort', end);
    executor?.close();
    tell(true);
    outcome = settled(conclude);
    if (last === conclude) last = outcome;
  };
  const report = (task: Task, result: Result): void => {
    done++;
    failed.add(task, result.error);
    warned.add(task, result.warnings?.[0]);
    plan.report(task, result);
  };
  for (const each of signals) each.addEventListener('abort', end);
  last = conclude;
  try {
    tell(false);
    if (options.queue === undefined) executor = new Pool(parcel, workers);
    else executor = await openQueue(given, parcel, options);
    await plan.conduct(async (tasks) => {
      if (!stopped()) await executor!.run(tasks, report);
      return !stopped();
    });
  } finally {
    end();
    executor?.close();
  }
  const result = outcome();
  if (failed.members > 0) console.warn('%s', `${failed.members} of ${count(done, 'member')} failed. ${failed}`);
  if (warned.members > 0) console.warn('%s', `${warned.members} of ${count(done, 'member')} gave warnings. ${warned}`);
  experimentHost.onResult?.(call, result);
  return result;
}

/** Does the work now, and gives a way to its result or its error that keeps no simulation alive. */
function settled<R>(work: () => R): () => R {
  try {
    const result = work();
    return () => result;
  } catch (thrown) {
    // Until it is read, an error's stack holds the functions that it passed through.
    void (thrown as Error).stack;
    return () => {
      throw thrown;
    };
  }
}

/** Counts the members that had something to say, and keeps what the first in order said. */
class Tally {
  members = 0;
  private first = { index: Infinity, text: '' };

  add({ index }: Task, text: string | undefined): void {
    if (text === undefined) return;
    this.members++;
    if (index < this.first.index) this.first = { index, text };
  }

  toString(): string {
    return `Member ${this.first.index}: ${this.first.text}`;
  }
}

/** Members that started from the end would have no step to run, and would all give the same. */
function startOf(sim: Simulation, call: string): Simulation {
  if (sim.stepsDone < sim.steps) return sim;
  console.warn(`The simulation has run to its end, so the members of ${call} start from the beginning.`);
  const fresh = new Simulation(forkOf(sim.world));
  fresh.name = sim.name;
  fresh.reset();
  return fresh;
}

function goalOf({ world: { clock, stepsDone } }: Simulation, { until }: ExperimentOptions, call: string): number {
  const time = until === undefined ? Infinity : clock.timeOf(until);
  const goal = time >= clock.duration ? clock.steps : clock.stepsUntil(time);
  if (goal > stepsDone) return goal;
  const text = `The until of ${call} leaves no step to run, with ${count(stepsDone, 'step')} done. Choose a later one, or rewind.`;
  throw new ThalwegError('bad-option', text);
}

function limitOf({ timeLimit }: ExperimentOptions): number | undefined {
  if (timeLimit === undefined) return undefined;
  return typeof timeLimit === 'number' && timeLimit > 0 ? timeLimit : toDuration(timeLimit, 'timeLimit');
}

/** The row of a member. */
export function memberOf<T, P>(params: Task['params'], { value, error, code, warnings }: Result): Member<T, P> {
  const outcome = error === undefined ? { value: value as T } : { error, code };
  return { params: params as Member<T, P>['params'], ...outcome, ...(warnings && { warnings }) };
}
