import { undoEdits } from '../../landscape/edits.js';
import type { World } from '../world.js';

/** Forgets a set-up that was not started, with all that its hooks did. */
export function dropDraft(world: World): void {
  const { draft, store } = world;
  if (!draft) return;
  // An interrupt may have come between its checkpoint and its end: then it has started after all.
  if (world.checkpoints.at(-1)?.basis !== world.basis || world.runners !== draft.runners) {
    undoEdits(world.landscape, draft.before.edits);
    world.messages.cutTo(draft.before.messages);
    store.columns = draft.before.columns;
    store.truncate(world.clock.timeAfter(world.stepsDone), world.tick + 1);
  }
  world.draft = undefined;
}

/**
 * Takes back all that functions did after so many steps, and with 0 their set-up too. Their memory follows when it is
 * next needed (see `restoreMemory`). An interrupt may cut this short, and calling it again then finishes the job.
 */
export function goBack(world: World, stepsDone: number): void {
  const { landscape, store, clock, messages } = world;
  const tick = stepsDone === 0 ? 0 : 2 * stepsDone + 1;
  dropDraft(world);
  for (const listener of world.listeners) listener.goingBack?.(clock.timeAfter(stepsDone));
  world.stepOpen = world.memoryIsAhead = true;
  world.stepsDone = stepsDone;
  world.finalized = false;
  undoEdits(landscape, landscape.journal.lengthAt(tick));
  messages.cutTo(messages.lengthAt(tick));
  world.marks = world.marks.filter((mark) => mark.stepsDone <= stepsDone);
  for (const watch of world.watches) if (watch.trueSince! > stepsDone) watch.trueSince = undefined;
  if (stepsDone === 0) {
    world.earliest = world.revivedAt = 0;
    world.resumable = new Map();
    world.timings.clear();
    store.share({ columns: [], time: -1, droppedThrough: -1 });
    world.runners = [];
    world.checkpoints = [];
    world.basis = world.recent = undefined;
    world.memoryIsAhead = world.freelyScheduled = false;
  } else {
    store.truncate(clock.timeAfter(stepsDone), tick);
    world.checkpoints = world.checkpoints.filter((checkpoint) => checkpoint.stepsDone <= stepsDone);
    if (world.recent && world.recent.stepsDone > stepsDone) world.recent = undefined;
  }
  world.stepOpen = false;
}
