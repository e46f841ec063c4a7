import { ThalwegError } from '../errors.js';
import { describe } from '../message-text.js';
import { toDot } from './dot.js';
import { addUnit, deleteUnit, setSystem, type UnitOptions } from './edits.js';
import type { Landscape } from './landscape.js';
import { buildUnitsMatrix } from './matrix.js';
import { outlets } from './reach.js';
import { systemOf, type Coordinates } from './shapes.js';
import type { Unit } from './unit.js';

/** The calls that look up and change units. A simulation has them, and a function finds them under `landscape`. */
export class LandscapeEditor {
  readonly #home: Landscape;

  /** @internal */
  constructor(home: Landscape) {
    this.#home = home;
  }

  /** Adds a unit, and its class if that is new: `addUnit('SU', 1, { attributes: { area: 20_000 } })`. */
  addUnit(unitClass: string, id: number, options?: UnitOptions): Unit {
    return addUnit(this.#landscape, unitClass, id, options);
  }

  /** Removes a unit with its links, attributes, events and values. Its neighbours are not linked to each other. */
  deleteUnit(unit: Unit): void {
    deleteUnit(this.#landscape, unit);
  }

  /** Adds a grid of units, numbered from 1 row by row, each linked both ways with its four neighbours. */
  buildUnitsMatrix(unitClass: string, cols: number, rows: number): Unit[] {
    return buildUnitsMatrix(this.#landscape, unitClass, cols, rows);
  }

  /** The unit of a class and id. Like an index past the end of a list, it gives undefined if there is none. */
  unit(unitClass: string, id: number): Unit {
    return this.#landscape.find(unitClass, id)!;
  }

  /** Whether there is a unit of this class and id. */
  hasUnit(unitClass: string, id: number): boolean {
    return this.#landscape.find(unitClass, id) !== undefined;
  }

  /** The units of a class, or all of them, in process order. */
  units(unitClass?: string): Unit[] {
    const landscape = this.#landscape;
    const classInfo = unitClass === undefined ? undefined : landscape.unitClass(unitClass);
    return landscape.ordered(classInfo).map((unit) => landscape.localUnit(unit));
  }

  /** How many units a class has (0 for an unknown one), or the whole landscape. */
  unitCount(unitClass?: string): number {
    const landscape = this.#landscape;
    const classes = unitClass === undefined ? [...landscape.classes] : [landscape.registry.unitClass(unitClass)];
    return classes.reduce((sum, classInfo) => sum + landscape.sizeOf(classInfo).count, 0);
  }

  /** The names of the unit classes, oldest first. */
  get unitClasses(): string[] {
    return this.#landscape.classNames;
  }

  /** The units that flow into no other; or, of a class, those that flow into no other of that class. */
  outlets(unitClass?: string): Unit[] {
    return outlets(this.#landscape, unitClass);
  }

  /** What the numbers of `unit.geometry` are. For shapes that you typed it is a guess, which you can correct. */
  get coordinates(): Coordinates | undefined {
    return (systemOf(this.#landscape) ?? this.#landscape.system)?.kind;
  }

  set coordinates(kind: Coordinates | undefined) {
    const landscape = this.#landscape;
    if (kind !== 'degrees' && kind !== 'metres') {
      throw new ThalwegError('bad-option', `sim.coordinates is 'degrees' or 'metres', not ${describe(kind)}.`);
    }
    if (kind === landscape.system?.kind) return;
    if (landscape.system?.definition || landscape.grids.length > 0) {
      const cure = 'If that is wrong, load it into a new simulation with the option projection.';
      throw new ThalwegError('bad-option', `The coordinates are ${this.coordinates}, as a file has set them. ${cure}`);
    }
    setSystem(landscape, { kind });
  }

  /** The unit graph in Graphviz's DOT language. */
  toDot(): string {
    return toDot(this.#landscape);
  }

  get #landscape(): Landscape {
    return this.#home.registry.running ?? this.#home;
  }
}
