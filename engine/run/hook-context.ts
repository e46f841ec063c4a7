import { ThalwegError } from '../errors.js';
import { host } from '../host/index.js';
import { LandscapeEditor } from '../landscape/editor.js';
import { requireUnit } from '../landscape/edits.js';
import type { UnitEvent } from '../landscape/events.js';
import type { UnitClass } from '../landscape/registry.js';
import type { Unit } from '../landscape/unit.js';
import { describe } from '../message-text.js';
import type { Context, MessageOptions, RunEnvironment } from '../model/context.js';
import type { VariableReader } from '../model/handles.js';
import type { ParamValues } from '../model/params.js';
import { describeMoment, SimulationError } from '../model/scope.js';
import type { VariableHandle } from '../model/variable-handle.js';
import type { TimeRule } from '../time/clock.js';
import { formatDuration, toDuration, type Duration } from '../time/durations.js';
import type { Message } from './messages.js';
import { randomStream } from './random.js';
import type { Runner } from './runner.js';

/** The first argument of every hook. Its calls are fields, so that they still work when taken out by destructuring. */
export class HookContext implements Context<ParamValues> {
  readonly steps: number;
  readonly defaultDeltaT: number;
  readonly timeRule: TimeRule;
  readonly landscape: LandscapeEditor;
  readonly environment: RunEnvironment;
  readonly #own: Runner;
  readonly #classInfo: UnitClass | undefined;
  #draws: (() => number) | undefined = undefined;

  constructor(runner: Runner) {
    const { clock, landscape, settings } = runner.world;
    const { unitClass } = runner.memory.signature;
    this.#own = runner;
    this.#classInfo = unitClass === undefined ? undefined : landscape.registry.unitClass(unitClass);
    this.steps = clock.steps;
    this.defaultDeltaT = clock.deltaT;
    this.timeRule = clock.rule;
    this.landscape = new LandscapeEditor(landscape);
    this.environment = settings.environment;
  }

