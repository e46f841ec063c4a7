import { undoEdits } from '../../landscape/edits.js';
import { World, type Settings } from '../world.js';
import { activateStates } from './shared-states.js';
import { adoptRunners, takeSnapshot } from './snapshots.js';
import { goBack } from './undo.js';

/**
 * A world that stands where this one does and shares its past. Files and observers do not follow it. Where its memory
 * cannot simply be recorded, it is restored when it is first needed.
 */
export function forkOf(world: World, changes: Partial<Settings> = {}): World {
  const { landscape, store, draft, stepsDone, stepOpen } = world;
  activateStates(world);
  const hasMemory = world.setUpFor !== undefined;
  const isCurrent = hasMemory && !draft && !world.history.past.isMemoryAhead;
  const snapshot = isCurrent ? takeSnapshot(world, world.history.past.checkpoints.at(-1)) : undefined;

  const fork = new World({ ...world.settings, ...changes, writesLogs: false }, landscape.copy(), world.family, world);
  const { history } = fork;
  fork.landscape.journal = landscape.journal.copy();
  fork.store.share(draft ? { ...store, columns: draft.before.columns } : store);
  fork.store.journal = store.journal.copy();
  if (draft) {
    undoEdits(fork.landscape, draft.before.journalLength);
    fork.messages.cutTo(draft.before.messages);
  }
  if (stepsDone === 0 && !stepOpen) goBack(fork, 0);
  else if (snapshot && !history.past.hasHiddenState) {
    adoptRunners(fork, snapshot);
    history.setParked(snapshot.memories.map(({ record }) => record));
  } else if (stepOpen) goBack(fork, stepsDone);
  else history.setMemoryAhead(hasMemory);
  return fork;
}
