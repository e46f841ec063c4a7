/* eslint-disable @typescript-eslint/no-empty-object-type -- As in defineFunction. */
import { checkOptions, nonEmptyText, wholeNumber } from '../arguments.js';
import { ThalwegError } from '../errors.js';
import { host } from '../host/index.js';
import { LandscapeEditor } from '../landscape/editor.js';
import { Landscape } from '../landscape/landscape.js';
import type { Unit } from '../landscape/unit.js';
import type { Diagnostic } from '../model/checks.js';
import type { AttributeDeclarations, ParamDeclarations, VariableDeclarations } from '../model/declarations.js';
import type { PluggableFunction } from '../model/function.js';
import { withFunction, withGlobals, withoutFunction, withParams, type Model } from '../model/model.js';
import type { ParamValues } from '../model/params.js';
import type { TimeRule, When } from '../time/clock.js';
import type { VariableInfo } from '../variables/column.js';
import { fingerprint } from '../variables/fingerprint.js';
import { ensureIdle } from './activity.js';
import { addBreakpoint, breakpointOf, type Breakpoint, type OnWarning, type Threshold } from './breakpoints.js';
import { check, describeFunction, type FunctionInfo } from './describe.js';
import { fork, stateOf } from './history/read-only-calls.js';
import { reset, rewindTo } from './history/rewind.js';
import type { Explanation } from './history/why/explanation.js';
import { why } from './history/why/why.js';
import type { Message } from './messages.js';
import { observe, type Observer } from './observers.js';
import { readOptions, type SimulationOptions } from './options.js';
import { outcome, progressText, type Outcome } from './outcome.js';
import { runSteps, runUserCall } from './run-steps.js';
import { stepFunction, type FunctionOutcome } from './step-function.js';
import { World } from './world.js';

const fronts = new WeakMap<Landscape, Simulation>();

/** A landscape, a model and a clock. Make one with `simulation({ begin, end, deltaT })`. */
export class Simulation extends LandscapeEditor {
  readonly #home: World;
  #name = 'simulation';
  #forks = 0;

  /** There is no `new Simulation`: call `simulation({ begin, end, deltaT })`. */
  constructor(callSimulationInstead: never);
  /** @internal */
  constructor(world: World);
  constructor(world: World) {
    if (!(world instanceof World)) {
      throw new ThalwegError('bad-argument', 'There is no new Simulation(…). Call simulation({ begin, end, deltaT }).');
    }
    super(world.landscape);
    this.#home = world;
    fronts.set(world.landscape, this);
  }

  /** @internal */
  get world(): World {
    return this.#home.acting;
  }

  /** What charts and the inspector call it. */
  get name(): string {
    return this.#name;
  }

  set name(name: string) {
    this.#name = nonEmptyText(name, `A simulation's name`);
  }

  /** The date of step 0. */
  get begin(): Date {
    return this.dateOf(0);
  }

  /** The date on which the run ends. */
  get end(): Date {
    return this.world.clock.dateOf(this.world.clock.duration);
  }

  /** The length of a step, in seconds. */
  get deltaT(): number {
    return this.world.clock.deltaT;
  }

  /** `'1.6'` if step 0 is computed, `'2.x'` if it holds initial values. */
  get timeRule(): TimeRule {
    return this.world.clock.rule;
  }

  /** How many steps the whole run computes. */
  get steps(): number {
    return this.world.clock.steps;
  }

  /** How many of them are done. */
  get stepsDone(): number {
    return this.world.stepsDone;
  }

  /** The number of the last step done; undefined before the first. */
  get latestStep(): number | undefined {
    return this.world.latestStep;
  }

  /** Whether the run has reached its end. */
  get finished(): boolean {
    return this.world.finalized;
  }

  /** The warnings and log lines of the run so far, oldest first. */
  get messages(): Message[] {
    return this.world.messages.list.slice();
  }

  /** The functions of the model, in running order. */
  get functions(): FunctionInfo[] {
    return this.world.model.items.map((item) => describeFunction(this.world, item));
  }

  /** The variables that exist so far. They come with the first `check` or `step`. */
  get variables(): VariableInfo[] {
    return this.world.store.columns.map(({ info }) => info);
  }

  /** The date of a step. */
  dateOf(step: number): Date {
    return this.world.clock.dateOf(this.world.clock.timeOf(step));
  }

  /** Adds a function to the end of the model, or `before` another. The same id again replaces it, from this step on. */
  register<
    P extends ParamDeclarations = {},
    S = undefined,
    A extends AttributeDeclarations = {},
    R extends VariableDeclarations = {},
    U extends VariableDeclarations = {},
    X extends VariableDeclarations = {},
    O extends VariableDeclarations = {},
  >(fn: PluggableFunction<P, S, A, R, U, X, O>, options?: { before?: string }): void;
  register(fn: PluggableFunction, options: { before?: string } = {}): void {
    checkOptions(options, ['before'], 'register');
    this.#edit('register', (model) => withFunction(model, fn, options.before));
  }

  /** Takes a function out of the model. The values that it has made stay. */
  unregister(id: string): void {
    this.#edit('unregister', (model) => withoutFunction(model, id));
  }

  /** Changes parameters of a function, from this step on: `setParams('reservoir', { k: 0.3 })`. */
  setParams(id: string, values: ParamValues): void {
    this.#edit('setParams', (model) => withParams(model, id, values));
  }

  /** Gives parameters to every function. They come before a function's defaults, and after `setParams`. */
  setGlobalParams(values: ParamValues): void {
    this.#edit('setGlobalParams', (model) => withGlobals(model, values));
  }

