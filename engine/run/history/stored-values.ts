import { firstDifference, type Disagreement } from '../../variables/difference.js';
import { Store } from '../../variables/store.js';
import type { World } from '../world.js';

/** The first value that a replica has computed since so many steps, and that is not the one which its world stores. */
export function differenceFromStored(world: World, replica: World, since: number): Disagreement | undefined {
  const { clock, landscape, settings } = world;
  const through = clock.timeAfter(replica.stepsDone);
  const tick = 2 * replica.stepsDone + 1;
  let { store } = world;
  if (store.journal.lengthAt(tick) < store.journal.length) {
    // Later steps have written over some of these values, which the replica cannot know.
    store = new Store(clock, landscape.copy(), settings.keep);
    store.share(world.store);
    store.journal = world.store.journal.copy();
    store.truncate(through, tick);
  }
  return firstDifference(store, replica.store, clock.timeAfter(since) + 1, through, true);
}

/** A difference as a message tells it. */
export function differenceText({ clock }: World, { info, unit, time }: Disagreement): string {
  return `${info.name} of ${unit} came out differently at ${clock.label(time)}`;
}
