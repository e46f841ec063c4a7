import { checkOptions } from '../arguments.js';
import { ThalwegError } from '../errors.js';
import { host } from '../host/index.js';
import type { Executor } from '../host/workers.js';
import { count, describe } from '../message-text.js';
import { ensureIdle } from '../run/activity.js';
import { forkOf } from '../run/history/fork.js';
import { Simulation } from '../run/simulation.js';
import { toDuration } from '../time/durations.js';
import { experimentInfo, withInfo, type ExperimentInfo } from './info.js';
import type { ExperimentResult } from './fingerprint.js';
import { experimentHost } from './host.js';
import { checkWorkers } from './limits.js';
import { createSetup, type Result, type Task } from './setup.js';
import { Pool } from './pool.js';
import { openQueue } from './queue.js';
import type { ExperimentOptions, Member } from './types.js';
import { formatWarning, startWarnings, type ExperimentWarning } from './warnings.js';

const COMMON_OPTIONS = ['workers', 'until', 'timeLimit', 'queue', 'secret', 'files', 'signal'];
const PROGRESS_MS = 200;

/** The parts in which a sweep, a calibration and a sensitivity analysis differ. */
export interface Experiment<R> extends Pick<ExperimentInfo, 'kind' | 'axes' | 'total'> {
  /** The name of the public function. */
  readonly call: string;
  /** The user's function that gives a member's value, and the option that holds it. */
  readonly collector: { readonly option: string; readonly fn: unknown };
  /** Whether that value must be one finite number. */
  readonly numeric: boolean;
  /** Runs the members, in one round or several. `run` gives false if the experiment was stopped. */
  runRounds(run: (tasks: readonly Task[]) => Promise<boolean>): Promise<unknown>;
  record(task: Task, result: Result): void;
  progressNote?(): string | undefined;
  /** The result, from the members recorded so far. */
  buildResult(stopped: boolean): R;
  warnings?(): ExperimentWarning[];
}

let latestResult: (() => unknown) | undefined;

/** The result of the latest `sweep`, `calibrate` or `sensitivity` so far. After Stop, it has the members that were done. */
export function lastExperiment<T = Member<unknown>[]>(): T {
  if (latestResult) return latestResult() as T;
  throw new ThalwegError('no-experiment', 'No sweep, calibration or sensitivity analysis has been started yet.');
}

/** The checks that all experiments share. `ownOptions` lists the options that only this one has. */
export function checkCall(
  call: string,
  sim: Simulation,
  options: ExperimentOptions,
  ownOptions: readonly string[],
): void {
  if (!(sim instanceof Simulation))
    throw new ThalwegError('bad-option', `${call} takes a simulation first, not ${describe(sim)}.`);
  ensureIdle(sim.world, call);
  checkOptions(options, [...ownOptions, ...COMMON_OPTIONS], call);
  checkWorkers(options.workers ?? 1, `The workers of ${call}`);
}

