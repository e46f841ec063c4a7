// The calls that look at a run from aside. None of them changes it.
import { ThalwegError } from '../../errors.js';
import { itemOf } from '../../model/model.js';
import { withWorld, ensureIdle, withWorldReadOnly } from '../activity.js';
import { report } from '../report.js';
import { start } from '../start.js';
import { copyState } from '../state/copy.js';
import { warn } from '../warnings.js';
import type { World } from '../world.js';
import { forkOf } from './fork.js';
import { findOutsideMemory } from './outside-memory.js';
import { restoreMemory, valueMismatch } from './recover.js';
import { replay } from './replay.js';
import { recordMemory } from './snapshots.js';

/** Looks at a world for a user's call, and shows the warnings that this gives. */
export function readOnlyCall<T>(world: World, call: string, work: () => T): T {
  ensureIdle(world, call);
  const known = world.messages.list.length;
  try {
    return withWorldReadOnly(world, work);
  } finally {
    if (world.messages.list.length > known) report(world);
  }
}

/** A fork that is ready to run, with a warning if it may not go on as its parent would. */
export function fork(world: World): World {
  const child = readOnlyCall(world, 'fork', () => {
    const doubt = findOutsideMemory(world, 'fork');
    if (doubt) warn(doubt.code, world, doubt.functionId, doubt.text);
    return forkOf(world);
  });
  child.messages.reported = Math.min(world.messages.reported, child.messages.list.length);
  if (child.history.past.isMemoryAhead) readOnlyCall(child, 'fork', () => restoreMemory(child));
  return child;
}

/** A copy of what a function holds in its state. */
export function stateOf(world: World, id: string): unknown {
  itemOf(world.model, id);
  if (world.loaded.has(id) && !world.landscape.registry.running) {
    const started = readOnlyCall(world, 'stateOf', () => forkOf(world));
    readOnlyCall(started, 'stateOf', () => withWorld(started, () => start(started)));
    return stateOf(started, id);
  }
  if (world.landscape.registry.running) return copyOf(world, id, false);
  return readOnlyCall(world, 'stateOf', () => {
    if (!world.draft) restoreMemory(world);
    return copyOf(world, id, !world.stepOpen && !hasFinalHook(world, id));
  });
}

const hasFinalHook = ({ finalized, runners }: World, id: string): boolean =>
  finalized && runners.some((runner) => runner.id === id && runner.memory.signature.hooks.finalizeRun);

function copyOf(world: World, id: string, mayReplay: boolean): unknown {
  const memory = world.runners.find((runner) => runner.id === id)?.memory;
  if (!memory) throw new ThalwegError('no-value', `${id} has no state yet. Call sim.step() first.`);
  // The hooks of a draft may have changed the state, and they do not count yet.
  const saved = world.draft?.before.snapshot?.memories.find(({ signature }) => signature.id === id);
  const record = saved?.record ?? recordMemory(world, memory);
  if (!record.hidden || !mayReplay) return copyState(record);
  // A copy's closures would still be the run's own, so that calling one would change the run.
  try {
    return replay(world, { from: world.stepsDone, isReadOnly: true }, (run) => {
      const { runners } = run.runTo(world.stepsDone);
      return run.changedSince.length > 0 || valueMismatch(world, run)
        ? copyState(record)
        : runners.find((runner) => runner.id === id)!.memory.state;
    });
  } catch (thrown) {
    if (!(thrown instanceof ThalwegError)) throw thrown;
    return copyState(record);
  }
}
