import { signaturesOf } from './activity.js';
import { warnIfLeftChanged } from './history/outside-memory.js';
import { restoreMemory } from './history/recover.js';
import { dropDraft, goBack } from './history/undo.js';
import { presentDefinition } from './setup/changes.js';
import { commitDraft } from './setup/commit.js';
import { isError, type Draft } from './setup/draft.js';
import { draftOf } from './setup/set-up.js';
import type { World } from './world.js';

/** Takes the model through its stages up to `checkConsistency`, without committing to it. */
export function prepare(world: World): Draft {
  const { draft } = world;
  if (draft && world.isDefinedBy(draft.definition) && !draft.diagnostics.some(isError)) return draft;
  dropDraft(world);
  if (world.stepOpen || world.stepsDone === 0) goBack(world, world.stepsDone);
  restoreMemory(world);
  return draftOf(world, presentDefinition(world));
}

/** Makes the world ready to step: sets up whatever the user has changed, or throws and leaves the run as it was. */
export function start(world: World): void {
  const { outside } = world.family;
  if (world.history.past.wasStepTakenBack) {
    restoreMemory(world);
    warnIfLeftChanged(world);
    world.history.setStepTakenBack(false);
  }
  if (world.draft || !world.isDefinedBy(world.setUpFor)) {
    if (outside.switchTo('step') === 'step') outside.handOver(() => signaturesOf(world), 'setUp');
    outside.switchTo('setUp');
    commitDraft(world, prepare(world));
    if (world.stepsDone === 0) for (const listener of world.listeners) listener.started?.();
  } else restoreMemory(world);
  outside.switchTo('step');
}
