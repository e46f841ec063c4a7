// A whole set-up, and the rehearsal of one on a copy, by which a function's set-up hooks give a state and no effect.
import { readContents } from '../../code/contents.js';
import { messageOf, ThalwegError } from '../../errors.js';
import { undoEdits } from '../../landscape/edits.js';
import type { Model } from '../../model/model.js';
import { withWorld, silently } from '../activity.js';
import { playback } from '../history/playback.js';
import type { SavedMemory } from '../history/run-history.js';
import { recordMemory, restoreRecords, takeSnapshot } from '../history/snapshots.js';
import { differenceFromStored, differenceText } from '../history/stored-values.js';
import { recordOutside } from '../outside/record.js';
import { writeOutside } from '../outside/swap.js';
import { finishStep } from '../stepping.js';
import { World, type Definition } from '../world.js';
import { commitDraft } from './commit.js';
import { makeDraft, type Draft, type Rehearsal } from './draft.js';

export function draftOf(world: World, definition: Definition): Draft {
  return makeDraft(world, definition, () => rehearse(world, definition));
}

export function setUpNow(world: World, definition: Definition): void {
  commitDraft(world, draftOf(world, definition));
}

const memoriesOf = (world: World): Map<string, SavedMemory> =>
  new Map(takeSnapshot(world).memories.map((memory) => [memory.signature.id, memory]));

function rehearse(world: World, definition: Definition): Rehearsal {
  // Two states may hold the same outside object, which the rehearsal would set up again.
  const present = world.draft!.runners.map(({ memory }) => recordMemory(world, memory));
  return silently(() => {
    const copy = setUpCopy(world, definition);
    const fresh = memoriesOf(copy);
    const { freelyScheduled } = copy;
    const mustRebuild = [...world.loaded.values()].some(({ memory }) => memory.incomplete !== undefined);
    if (!mustRebuild) {
      restoreRecords(world, present);
      return { fresh, freelyScheduled };
    }
    const outside = copy.runners.map(({ memory }) => recordOutside(memory.signature, (object) => readContents(object)));
    const obstacle = runLoadedSteps(world, copy);
    const rebuilt = memoriesOf(copy);
    for (const record of outside) writeOutside(record, () => true);
    // The steps have changed the variables of its closures, so only a new set-up gives the state as it starts.
    return obstacle
      ? { fresh: memoriesOf(setUpCopy(world, definition)), freelyScheduled, obstacle }
      : { fresh, freelyScheduled, rebuilt };
  });
}

/** A copy of a world at step 0, set up as its run was. Where the model does not fit that any more, as it now stands. */
function setUpCopy(world: World, definition: Definition): World {
  const { model } = definition;
  const asSaved: Model = {
    ...model,
    items: model.items.flatMap((item) => {
      const stored = world.loaded.get(item.id);
      return stored ? { ...item, chosen: stored.memory.params } : world.loaded.size > 0 ? [] : item;
    }),
  };
  const attempt = (tried: Model, isAtStart: boolean): World => {
    const landscape = world.landscape.copy();
    landscape.journal = world.landscape.journal.copy();
    if (isAtStart) undoEdits(landscape, 0);
    const copy = new World({ ...world.settings, isReplay: true }, landscape, world.family);
    copy.setModel(tried);
    withWorld(copy, () => setUpNow(copy, { ...definition, model: tried }));
    return copy;
  };
  let failure: unknown;
  for (const [tried, isAtStart] of [
    [asSaved, true],
    [model, true],
    [model, false],
  ] as const) {
    try {
      return attempt(tried, isAtStart);
    } catch (thrown) {
      if (!(thrown instanceof ThalwegError)) throw thrown;
      failure ??= thrown;
    }
  }
  throw failure;
}

/** Takes a copy through the steps that a loaded simulation came with. Says why, if they do not give the stored values. */
function runLoadedSteps(world: World, copy: World): string | undefined {
  if (world.history.past.marks.some(({ kind }) => kind === 'edit')) return 'the model was changed during the run';
  try {
    const callFunction = playback(world, copy, () => false);
    withWorld(copy, () => {
      while (copy.stepsDone < world.stepsDone) {
        copy.openStep();
        finishStep(copy, callFunction);
      }
    });
  } catch (thrown) {
    if (!(thrown instanceof ThalwegError)) throw thrown;
    return messageOf(thrown).split('\n').join(' ').replace(/\.$/, '');
  }
  // The other functions take their stored memory, so only what these read and write has to agree.
  const rebuilt = copy.runners.filter(({ id }) => world.loaded.get(id)?.memory.incomplete !== undefined);
  const used = new Set(rebuilt.flatMap(({ variables }) => variables.map(({ column }) => column)));
  copy.store.columns = copy.store.columns.filter((column) => used.has(column));
  const difference = differenceFromStored(world, copy, 0);
  return difference && differenceText(world, difference);
}
