// Saving the functions' memory, and giving it back.
import type { Recorded } from '../../code/recorded.js';
import { findSources } from '../../model/checks.js';
import type { Signature } from '../../model/signature.js';
import { NO_OUTSIDE, type OutsideRecord } from '../outside/record.js';
import { Runner, type Memory } from '../runner.js';
import { restoreState } from '../state/copy.js';
import { recordState, type StateRecord } from '../state/record.js';
import type { World } from '../world.js';
import type { SavedMemory, Snapshot } from './run-history.js';

/** A function's outside variables as they were when it was last set up. */
export function outsideOf({ draft, setUpFor }: World, signature: Signature): OutsideRecord {
  return setUpFor?.outside.get(signature) ?? draft?.definition.outside.get(signature) ?? NO_OUTSIDE;
}

export function recordMemory(world: World, { state, signature }: Memory, earlier?: Recorded): StateRecord {
  const record = recordState(state, signature.id, outsideOf(world, signature), earlier);
  if (record.hidden) world.history.noteHiddenState();
  return record;
}

/** `earlier` is a snapshot with which it may share whatever has not changed. */
export function takeSnapshot(world: World, earlier?: Snapshot): Snapshot {
  const memories = world.runners.map(({ memory }, i) => ({
    ...memory,
    record: recordMemory(world, memory, earlier?.memories[i]?.record),
  }));
  return { stepsDone: world.stepsDone, setUpFor: world.setUpFor!, memories };
}

/** A memory to run with, on the same state objects. */
export function runnableMemory(saved: SavedMemory): Memory {
  const { record, ...memory } = saved;
  return { ...memory, state: record.value };
}

/** Writes records back into their objects. Outside a replay, what the user has edited since stays as it is. */
export function restoreRecords({ family, settings }: World, records: readonly StateRecord[]): void {
  const { objects } = family.outside;
  for (const record of records)
    restoreState(record, settings.isReplay ? undefined : (object, recorded) => objects.withEdits(object, recorded));
}

/** Gives a world runners of its own, with the schedule and the state objects of a snapshot. It writes nothing into those. */
export function adoptRunners(world: World, { setUpFor, memories }: Snapshot): void {
  const sources = findSources(
    memories.map(({ signature }) => signature),
    world.clock.rule,
  );
  const runners = memories.map((memory) => new Runner(world, runnableMemory(memory)));
  for (const runner of runners) runner.bind(sources);
  world.setRunners(runners, setUpFor);
}

/** Puts the functions' memory back to a snapshot. */
export function restoreSnapshot(world: World, snapshot: Snapshot): void {
  restoreRecords(
    world,
    snapshot.memories.map(({ record }) => record),
  );
  adoptRunners(world, snapshot);
}
