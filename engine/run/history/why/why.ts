import { ThalwegError } from '../../../errors.js';
import { requireUnit } from '../../../landscape/edits.js';
import type { Unit } from '../../../landscape/unit.js';
import { describe } from '../../../message-text.js';
import { conversion, type Conversion } from '../../../model/measures.js';
import { convert } from '../../../model/variable-handle.js';
import type { When } from '../../../time/clock.js';
import { copyValue, type Value } from '../../../values.js';
import type { Column } from '../../../variables/column.js';
import { sameValue } from '../../../variables/difference.js';
import { keyOf, type TimedValue } from '../../../variables/store.js';
import { withWorld } from '../../activity.js';
import { warnOfOutsideMemory } from '../../outside/warnings.js';
import type { Runner } from '../../runner.js';
import { nextRunner, runAndReschedule } from '../../stepping.js';
import type { World } from '../../world.js';
import { readOnlyCall } from '../read-only-calls.js';
import { causeOf, valueMismatch } from '../recover.js';
import { replay, type Replay } from '../replay.js';
import { markExplanation, type Explanation } from './explanation.js';
import { toInputs, type ExplainInput } from './inputs.js';
import { Trace, type Write } from './trace.js';

/** A point inside a step: a function's call, and a position in its trace. */
interface Moment {
  readonly time: number;
  readonly functionId: string;
  readonly position: number;
}

interface TracedWrite {
  readonly runner: Runner;
  readonly time: number;
  readonly trace: Trace;
  readonly write: Write;
  /** Whether a write that was not traced has changed the value since. */
  isOverwritten: boolean;
}

const ENGINE = new URL('../../..', import.meta.url);

/** Explains the value that a unit holds, by default its latest. */
export function why(world: World, unit: Unit, name: string, when?: When): Explanation {
  return readOnlyCall(world, 'why', () => explainValue(world, unit, name, when));
}

function explainValue(world: World, unit: Unit, name: string, when?: When): Explanation {
  const { store, landscape, clock } = world;
  // A unit that has been deleted still has a past.
  if (unit?.home?.registry !== landscape.registry) requireUnit(landscape, unit, 'why');
  const value = store.value(unit, name, when);
  const column = store.column(unit.classInfo, name);
  return explain(world, column, unit, {
    value,
    time: when === undefined ? store.latest(column, unit.index)!.time : clock.timeOf(when),
  });
}

/** `readAt` is when the value was read, if it is an input: what was written over it later does not count. */
function explain(
  world: World,
  { info, classInfo }: Column,
  unit: Unit,
  { time, value }: TimedValue,
  readAt?: Moment,
): Explanation {
  const { clock, landscape, store } = world;
  const key = keyOf(info.name, info.type);
  const rewrites = store.journal.filter(
    ({ slot }) => slot?.classInfo === classInfo && slot.key === key && slot.index === unit.index && slot.time === time,
  );
  const limit = readAt ? clock.stepsBefore(readAt.time) : Infinity;
  const steps = [clock.stepsBefore(time), ...rewrites.map(({ tick }) => tick >> 1)].filter(
    (stepsBefore) => stepsBefore <= limit,
  );
  if (steps[0] < world.history.past.loadedAt) {
    throw new ThalwegError(
      'no-value',
      `${info.name} of ${unit} at ${clock.label(time)} was loaded, not computed here, so it cannot be explained. Call sim.reset() and run again.`,
    );
  }
  if (
    time <= store.droppedThrough ||
    time > clock.timeAfter(world.stepsDone + Number(world.stepOpen)) ||
    !world.history.checkpointFor(steps[0])
  ) {
    throw new ThalwegError(
      'no-value',
      `${info.name} of ${unit} at ${clock.label(time)} is not kept any more, so it cannot be explained. Raise keep, or run that step again.`,
    );
  }
  let found: TracedWrite | undefined;
  let failure: ThalwegError | undefined;
  let cause = '';
  let mismatch: string | undefined;
  for (const stepsBefore of new Set(steps.reverse())) {
    try {
      const trace = (quick: boolean): TracedWrite | undefined =>
        replay(world, { from: stepsBefore, isReadOnly: true }, (past) => {
          past.runTo(stepsBefore);
          cause = causeOf(world, past, info.producer).text;
          // The value itself may come out the same by chance, and its inputs not.
          if (past.changedSince.length > 0) mismatch = valueMismatch(world, past)?.text;
          return traceStep(
            past,
            world,
            { classInfo, key, unit, time, value, quick },
            stepsBefore === limit ? readAt : undefined,
          );
        });
      found = trace(true);
      // A quick trace misses a write made in the loop's iteration for another unit, as when a unit pushes water downstream.
      if (!found || found.isOverwritten) found = trace(false);
      if (found) break;
    } catch (thrown) {
      if (!(thrown instanceof ThalwegError)) throw thrown;
      failure = thrown;
    }
  }
  const about = {
    name: info.name,
    unit: landscape.alias(unit),
    step: clock.stepOf(time),
    date: clock.dateOf(time),
    value: copyValue(value)!,
    measure: info.measure,
  };
  const functionId = found?.runner.id ?? info.producer;
  const then = found?.runner.store.byKey(classInfo, key)!.info.measure ?? info.measure;
  const again = found && convert(found.write.value, conversion(then, info.measure) as Conversion);
  const initial =
    !found && !failure && clock.rule === '2.x' && store.byKey(classInfo, key)?.history.rowFrom(time) === 0;
  const isSame = !failure && sameValue(again, value);
  const reproduced = initial || (isSame && !mismatch);
  const result = failure ? `an error (${failure.message.split('\n').join(' ')})` : found ? describe(again) : 'no value';
  let note = `Running the step again gave ${result}, not ${describe(value)}: ${cause}`;
  if (initial) note = `It is the initial value, which ${functionId} gave before its first step.`;
  else if (reproduced) note = found!.time === time ? '' : `It was written over at ${clock.label(found!.time)}.`;
  else if (isSame) note = `When the steps before it were run again, ${mismatch}. ${cause}`;
  else if (failure?.code === 'outside-state') note = `The step was not run again. ${failure.message}`;
  const unreadable =
    !reproduced &&
    !world.finalized &&
    found &&
    world.family.outside.useOf(found.runner.memory.signature).latest.unreadable;
  if (unreadable) warnOfOutsideMemory(world, functionId, unreadable, 'running the step again may have changed that');
  const sorted = found && withWorld(found.runner.world, () => found!.trace.inputsOf(found!.write));
  const explainInput: ExplainInput = (read, position) =>
    readOnlyCall(world, 'why', () =>
      explain(world, read.column, read.unit, read, { time: found!.time, functionId, position }),
    );
  return markExplanation({
    ...about,
    functionId,
    place: found && placeOf(found.write.stack),
    inputs: sorted ? toInputs(sorted.direct, world, found!, explainInput) : [],
    alsoRead: sorted ? toInputs(sorted.indirect, world, found!, explainInput) : [],
    reproduced,
    note,
  });
}

