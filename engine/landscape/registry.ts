import { getOrAdd } from '../arrays.js';
import type { Landscape } from './landscape.js';
import { Unit } from './unit.js';

/** The units that one class has ever had, by `index` and by id. */
export interface Kind {
  readonly name: string;
  readonly units: Unit[];
  readonly byId: Map<number, Unit>;
}

/**
 * Gives each class and id one `Unit` for good, shared by a simulation and all its copies. So a unit that a function
 * holds in its state or its closure is still the same unit after a reset, in a replay or in a fork.
 */
export class Registry {
  /** Every unit, by `serial`. */
  readonly units: Unit[] = [];
  /** The landscape whose functions are running, to which every unit answers meanwhile. */
  running: Landscape | undefined = undefined;
  private readonly kinds = new Map<string, Kind>();

  constructor(readonly root: Landscape) {}

  kind(name: string): Kind {
    return getOrAdd(this.kinds, name, () => ({ name, units: [], byId: new Map() }));
  }

  find(unitClass: string, id: number): Unit | undefined {
    return this.kinds.get(unitClass)?.byId.get(id);
  }

  findOrAdd(unitClass: string, id: number): Unit {
    const kind = this.kinds.get(unitClass) ?? this.kind(unitClass);
    let unit = kind.byId.get(id);
    if (!unit) {
      unit = new Unit(this.root, kind, id, kind.units.length, this.units.length);
      this.units.push(unit);
      kind.units.push(unit);
      kind.byId.set(id, unit);
    }
    return unit;
  }
}
