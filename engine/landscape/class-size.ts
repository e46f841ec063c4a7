import type { Landscape } from './landscape.js';
import { OUTGOING, INCOMING } from './links.js';
import type { UnitClass } from './registry.js';
import type { Unit } from './unit.js';

/**
 * The size of a class in one landscape. `classInfo.units` does not tell it, since that list also holds the units of
 * other forks, and those that a reset or a rewind took back.
 */
export interface ClassSize {
  /** How many units are there now. */
  readonly count: number;
  /** The highest `index` that this landscape has used, plus one. Deleted units count, and so do those that a link waits for. */
  readonly rowLength: number;
  /** Whether an index below `rowLength` belongs to a unit that this landscape has never had. */
  readonly hasGap: boolean;
}

/** Works out the size by going through the whole class. */
export function measureClass(landscape: Landscape, { units }: UnitClass): ClassSize {
  let [count, used, rowLength] = [0, 0, 0];
  for (const unit of units) {
    const rank = landscape.ranks[unit.serial];
    if (rank > 0) count++;
    if (!rank && !isAwaited(landscape, unit)) continue;
    used++;
    rowLength = unit.index + 1;
  }
  return { count, rowLength, hasGap: used < rowLength };
}

function isAwaited({ links, looseLinks }: Landscape, { serial }: Unit): boolean {
  return (['flow', 'family'] as const).some(
    (relation) =>
      looseLinks[relation].size > 0 &&
      ([OUTGOING, INCOMING] as const).some((direction) =>
        links[relation].of(serial, direction, 0).some((link) => looseLinks[relation].has(link)),
      ),
  );
}
