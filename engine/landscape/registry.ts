import { getOrAdd } from '../arrays.js';
import { ThalwegError } from '../errors.js';
import type { Landscape } from './landscape.js';
import { Unit } from './unit.js';

/** The limit on the units that a simulation and its forks have ever had. Each takes a few hundred bytes. */
export const MAX_UNITS = 5_000_000;

/** The units that one class has ever had, by `index` and by id. */
export interface UnitClass {
  readonly name: string;
  readonly units: Unit[];
  readonly byId: Map<number, Unit>;
}

/**
 * Gives each class and id one permanent `Unit`, shared by a simulation and all its copies. So a unit that a function
 * holds in its state or its closure is still the same unit after a reset, in a replay or in a fork.
 */
export class Registry {
  /** Every unit, by `serial`. */
  readonly units: Unit[] = [];
  /** The landscape whose functions are running. Meanwhile, the methods of every unit read that landscape. */
  running: Landscape | undefined = undefined;
  private readonly classes = new Map<string, UnitClass>();

  constructor(readonly root: Landscape) {}

  unitClass(name: string): UnitClass {
    return getOrAdd(this.classes, name, () => ({ name, units: [], byId: new Map() }));
  }

  find(unitClass: string, id: number): Unit | undefined {
    return this.classes.get(unitClass)?.byId.get(id);
  }

  findOrAdd(unitClass: string, id: number): Unit {
    const classInfo = this.classes.get(unitClass) ?? this.unitClass(unitClass);
    let unit = classInfo.byId.get(id);
    if (!unit) {
      if (this.units.length >= MAX_UNITS)
        this.checkRoom(1, [], `${unitClass}#${id}`, 'Make the units larger, and fewer.');
      unit = new Unit(this.root, classInfo, id, classInfo.units.length, this.units.length);
      this.units.push(unit);
      classInfo.units.push(unit);
      classInfo.byId.set(id, unit);
    }
    return unit;
  }

  /** Throws if `wanted` units of some classes would exceed the limit. Units left by a reset or a fork can be reused. */
  checkRoom(wanted: number, classes: Iterable<string>, place: string, cure: string): void {
    let total = this.units.length + wanted;
    for (const name of new Set(classes)) total -= this.classes.get(name)?.units.length ?? 0;
    if (total <= MAX_UNITS) return;
    const cause = `the simulation would have ${total} units, and the limit is ${MAX_UNITS / 1e6} million.`;
    throw new ThalwegError('too-large', `${place}: ${cause} ${cure}`);
  }
}
