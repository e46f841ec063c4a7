import type { Registry } from '../../landscape/registry.js';
import type { World } from '../../run/world.js';
import type { DatastoreItem, ModelItem, Observer, OutputSet } from '../description.js';

/** What a dataset holds beyond what the simulation needs to run, kept for `saveDataset` and for the maps. */
export interface DatasetInfo {
  readonly dir: string;
  readonly datastore: readonly DatastoreItem[];
  readonly observers: readonly Observer[];
  readonly outputSets: readonly OutputSet[];
  /** The items that are disabled or repeated, and so not in the model, each with the id of the one that it follows. */
  readonly dormant: readonly { item: ModelItem; enabled: boolean; after: string | undefined }[];
}

// A simulation shares its registry with its forks, so they share this too.
const infos = new WeakMap<Registry, DatasetInfo>();

export const datasetInfoOf = ({ landscape }: Pick<World, 'landscape'>): DatasetInfo | undefined =>
  infos.get(landscape.registry);

export function setDatasetInfo({ landscape }: World, info: DatasetInfo): void {
  infos.set(landscape.registry, info);
}
