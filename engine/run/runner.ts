import { messageOf, ThalwegError } from '../errors.js';
import type { Author } from '../journal.js';
import type { Unit } from '../landscape/unit.js';
import { AttributeHandle, NumberAttributeHandle } from '../model/attribute-handle.js';
import { sourceOf, type Source } from '../model/checks.js';
import { isMissingUnit, MISSING_UNIT, type Handle } from '../model/handle.js';
import { NumberHandle } from '../model/number-handle.js';
import type { ParamValues } from '../model/params.js';
import { describeMoment, SimulationError, type Scope } from '../model/scope.js';
import { typeOf, writes, type Signature, type Stage } from '../model/signature.js';
import { VariableHandle } from '../model/variable-handle.js';
import { readSlot } from '../variables/slots.js';
import { keyOf, type Store } from '../variables/store.js';
import { ForwardingHandle } from './forwarding-handle.js';
import type { Trace } from './history/why/trace.js';
import { HookContext } from './hook-context.js';
import type { SetUpEdits } from './setup/hooks.js';
import type { Fields } from './state/fields.js';
import type { World } from './world.js';

/** All that one function carries from step to step. */
export interface Memory {
  readonly signature: Signature;
  readonly params: ParamValues;
  state: unknown;
  /** The state as the set-up left it, by which to tell what the run has changed. */
  fresh: Fields;
  /** The time at which it was first set up. The draws of its set-up hooks are always those of that time. */
  readonly setUpAt: number;
  setUpEdits: SetUpEdits;
  /** The time of its next run; Infinity for never. */
  due: number;
  /** The time of its last run; -1 before the first. */
  ranAt: number;
  initialized: boolean;
  /** Whether it computes step 0 and must give every unit a value at each run, as under the 1.6 rule. */
  complete: boolean;
  /** Whether a hook that is not run again has looked at the parameters. */
  startUsedParams: boolean;
}

/** The seconds between a function's runs, unless it asks otherwise. */
export function periodOf({ settings, clock }: World, { period }: Signature): number {
  return settings.constraint === 'dt-forced' ? clock.deltaT : (period ?? clock.deltaT);
}

/** One function in one world: its handles, its context, and the calling of its hooks. */
export class Runner implements Scope {
  readonly id: string;
  readonly store: Store;
  readonly period: number;
  stage: Stage | undefined = undefined;
  time = 0;
  /** The time that the running hook has asked for with `nextRun`. */
  request: number | undefined = undefined;
  /** The handles through which it writes, and those among them whose variable it creates. */
  writers: VariableHandle[] = [];
  creators: VariableHandle[] = [];
  readonly variables: VariableHandle[];
  readonly context: HookContext;
  /** Set in a replay, while one of its values is being explained. */
  trace: Trace | undefined = undefined;
  /** Set while a set-up hook runs. */
  onEdit: Author['onEdit'] = undefined;
  private readonly byKey: Record<string, Handle>;
  private readonly handles: Handle[];

  constructor(
    readonly world: World,
    readonly memory: Memory,
  ) {
    const { id, declared } = memory.signature;
    this.id = id;
    this.store = world.store;
    this.period = periodOf(world, memory.signature);
    this.handles = declared.map((each) => {
      const numeric = typeOf(each) === 'double';
      if (each.role === 'attributes') return new (numeric ? NumberAttributeHandle : AttributeHandle)(this, each);
      return new (numeric ? NumberHandle : VariableHandle)(this, each);
    });
    this.variables = this.handles.filter((handle): handle is VariableHandle => handle instanceof VariableHandle);
    this.byKey = Object.fromEntries(this.handles.map((handle) => [handle.declared.key, handle]));
    this.context = new HookContext(this);
  }

  /** Ties each variable's handle to its column. */
  bind(sources: ReadonlyMap<string, Source>): void {
    const { registry } = this.world.landscape;
    for (const handle of this.variables) {
      const made = sourceOf(sources, handle.declared)?.declared;
      handle.bind(made && this.store.byKey(registry.unitClass(made.unitClass), keyOf(made.name, made.type)), made);
    }
    this.writers = this.variables.filter(({ declared, column }) => column && writes(declared));
    this.creators = this.writers.filter(({ declared }) => sourceOf(sources, declared)?.declared === declared);
  }

