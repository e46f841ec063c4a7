import { ThalwegError } from '../errors.js';
import type { Unit } from '../landscape/unit.js';
import { count } from '../message-text.js';
import { findSources, type Diagnostic } from '../model/checks.js';
import { typeOf } from '../model/signature.js';
import type { VariableHandle } from '../model/variable-handle.js';
import { readCell } from '../variables/cells.js';
import { resume } from './capture/memory.js';
import { frozenState, takeCheckpoint } from './history/checkpoints.js';
import { hasPrepared, isError, predecessor, prepare, setUpTime } from './prepare.js';
import { restoreMemory } from './history/replay.js';
import type { Runner } from './runner.js';
import { carryChanges, sameState } from './state.js';
import type { Draft, World } from './world.js';

/** The model did not pass `sim.check()`, so no step was run. */
export class CheckError extends ThalwegError {
  /** All that `sim.check()` found. */
  readonly diagnostics: readonly Diagnostic[];

  /** Only the engine makes one. To refuse your data, call `fail(text)` in `checkConsistency`. */
  constructor(callFailInstead: never);
  /** @internal */
  constructor(diagnostics: readonly Diagnostic[]);
  constructor(diagnostics: readonly Diagnostic[]) {
    if (!Array.isArray(diagnostics))
      throw new ThalwegError('bad-argument', 'There is no new CheckError(…). Call fail(text) in checkConsistency.');
    const errors = diagnostics.filter(isError);
    const list = errors.map(({ message }, i) => `${i + 1}. ${message}`);
    super(
      errors[0].code,
      errors.length === 1 ? errors[0].message : [`The model has ${count(errors.length, 'fault')}:`, ...list].join('\n'),
    );
    this.diagnostics = diagnostics;
  }
}

/** Makes the world ready to step: sets up whatever the user has changed, or throws and leaves the run as it was. */
export function start(world: World): void {
  restoreMemory(world);
  if (!world.draft && world.standsOn(world.basis)) return;
  const draft = prepare(world);
  if (draft.failure !== undefined) throw draft.failure;
  if (draft.diagnostics.some(isError)) throw new CheckError(draft.diagnostics);

  const { store, clock, stepsDone } = world;
  const sources = findSources(
    draft.runners.map(({ memory }) => memory.signature),
    clock.rule,
  );
  const fresh = draft.runners.filter(({ memory }) => !memory.initialized);
  for (const runner of draft.runners) runner.bind(sources);
  if (clock.rule === '2.x' && stepsDone === 0) store.time = 0;
  for (const runner of fresh) initialize(world, runner);
  if (world.resumable.size > 0) resumeAll(world, draft);
  if (clock.rule === '2.x') keepInitialValues(world);
  for (const { message, functionId = 'thalweg' } of draft.diagnostics) {
    const when = { step: world.latestStep ?? 0, date: clock.dateOf(setUpTime(world)) };
    world.messages.add({ level: 'warning', text: message, functionId, stage: 'checkConsistency', ...when }, world.tick);
  }

  if (world.basis) world.marks = [...world.marks, { kind: 'edit', stepsDone, text: describeEdits(world) }];
  world.runners = draft.runners;
  world.basis = { model: draft.model, userEdits: draft.userEdits };
  world.settledRank = world.landscape.lastRank;
  world.recent = undefined;
  // Until the checkpoint exists, an interrupt must lead back to the one before.
  world.memoryIsAhead = true;
  takeCheckpoint(world);
  world.draft = undefined;
  world.resumable = new Map();
  world.memoryIsAhead = false;
  if (stepsDone === 0) for (const listener of world.listeners) listener.started?.();
}

