import { writeSlot } from '../../variables/slots.js';
import { keyOf } from '../../variables/store.js';
import type { Runner } from '../runner.js';
import { callRunStep, type CallFunction } from '../stepping.js';
import type { World } from '../world.js';

/**
 * How a replay calls each function. A function with no memory and no other effect need not run again where its values are still
 * stored, unless it `mustRun`. That is quicker, and exact even if it calls `Math.random`.
 */
export function playback(
  world: World,
  replica: World,
  mustRun: (runner: Runner) => boolean,
  run = callRunStep,
): CallFunction {
  const { landscape, store, freelyScheduled } = world;
  const updated = new Set(
    replica.runners.flatMap(({ writers }) =>
      writers.filter(({ declared }) => declared.role === 'updates').map(({ column }) => column),
    ),
  );
  // The edits that a loaded simulation came with have no author.
  const editors = new Set<string>();
  landscape.journal.some(({ functionId, tick }) => {
    if (tick % 2 === 1 || !functionId) editors.add(functionId);
    return false;
  });
  const isAuthorKnown = !editors.has('') || replica.stepsDone >= world.history.past.loadedAt;
  const scripts = new Map(
    replica.runners.map((runner) => {
      const pairs = runner.writers.map(
        ({ column }) => [column!, store.byKey(column!.classInfo, keyOf(column!.info.name, column!.info.type))] as const,
      );
      const isPlain =
        runner.memory.state === undefined &&
        !freelyScheduled &&
        store.journal.length === 0 &&
        isAuthorKnown &&
        !editors.has(runner.id) &&
        !mustRun(runner) &&
        pairs.every(([own, stored]) => own.info.measure === stored?.info.measure && !updated.has(own));
      return [runner, isPlain ? pairs : undefined];
    }),
  );
  return (runner, time) => {
    const script = scripts.get(runner);
    if (!script || time <= store.droppedThrough) return run(runner, time);
    runner.request = undefined;
    for (const [own, stored] of script) {
      const row = stored!.history.rowAt(time);
      own.resize();
      if (row === undefined) continue;
      stored!.history.forEach(row, row + 1, (_, { numbers, boxed, width }, at) => {
        own.now.numbers.set(numbers.subarray(at, at + width));
        for (let i = 0; boxed && i < width; i++) if (boxed[at + i] !== undefined) writeSlot(own.now, i, boxed[at + i]);
      });
    }
  };
}
