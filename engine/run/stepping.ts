import { listOf } from '../message-text.js';
import { SimulationError } from '../model/scope.js';
import type { Column } from '../variables/column.js';
import { readSlot } from '../variables/slots.js';
import type { Runner } from './runner.js';
import type { World } from './world.js';

/** Runs one function at one time. A replay has its own. */
export type CallFunction = (runner: Runner, time: number) => void;

const TIMED_STRIDE = 13;

export const callRunStep: CallFunction = (runner, time) => runner.call('runStep', time);

/**
 * The function to run next in the open step: the first in the model among those due earliest. Times that are over are
 * committed on the way. Undefined once nothing is left in the step.
 */
export function nextRunner(world: World): Runner | undefined {
  const { runners, store } = world;
  if (store.time >= 0) {
    for (let i = world.firstDue; i < runners.length; i++) {
      if (runners[i].memory.due === store.time) return runners[(world.firstDue = i)];
    }
  }
  world.firstDue = 0;
  let next = runners[0];
  for (let i = 1; i < runners.length; i++) if (runners[i].memory.due < next.memory.due) next = runners[i];
  const { due } = next.memory;
  if (store.time >= 0 && due > store.time) commit(world);
  return due <= world.clock.timeAfter(world.stepsDone + 1) ? next : undefined;
}

/** Runs a function at the time for which it is due, and schedules it again. */
export function runAndReschedule(world: World, runner: Runner, callFunction: CallFunction = callRunStep): void {
  const { memory, writers, creators } = runner;
  const time = memory.due;
  if (world.store.time < 0) {
    world.store.time = time;
    world.firstDue = 0;
    world.settleUnits();
  }
  for (let i = 0; i < writers.length; i++) if (writers[i].column!.pending === 'no') writers[i].column!.pending = 'some';
  if (memory.complete)
    for (let i = 0; i < creators.length; i++) if (!creators[i].declared.sparse) creators[i].column!.pending = 'all';
  // Reading the clock twice would double the cost of a lumped model's step. A prime stride misses no periodic function.
  if (world.stepsDone < TIMED_STRIDE || world.stepsDone % TIMED_STRIDE === 0) {
    const begun = performance.now();
    callFunction(runner, time);
    const weight = world.stepsDone < TIMED_STRIDE ? 1 : TIMED_STRIDE;
    world.timings.set(runner.id, (world.timings.get(runner.id) ?? 0) + weight * (performance.now() - begun));
  } else callFunction(runner, time);
  memory.ranAt = time;
  memory.due = runner.request ?? time + runner.period;
}

/** Runs what is left of the open step, and makes it whole. */
export function finishStep(world: World, callFunction?: CallFunction): void {
  for (let runner = nextRunner(world); runner; runner = nextRunner(world))
    runAndReschedule(world, runner, callFunction);
  world.closeStep(world.stepsDone + 1);
  if (world.stepsDone >= world.settings.keep) world.store.dropThrough(world.droppedAfter(world.stepsDone));
}

function commit(world: World): void {
  const { store, listeners } = world;
  const { columns, time } = store;
  for (let i = 0; i < columns.length; i++) {
    const column = columns[i];
    if (column.pending === 'no') continue;
    const written = column.countWritten();
    if (column.pending === 'all' && written < column.classInfo.units.length) checkComplete(world, column);
    column.commit(time, written);
  }
  store.time = -1;
  for (let i = 0; i < listeners.length; i++) listeners[i].passed?.(time);
}

function checkComplete(
  { landscape, store, clock, settledRank, runners }: World,
  { classInfo, now, info }: Column,
): void {
  const lacking = landscape
    .ordered(classInfo)
    .filter((unit) => readSlot(now, unit.index) === undefined && landscape.ranks[unit.serial] <= settledRank);
  if (lacking.length === 0) return;
  const { name, producer } = info;
  const { memory, creators } = runners.find(({ id }) => id === producer)!;
  const { key } = creators.find(({ column }) => column!.info === info)!.declared;
  const message = memory.complete
    ? `${producer} did not write ${name} of ${listOf(lacking)} at ${clock.label(store.time)}.\n` +
      `Call ${key}.set on every ${classInfo.name} at every step or, if gaps are meant, declare ${key}: { sparse: true }.`
    : `${producer} gave ${name} of ${listOf(lacking)} no initial value.\n` +
      `Set it on every ${classInfo.name} in initializeRun, or declare ${key}: { initial: … }.`;
  throw new SimulationError(
    'missing-value',
    message,
    { id: producer, store, stage: 'runStep', time: store.time },
    lacking[0],
  );
}