/** Runs one step of a replica, tracing the functions that may write the target, and gives the last write to it. */
function traceStep(
  { replica, callFunction, runFunction }: Replay,
  world: World,
  target: { classInfo: Column['classInfo']; key: string; unit: Unit; time: number; value: Value; quick: boolean },
  until?: Moment,
): TracedWrite | undefined {
  const column = replica.store.byKey(target.classInfo, target.key);
  if (!column) return undefined;
  const isWriter = (runner: Runner): boolean => runner.writers.some((handle) => handle.column === column);
  // In a half-done step, the functions that have not run yet have no part in the value.
  const ran = (runner: Runner): boolean =>
    replica.stepsDone < world.stepsDone ||
    runner.memory.due <= (world.runners.find(({ id }) => id === runner.id)?.memory.ranAt ?? -1);
  const end = replica.clock.timeAfter(replica.stepsDone + 1);
  let found: TracedWrite | undefined;
  withWorld(replica, () => {
    replica.openStep();
    while (replica.runners.some((each) => isWriter(each) && each.memory.due <= end)) {
      const runner = nextRunner(replica)!;
      const time = runner.memory.due;
      const isLast = until?.time === time && until.functionId === runner.id;
      if (!ran(runner) || (isLast && !isWriter(runner))) return;
      const setTracing = (on: boolean): void => {
        replica.store.tracer = replica.landscape.tracer = on ? trace : undefined;
        runner.refresh();
      };
      const trace = isWriter(runner)
        ? new Trace({ ...target, column }, target.quick ? setTracing : undefined)
        : undefined;
      replica.store.tracer = replica.landscape.tracer = runner.trace = trace;
      runAndReschedule(replica, runner, trace ? runFunction : callFunction);
      const write = trace?.writes.findLast(({ position }) => !isLast || position < until.position);
      if (write) found = { runner, time, trace: trace!, write, isOverwritten: false };
      if (found && trace && !(isLast && sameValue(found.write.value, target.value)))
        found.isOverwritten = !sameValue(replica.store.at(column, target.unit.index, target.time), found.write.value);
      if (isLast) return;
    }
  });
  replica.store.tracer = replica.landscape.tracer = undefined;
  return found;
}

/** The first frame outside the engine's handles, unless it lies in the library, whose lines are no concern of the user. */
function placeOf(stack: string): Explanation['place'] {
  const root = decodeURI(ENGINE.pathname);
  for (const [, file, line] of stack.matchAll(/^\s+at (?:.*? \()?(.+?):(\d+):\d+\)?$/gm)) {
    const source = file.startsWith('file:') ? decodeURI(new URL(file).pathname) : file;
    if (!source.startsWith(root)) return { source, line: Number(line) };
    if (!/^(model|variables|run\/history)\/|^run\/forwarding-handle/.test(source.slice(root.length))) return undefined;
  }
  return undefined;
}
