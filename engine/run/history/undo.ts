import { undoEdits } from '../../landscape/edits.js';
import { restoreSetUpVariables } from '../outside/set-up-variables.js';
import type { Draft } from '../setup/draft.js';
import type { World } from '../world.js';

/** Takes back what the hooks of a draft did, to the landscape, the messages and the variables. */
export function undoDraft(world: World, { before }: Draft): void {
  const { store, history } = world;
  if (before.snapshot) history.setMemoryAhead(true);
  undoEdits(world.landscape, before.journalLength);
  world.messages.cutTo(before.messages);
  history.cutSetUps(before.setUps);
  store.columns = before.columns;
  store.truncate(world.clock.timeAfter(world.stepsDone), world.tick + 1);
}

/** Forgets a set-up that was not started, with all that its hooks did. */
export function dropDraft(world: World): void {
  const { draft } = world;
  if (!draft) return;
  // An interrupt may have come between its checkpoint and its end: then it has started after all.
  if (world.history.past.checkpoints.at(-1)?.setUpFor !== world.setUpFor || world.runners !== draft.runners) {
    undoDraft(world, draft);
    if (world.runners === draft.runners && !draft.before.snapshot) world.setRunners([], undefined);
  } else world.setLoaded();
  world.setDraft(undefined);
  if (world.stepsDone > 0) restoreSetUpVariables(world);
}

/**
 * Takes back all that functions did after so many steps, and with 0 their set-up too. Their memory follows when it is
 * next needed (see `restoreMemory`). An interrupt may cut this short, and calling it again then finishes the job.
 */
export function goBack(world: World, stepsDone: number): void {
  const { landscape, store, clock, messages, history } = world;
  const tick = stepsDone === 0 ? 0 : 2 * stepsDone + 1;
  dropDraft(world);
  for (const listener of world.listeners) listener.goingBack?.(clock.timeAfter(stepsDone));
  history.setMemoryAhead(true);
  world.reopenAt(stepsDone);
  undoEdits(landscape, landscape.journal.lengthAt(tick));
  messages.cutTo(messages.lengthAt(tick));
  world.breakpoints.forgetAfter(stepsDone);
  if (stepsDone === 0) {
    store.share({ columns: [], time: -1, droppedThrough: -1 });
    world.timings.clear();
    world.setLoaded();
    world.setRunners([], undefined);
    world.setFreelyScheduled(false);
  } else {
    store.truncate(clock.timeAfter(stepsDone), tick);
    store.reopen(world.droppedAfter(stepsDone));
  }
  history.forgetAfter(stepsDone);
  world.closeStep(stepsDone);
}