  /** Runs a hook, if the function has it. Whatever it throws comes out as a `SimulationError`. */
  call(stage: Stage, time: number): void {
    const { fn, hooks } = this.memory.signature;
    const hook = hooks[stage];
    this.time = time;
    this.request = undefined;
    if (!hook) return;
    this.open(stage);
    try {
      const result: unknown = hook.call(fn, this.context, stage === 'runStep' ? this.byKey : this.forwardingHandles());
      if (result !== undefined) this.refuseResult(result);
    } catch (thrown) {
      throw this.explain(thrown);
    } finally {
      this.close();
    }
  }

  /** This runner or, while a fork or a replay is running the same function, that one's. */
  get current(): Runner {
    if (this.stage !== undefined) return this;
    const { runners, draft } = this.world.acting;
    const isAtWork = ({ id, stage }: Runner): boolean => stage !== undefined && id === this.id;
    return runners.find(isAtWork) ?? draft?.runners.find(isAtWork) ?? this;
  }

  private forwardingHandles(): Record<string, object> {
    const forwarding = (handle: Handle): Handle =>
      new ForwardingHandle(handle, () => this.current.byKey[handle.declared.key] ?? handle);
    return Object.fromEntries(this.handles.map((handle) => [handle.declared.key, forwarding(handle)]));
  }

  open(stage: Stage): void {
    const { world } = this;
    this.stage = stage;
    this.context.restartDraws();
    world.landscape.author = { tick: world.tick, functionId: this.id, onEdit: this.onEdit };
    this.refresh();
  }

  refresh(): void {
    const { handles } = this;
    for (let i = 0; i < handles.length; i++) handles[i].open();
  }

  close(): void {
    const { handles } = this;
    this.stage = undefined;
    this.world.landscape.author = undefined;
    for (let i = 0; i < handles.length; i++) handles[i].close();
  }

  warnOnce(code: string, text: string): void {
    const { world, id, context } = this;
    if (world.messages.coded.some((message) => message.code === code && message.functionId === id)) return;
    const { step, date } = context;
    world.messages.add({ level: 'warning', code, text, functionId: id, stage: this.stage!, step, date }, world.tick);
  }

  turnOf(functionId: string): 'done' | 'to come' | 'not due' {
    const memory = this.world.runners.find(({ id }) => id === functionId)?.memory;
    return memory?.ranAt === this.time ? 'done' : memory?.due === this.time ? 'to come' : 'not due';
  }

  /** An error that names this function and the moment, and keeps the stack of the original. */
  explain(thrown: unknown): SimulationError {
    if (thrown instanceof SimulationError) return thrown;
    if (isMissingUnit(thrown))
      thrown = Object.assign(new ThalwegError('unknown-unit', MISSING_UNIT), { stack: thrown.stack });
    const next = this.nextUnwritten();
    const cause =
      thrown instanceof Error && !(thrown instanceof ThalwegError) && thrown.name !== 'Error' ? `${thrown.name}: ` : '';
    const message = `${this.id} failed ${describeMoment(this)}${next ? `, before it wrote ${next.name} of ${next.unit}` : ''}.\n${cause}${messageOf(thrown)}`;
    const error = new SimulationError(
      thrown instanceof ThalwegError ? thrown.code : 'hook-failed',
      message,
      this,
      next?.unit,
      thrown,
    );
    const frames = thrown instanceof Error ? /(\n\s+at .*)+$/.exec(thrown.stack ?? '')?.[0] : undefined;
    if (frames) error.stack = `${error.name}: ${message}${frames}`;
    return error;
  }

  // Noting the unit at each access would slow every run. The first unit with no value tells as much.
  private nextUnwritten(): { unit: Unit; name: string } | undefined {
    const owed = this.stage === 'runStep' ? this.creators.filter(({ declared }) => !declared.sparse) : [];
    for (const unit of owed.length > 0 ? this.world.landscape.ordered(owed[0].column!.classInfo) : []) {
      const blank = owed.find(
        ({ column }) => column!.classInfo === unit.classInfo && readSlot(column!.now, unit.index) === undefined,
      );
      if (blank) return { unit, name: blank.declared.name };
    }
    return undefined;
  }

  private refuseResult(result: unknown): void {
    if (result === false) {
      throw new ThalwegError(
        'hook-failed',
        `${this.stage} returned false, which means failure. Return nothing if all is well.`,
      );
    }
    if (result instanceof Promise) {
      result.catch(() => undefined);
      throw new ThalwegError(
        'async-hook',
        `${this.stage} is async, and a step cannot wait. Await your data in the cell, before the run.`,
      );
    }
  }
}