/** Gives the functions of a revived simulation their stored memory, and has them take in what has changed since. */
function resumeAll(world: World, { runners, before }: Draft): void {
  const { messages, resumable, landscape } = world;
  // Their set-up has had its say in the stored messages.
  const said = messages.list.slice(before.messages).filter(({ functionId }) => !resumable.has(functionId));
  messages.cutTo(before.messages);
  for (const message of said) messages.add(message, world.tick);
  for (const runner of runners) {
    const stored = resumable.get(runner.id);
    if (!stored) continue;
    resume(runner, stored);
    const sameParams = sameState(stored.memory.params, runner.memory.params);
    if (!sameParams) runner.call('initParams', setUpTime(world));
    if (!sameParams || stored.memory.stale || landscape.userEdits > 0)
      runner.call('checkConsistency', setUpTime(world));
  }
}

function describeEdits({ basis, model, landscape }: World): string {
  const ids = new Set([...basis!.model.items, ...model.items].map(({ id }) => id));
  const edits = [...ids].flatMap((id) => {
    const [was, is] = [basis!.model, model].map(({ items }) => items.find((item) => item.id === id));
    if (was === is) return [];
    return `${id} ${!was ? 'added' : !is ? 'removed' : was.signature === is.signature ? 'given other parameters' : 'replaced'}`;
  });
  if (basis!.model.globals !== model.globals) edits.push('global parameters changed');
  if (basis!.userEdits !== landscape.userEdits) edits.push('landscape edited');
  return edits.join(', ') || 'model edited';
}

function initialize(world: World, runner: Runner): void {
  const { clock, stepsDone } = world;
  const { memory, id, period } = runner;
  runner.call('initializeRun', setUpTime(world));
  if (clock.rule === '2.x') memory.complete = !setInitialValues(runner);
  memory.initialized = true;
  memory.freshState = frozenState(memory);

  const old = predecessor(world, id);
  if (old) {
    // Where prepareData could not run again, what it put in the state is carried over too.
    memory.state = carryChanges(
      hasPrepared(world, id) ? undefined : old.memory.freshState,
      old.memory.state,
      memory.state,
      id,
    );
    memory.ranAt = old.memory.ranAt;
  }
  const earliest = stepsDone === 0 && !memory.complete ? 1 : clock.timeAfter(stepsDone) + 1;
  memory.due =
    runner.request === undefined ? Math.ceil(earliest / period) * period : Math.max(runner.request, earliest);
  if (!old && stepsDone > 0 && clock.rule === '2.x') memory.ranAt = earliest - 1;
}

/**
 * Under the 2.x rule step 0 holds initial values, set in `initializeRun` or declared. A function that gives none for
 * some variable is taken to be written for the 1.6 rule, and computes step 0: then this returns false.
 */
function setInitialValues(runner: Runner): boolean {
  const { creators, world } = runner;
  const declaresAll = creators.every(({ declared }) => declared.initial !== undefined || declared.sparse);
  if (!declaresAll && creators.every(({ column }) => column!.countWritten() === 0)) return false;
  runner.open('initializeRun');
  try {
    for (const handle of creators) {
      const column = handle.column!;
      column.pending = handle.declared.sparse ? 'some' : 'all';
      if (handle.declared.initial !== undefined) setDeclaredValues(handle, world.landscape.ordered(column.classInfo));
    }
  } catch (thrown) {
    throw runner.explain(thrown);
  } finally {
    runner.close();
  }
  return true;
}

/** Gives its declared initial value to each unit that `initializeRun` has given none. */
function setDeclaredValues(handle: VariableHandle, units: readonly Unit[]): void {
  const column = handle.column!;
  const { initial } = handle.declared;
  if (typeof initial === 'number' && typeOf(handle.declared) === 'double' && column.countWritten() === 0)
    return handle.setAll(new Float64Array(column.classInfo.units.length).fill(initial));
  for (const unit of units)
    if (readCell(column.now, unit.index) === undefined) handle.set(unit, handle.initialOf(unit)!);
}

/** In mid-run, a new variable starts from its initial values, and one that has a past keeps it. */
function keepInitialValues(world: World): void {
  if (world.stepsDone === 0) return;
  for (const column of world.store.columns) {
    if (column.history.length === 0) column.commit(setUpTime(world), column.countWritten());
    column.pending = 'no';
    column.clearNow();
  }
}