  /** Lists what is wrong with the model, without running a step. The list is empty when all is sound. */
  check(): Diagnostic[] {
    return check(this.world);
  }

  /** Computes the next step, or the next `n`. After an error or a Stop, the simulation stands at the last whole step. */
  step(n = 1): Outcome {
    const world = this.#home;
    wholeNumber(n, 0, 'The number of steps');
    return runUserCall(world, 'step', () => runSteps(world, world.stepsDone + n, 'steps'));
  }

  /** Runs to the end, or `until` a date, a number of steps done, or a test such as `() => foot.value('q') > 1` holds. */
  run(options: { until?: When | ((sim: Simulation) => boolean) } = {}): Outcome {
    const world = this.#home;
    const { clock } = world;
    checkOptions(options, ['until'], 'run');
    const { until = clock.steps } = options;
    if (typeof until === 'function') {
      const stop = (): Outcome | undefined =>
        until(this) ? outcome(world, 'until', `The test holds: ${progressText(world)}.`) : undefined;
      return runUserCall(world, 'run', () => runSteps(world, clock.steps, 'until', stop));
    }
    const time = clock.timeOf(until);
    return runUserCall(world, 'run', () =>
      runSteps(world, time >= clock.duration ? clock.steps : clock.stepsUntil(time), 'until'),
    );
  }

  /** Runs one function. The half-done step can be looked at; if you change anything, it begins again. */
  stepFunction(): FunctionOutcome {
    return runUserCall(this.#home, 'stepFunction', () => stepFunction(this.#home));
  }

  /** Takes back the last step, or the last `n`, and any half-done one. What functions did is undone; what you did stays. */
  rewind(n = 1): Outcome {
    wholeNumber(n, 0, 'The number of steps');
    return runUserCall(this.#home, 'rewind', () => rewindTo(this.#home, this.stepsDone - n), 'rare');
  }

  /** Rewinds or runs until a step, given by number or date, is the last one done. Breakpoints on the way still stop it. */
  goTo(when: When): Outcome {
    const world = this.#home;
    const { clock } = world;
    const time = clock.timeOf(when);
    if (time < 0 || time > clock.timeAfter(clock.steps)) {
      throw new ThalwegError(
        'too-far',
        `The run has no ${clock.label(time)}: its steps go from 0 to ${clock.lastStep}.`,
      );
    }
    const target = clock.stepOf(time) + 1 - clock.firstStep;
    if (target > world.stepsDone) return runUserCall(world, 'goTo', () => runSteps(world, target, 'until'));
    return runUserCall(world, 'goTo', () => rewindTo(world, target), 'rare');
  }

  /** A simulation that starts where this one stands and then goes its own way. The past is shared, not copied. */
  fork(name?: string): Simulation {
    const child = new Simulation(fork(this.#home));
    child.name = name ?? `${this.name === 'simulation' ? '' : `${this.name}, `}fork ${++this.#forks}`;
    return child;
  }

  /** Stops the run after a step at which a test becomes true, or `{ variable: 'q', above: 1 }`, or `{ warning: true }`. */
  breakWhen(condition: ((sim: Simulation) => boolean) | Threshold | OnWarning): Breakpoint {
    const test =
      typeof condition === 'function' ? (world: World): boolean => condition(fronts.get(world.landscape)!) : condition;
    return breakpointOf(this.#home, addBreakpoint(this.#home, test, String(condition)));
  }

  /** The breakpoints, oldest first. */
  get breakpoints(): Breakpoint[] {
    return this.#home.breakpoints.entries.map((entry) => breakpointOf(this.#home, entry));
  }

  /** Removes all the breakpoints. */
  clearBreakpoints(): void {
    this.#home.breakpoints.remove();
  }

  /** Tells which function wrote a value, at which line, and what it read for it. By default, the latest value. */
  why(unit: Unit, name: string, when?: When): Explanation {
    return why(this.#home, unit, name, when);
  }

  /** A copy of what a function holds in its `state` now. */
  stateOf<S = unknown>(id: string): S {
    return stateOf(this.world, id) as S;
  }

  /** Adds an observer, whose hooks look on as the run goes. */
  observe(observer: Observer): void {
    observe(this.#home, observer);
  }

  /** Goes back to before the first step. What functions did is undone; your units, functions and parameters stay. */
  reset(): void {
    runUserCall(this.#home, 'reset', () => reset(this.#home), 'rare');
  }

  /** A hash of all the kept results. Two runs have the same one only if their values agree bit for bit. */
  fingerprint(): string {
    const { store, clock, stepsDone } = this.world;
    return fingerprint(store, clock.timeAfter(stepsDone));
  }

  /** @internal */
  [Symbol.for('nodejs.util.inspect.custom')](): string {
    return `Simulation { ${this.unitCount()} units, ${progressText(this.world)} }`;
  }

  #edit(call: string, change: (model: Model) => Model): void {
    ensureIdle(this.#home, call);
    this.#home.setModel(change(this.#home.model));
  }
}

/** Makes an empty simulation: `simulation({ begin: '2024-06-01', end: '2024-06-02', deltaT: '10min' })`. */
export function simulation(options: SimulationOptions): Simulation {
  const sim = new Simulation(new World(readOptions(options), new Landscape()));
  if (options.name !== undefined) sim.name = options.name;
  host.onCreate?.(sim);
  return sim;
}

/** The simulation that a unit belongs to. */
export function simulationOf(unit: Unit): Simulation {
  return fronts.get(unit.home)!;
}
