import { findSources } from '../../model/checks.js';
import { firstDifference } from '../../variables/difference.js';
import { writeCell } from '../../variables/cells.js';
import { keyOf } from '../../variables/store.js';
import { during, silently } from '../activity.js';
import { checkpointFor } from './checkpoints.js';
import { copyMemory, Runner, type Memory } from '../runner.js';
import { finishStep, takeTurn, type Turn } from '../stepping.js';
import { World, type Snapshot } from '../world.js';

/** Brings the functions' memory back to the last whole step, after steps were taken back. */
export function restoreMemory(world: World): void {
  if (!world.memoryIsAhead) return;
  const { stepsDone, recent, clock, store } = world;
  const checkpoint = checkpointFor(world, stepsDone);
  // With `keep`, the buffer must again reach as far back as it did at that step.
  const starved = store.droppedThrough > world.droppedAfter(stepsDone);
  const saved = [checkpoint, recent].find((each) => each?.stepsDone === stepsDone);
  if (starved || (!saved && (world.freelyScheduled || checkpoint.memories.some(({ state }) => state !== undefined)))) {
    const replica = replay(world, stepsDone);
    warnIfUnfaithful(world, replica, clock.timeAfter(checkpoint.stepsDone));
    if (starved) {
      const { journal } = store;
      store.share(replica.store);
      store.journal = journal;
    }
    adopt(world, { ...checkpoint, memories: replica.runners.map(({ memory }) => memory) }, (memory) => memory);
  } else {
    adopt(world, saved ?? checkpoint);
    for (const runner of world.runners) skipTo(runner, clock.timeAfter(stepsDone));
  }
  world.memoryIsAhead = false;
}

/** A silent copy of a world as it stood after so many steps, made by running again from the checkpoint before. */
export function replay(world: World, stepsDone: number): World {
  const checkpoint = checkpointFor(world, stepsDone);
  const replica = new World(world.settings, checkpoint.landscape.copy());
  replica.original = world;
  replica.stepsDone = checkpoint.stepsDone;
  replica.settledRank = replica.landscape.lastRank;
  replica.store.share(checkpoint.store);
  adopt(replica, checkpoint);
  const turn = playback(world, replica);
  silently(() =>
    during(replica, () => {
      while (replica.stepsDone < stepsDone) {
        replica.stepOpen = true;
        finishStep(replica, turn);
      }
    }),
  );
  return replica;
}

/**
 * A function with no memory and no other effect need not run again where its values are still stored. That is quicker,
 * and exact even if it calls `Math.random`.
 */
export function playback({ landscape, store, freelyScheduled }: World, replica: World): Turn {
  const updated = replica.runners.flatMap(({ writers }) =>
    writers.filter(({ declared }) => declared.role === 'updates'),
  );
  const scripts = new Map(
    replica.runners.map((runner) => {
      const pairs = runner.writers.map(
        ({ column }) => [column!, store.byKey(column!.classInfo, keyOf(column!.info.name, column!.info.type))] as const,
      );
      const plain =
        runner.memory.state === undefined &&
        !freelyScheduled &&
        store.journal.length === 0 &&
        !landscape.journal.some(({ functionId, tick }) => functionId === runner.id && tick % 2 === 1) &&
        pairs.every(
          ([own, stored]) => own.info.measure === stored?.info.measure && !updated.some(({ column }) => column === own),
        );
      return [runner, plain ? pairs : undefined];
    }),
  );
  return (runner, time) => {
    const script = scripts.get(runner);
    if (!script || time <= store.droppedThrough) return takeTurn(runner, time);
    runner.request = undefined;
    for (const [own, stored] of script) {
      const row = stored!.history.rowAt(time);
      own.fit();
      if (row === undefined) continue;
      stored!.history.forEach(row, row + 1, (_, { numbers, boxed, width }, at) => {
        own.now.numbers.set(numbers.subarray(at, at + width));
        for (let i = 0; boxed && i < width; i++) if (boxed[at + i] !== undefined) writeCell(own.now, i, boxed[at + i]);
      });
    }
  };
}

/** Gives a world runners of its own with the memory of a snapshot. */
export function adopt(
  world: World,
  { basis, memories }: Snapshot,
  copy: (memory: Memory) => Memory = copyMemory,
): void {
  const sources = findSources(
    memories.map(({ signature }) => signature),
    world.clock.rule,
  );
  const runners = memories.map((memory) => new Runner(world, copy(memory)));
  for (const runner of runners) runner.bind(sources);
  world.runners = runners;
  world.basis = basis;
}

function skipTo({ memory, period }: Runner, time: number): void {
  if (memory.due > time) return;
  memory.ranAt = time - ((time - memory.due) % period);
  memory.due = memory.ranAt + period;
}

function warnIfUnfaithful(world: World, replica: World, after: number): void {
  const { clock, store } = world;
  const difference = firstDifference(store, replica.store, after + 1, clock.timeAfter(world.stepsDone), true);
  if (!difference) return;
  const { time, unit, info } = difference;
  const text =
    `Its state was restored by running some steps again, but ${info.name} of ${unit} then came out differently at ` +
    `${clock.label(time)}, so the state may be wrong. A function keeps something outside \`state\`, or calls Math.random. ` +
    'Use state and random() from the first argument, then call sim.reset().';
  const when = { step: world.latestStep!, date: clock.dateOf(world.latestStep! * clock.deltaT) };
  world.messages.add({ level: 'warning', text, functionId: info.producer, stage: 'runStep', ...when }, world.tick);
}
