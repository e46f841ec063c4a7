import type { Registry } from '../../landscape/registry.js';
import type { World } from '../../run/world.js';
import type { DataItem, ModelItem, Observer, OutputSet } from '../description.js';

/** What a dataset holds beyond what the simulation needs to run, kept for `saveDataset` and for the maps. */
export interface Origin {
  readonly dir: string;
  readonly datastore: readonly DataItem[];
  readonly observers: readonly Observer[];
  readonly outputSets: readonly OutputSet[];
  /** The items that are not in the model, each with the id of the one that it follows. */
  readonly dormant: readonly { item: ModelItem; enabled: boolean; after: string | undefined }[];
}

// A simulation shares its registry with its forks, so they keep the origin too.
const origins = new WeakMap<Registry, Origin>();

export const originOf = ({ landscape }: World): Origin | undefined => origins.get(landscape.registry);

export function setOrigin({ landscape }: World, origin: Origin): void {
  origins.set(landscape.registry, origin);
}
