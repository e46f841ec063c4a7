// A simulation, its forks and its replays use the same state objects, in turn.
import { ThalwegError } from '../../errors.js';
import type { World } from '../world.js';
import type { Family } from './family.js';
import { recordMemory, restoreRecords } from './snapshots.js';

/** Has the world that holds the state objects record their contents, so that another may use them. Gives that world. */
export function parkStates(family: Family): World | undefined {
  const holder = family.holder?.deref();
  if (holder && !holder.history.past.parked) {
    const { history, runners, draft } = holder;
    const earlier = history.past.checkpoints.at(-1)?.memories;
    const all = [...new Set([...runners, ...(draft?.runners ?? [])])];
    try {
      history.setParked(all.map(({ memory }, i) => recordMemory(holder, memory, earlier?.[i]?.record)));
    } catch (thrown) {
      // A step that failed may have left anything in a state.
      if (!(thrown instanceof ThalwegError) || !(history.past.isMemoryAhead || draft?.failure)) throw thrown;
      history.noteHiddenState();
    }
  }
  family.holder = undefined;
  return holder;
}

/** Makes the state objects hold this world's contents. False if they did already. */
export function activateStates(world: World): boolean {
  const { family, history } = world;
  if (family.holder?.deref() === world && !history.past.parked) return false;
  parkStates(family);
  restoreRecords(world, history.past.parked ?? []);

  family.holder = new WeakRef(world);
  history.setParked(undefined);
  return true;
}