export async function runExperiment<R extends ExperimentResult>(
  sim: Simulation,
  options: ExperimentOptions,
  experiment: Experiment<R>,
): Promise<R> {
  const { call, kind, axes, total, numeric, collector } = experiment;
  checkCollector(collector, call);
  const start = startingPoint(sim, call);
  const stopAfterSteps = lastStep(start, options, call);
  const settings = { collectorOption: collector.option, numeric, stopAfterSteps, timeLimit: timeLimitSeconds(options) };
  const { signal, onProgress } = experimentHost.onStart();
  const signals = [signal, options.signal].filter((each) => each !== undefined);
  const inherited = startWarnings(start, call);
  for (const warning of inherited) console.warn('%s', formatWarning(warning));
  const setup = await createSetup(sim, start, collector.fn, settings);

  let executor: Executor<Task, Result> | undefined;
  let done = 0;
  const failed = new MessageCounter();
  const warned = new MessageCounter();
  const stopped = (): boolean => signals.some(({ aborted }) => aborted);
  const showProgress = (finished: boolean): void => {
    const notes = [experiment.progressNote?.(), failed.members > 0 && `${failed.members} failed`].filter(Boolean);
    onProgress?.({ done, total, finished, note: notes.join(', ') });
  };
  const timer = setInterval(showProgress, PROGRESS_MS, false);
  const resultSoFar = (): R => {
    const warnings = [...inherited, ...(experiment.warnings?.() ?? [])];
    return withInfo(experiment.buildResult(done < total), { kind, axes, total, stopped: done < total, warnings });
  };
  let finalResult: (() => R) | undefined;
  // After Stop the kernel may never resume this function, so the clean-up also listens to the signals.
  const finish = (): void => {
    if (finalResult) return;
    clearInterval(timer);
    for (const each of signals) each.removeEventListener('abort', finish);
    void executor?.close();
    finalResult = computeNow(resultSoFar);
    if (latestResult === resultSoFar) latestResult = finalResult;
    showProgress(true);
  };
  const record = (task: Task, result: Result): void => {
    done++;
    failed.add(task, result.error);
    warned.add(task, result.warnings?.[0]);
    experiment.record(task, result);
  };
  for (const each of signals) each.addEventListener('abort', finish);
  latestResult = resultSoFar;
  try {
    showProgress(false);
    if (options.queue === undefined) executor = new Pool(setup, options.workers ?? host.cores());
    else executor = await openQueue(sim, setup, options);
    await experiment.runRounds(async (tasks) => {
      if (!stopped()) await executor!.run(tasks, record);
      return !stopped();
    });
  } finally {
    finish();
    await executor?.close();
  }
  const result = finalResult!();
  if (failed.members > 0) console.warn('%s', `${failed.members} of ${count(done, 'member')} failed. ${failed}`);
  if (warned.members > 0) console.warn('%s', `${warned.members} of ${count(done, 'member')} gave warnings. ${warned}`);
  for (const warning of experimentInfo(result)!.warnings.slice(inherited.length))
    console.warn('%s', formatWarning(warning));
  experimentHost.onResult?.(call, result);
  return result;
}

function checkCollector({ option, fn }: Experiment<unknown>['collector'], call: string): void {
  if (Object.prototype.toString.call(fn) === '[object Function]') return;
  const text = `The ${option} of ${call} must be a function that is not async, such as (sim) => sim.unit('SU', 1)!.value('q')`;
  throw new ThalwegError('bad-option', `${text}${typeof fn === 'function' ? '' : `, not ${describe(fn)}`}.`);
}

/** Calls `compute` now. The function that it returns gives that result or error, and keeps no simulation alive. */
function computeNow<R>(compute: () => R): () => R {
  try {
    const result = compute();
    return () => result;
  } catch (thrown) {
    // Until it is read, an error's stack holds the functions that it passed through.
    void (thrown as Error).stack;
    return () => {
      throw thrown;
    };
  }
}

/** Counts the members that gave a message, and keeps the message of the one with the lowest index. */
class MessageCounter {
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

/** The simulation itself, or a reset copy if it is at its end, where members would have no step left to run. */
function startingPoint(sim: Simulation, call: string): Simulation {
  if (sim.stepsDone < sim.steps) return sim;
  console.warn(`The simulation has run to its end, so the members of ${call} start from the beginning.`);
  const fresh = new Simulation(forkOf(sim.world));
  fresh.name = sim.name;
  fresh.reset();
  return fresh;
}

/** The number of steps done at which the members stop. */
function lastStep({ world: { clock, stepsDone } }: Simulation, { until }: ExperimentOptions, call: string): number {
  const time = until === undefined ? Infinity : clock.timeOf(until);
  const goal = time >= clock.duration ? clock.steps : clock.stepsUntil(time);
  if (goal > stepsDone) return goal;
  const text = `The until of ${call} leaves no step to run, with ${count(stepsDone, 'step')} done. Choose a later one, or rewind.`;
  throw new ThalwegError('bad-option', text);
}

function timeLimitSeconds({ timeLimit }: ExperimentOptions): number | undefined {
  if (timeLimit === undefined) return undefined;
  return typeof timeLimit === 'number' && timeLimit > 0 ? timeLimit : toDuration(timeLimit, 'timeLimit');
}

/** The row of a member. */
export function toMember<T, P>(params: Task['params'], { value, error, code, warnings }: Result): Member<T, P> {
  const outcome = error === undefined ? { value: value as T } : { error, code };
  return { params: params as Member<T, P>['params'], ...outcome, ...(warnings && { warnings }) };
}
