import { OutsideWatcher } from '../outside/watcher.js';
import type { World } from '../world.js';

/** What a simulation shares with its forks and replays. */
export class Family {
  readonly outside = new OutsideWatcher();
  /**
   * Forks share the objects of their functions' states, and take turns in them. This is the world whose contents they
   * hold now; each other one has its own in a record (see `activateStates`).
   */
  holder: WeakRef<World> | undefined = undefined;
  /** The simulation that the others were forked from. */
  root: WeakRef<World> | undefined = undefined;
}