  /** A closure may keep the context of one hook, and use it in a later one. */
  get #runner(): Runner {
    const own = this.#own;
    return own.stage === undefined ? own.current : own;
  }

  get units(): readonly Unit[] {
    const { world, trace } = this.#runner;
    const units = world.landscape.ordered(this.#classInfo);
    return trace ? trace.traceLoops(units) : units;
  }

  get params(): ParamValues {
    const { stage, memory, trace } = this.#runner;
    if (stage === 'prepareData' || stage === 'initializeRun') memory.startUsedParams = true;
    return trace ? trace.traceFields('parameter', memory.params) : memory.params;
  }

  get state(): unknown {
    const { memory, trace } = this.#runner;
    return trace ? trace.traceFields('state', memory.state) : memory.state;
  }

  get step(): number {
    return this.#runner.world.clock.stepOf(this.time);
  }

  get time(): number {
    return this.#runner.time;
  }

  get date(): Date {
    return this.#runner.world.clock.dateOf(this.time);
  }

  get begin(): Date {
    return this.#runner.world.clock.dateOf(0);
  }

  get end(): Date {
    const { clock } = this.#runner.world;
    return clock.dateOf(clock.duration);
  }

  get deltaT(): number {
    return this.#runner.period;
  }

  get previousTime(): number {
    return Math.max(0, this.#runner.memory.ranAt);
  }

  get isFirstStep(): boolean {
    return this.#runner.memory.ranAt < 0;
  }

  get isLastStep(): boolean {
    return this.time + this.deltaT > this.#runner.world.clock.timeAfter(this.steps);
  }

  get explaining(): Unit | undefined {
    return this.#runner.trace?.askSubject();
  }

  restartDraws(): void {
    this.#draws = undefined;
  }

  readonly random = (): number => {
    const { world, id, stage, memory, trace } = this.#active('random');
    const time = stage === 'runStep' || stage === 'finalizeRun' ? this.time : memory.setUpAt;
    const { randomSeed, reseeded } = world.settings;
    const seed = reseeded && time > reseeded.after ? reseeded.seed : randomSeed;
    const value = (this.#runner.context.#draws ??= randomStream(seed, `${stage} ${id}`, time))();
    trace?.note({ kind: 'random', name: 'random', value });
    return value;
  };

  readonly events = (unit: Unit): UnitEvent[] => {
    const { world, time, period, memory } = this.#active('events');
    const { landscape, clock } = world;
    const now = clock.begin + time;
    // A 1.6 step covers the time after its date, and a 2.x step the time since the function last ran.
    const [from, to] = clock.rule === '1.6' ? [now, now + period - 1] : [clock.begin + memory.ranAt + 1, now];
    return landscape.eventsOf(requireUnit(landscape, unit, 'events'), from, to);
  };

  readonly recall = (handle: VariableReader<unknown>, unit: Unit, fromStep: number, toStep = fromStep): void => {
    const { trace, world } = this.#runner;
    const { column } = handle as unknown as VariableHandle;
    if (!trace || column?.classInfo !== unit.classInfo) return;
    trace.note({ kind: 'recall', column, unit, from: world.clock.timeOf(fromStep), to: world.clock.timeOf(toStep) });
  };

  readonly nextRun = (request: Duration | 'end' | 'never'): void => {
    const runner = this.#active('nextRun');
    const { world, time, stage } = runner;
    const { clock, settings } = world;
    if (stage !== 'initializeRun' && stage !== 'runStep') this.fail('nextRun belongs in initializeRun or runStep.');
    const whole = typeof request === 'number' ? Math.trunc(request) : request;
    const due =
      whole === 'never'
        ? Infinity
        : whole === 'end'
          ? clock.finalTime
          : time + toDuration(whole, 'The wait given to nextRun');
    if (settings.constraint === 'dt-forced') return;
    if (due <= time && stage === 'runStep')
      this.fail(`It asked to run at the end, and is there already. Ask for 'never'.`);
    if (
      settings.constraint === 'dt-checked' &&
      whole !== clock.deltaT &&
      (whole === 'end' || due !== time + clock.deltaT)
    ) {
      this.fail(
        `It asked for ${describe(request)}, but the constraint dt-checked allows only ${formatDuration(clock.deltaT)}.`,
      );
    }
    world.setFreelyScheduled(true);
    runner.request = due;
  };

  readonly warn = (text: string, options: MessageOptions = {}): void => this.#record('warning', String(text), options);

  readonly fail = (text: string, { unit, source }: MessageOptions = {}): never => {
    const runner = this.#runner;
    const place = `${source ? ` (${source})` : ''} stopped the run ${describeMoment(runner)}${unit ? ` on ${unit}` : ''}`;
    throw new SimulationError('raised', `${runner.id}${place}.\n${text}`, runner, unit);
  };

  readonly log = (...parts: unknown[]): void => {
    const text = host.format(parts);
    this.#record('info', text, {});
    if (!this.#runner.world.settings.isReplay) console.log('%s', text);
  };

  readonly writeFile = (name: string, text: string): void => {
    if (!this.#active('writeFile').world.settings.isReplay) host.write(this.environment.outputDir, name, text, false);
  };

  #record(level: Message['level'], text: string, { unit, source }: MessageOptions): void {
    const { world, id, stage } = this.#active(level === 'warning' ? 'warn' : 'log');
    const { step, date } = this;
    const message: { -readonly [K in keyof Message]: Message[K] } = {
      level,
      text,
      functionId: id,
      stage: stage!,
      step,
      date,
    };
    if (unit) message.unit = String(unit);
    if (source) message.source = source;
    world.messages.add(message, world.tick);
  }

  #active(call: string): Runner {
    const runner = this.#runner;
    if (runner.stage !== undefined) return runner;
    throw new ThalwegError(
      'closed-handle',
      `${call} of ${runner.id} was called after its hook had returned. Take it from the running hook's first argument.`,
    );
  }
}
