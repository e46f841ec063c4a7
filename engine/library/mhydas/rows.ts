// MHYDAS works on rows: arrays with a number for each `unit.index`. Its loops then call no handle, and are small enough
// for V8 to compile within the first few steps, which decides the speed of a run of a few hundred.
import type { Unit } from '../../landscape/unit.js';

/** Pairs of cells: what is in `sources[i]` of one row goes to `targets[i]` of another. */
export interface Links {
  readonly sources: Int32Array;
  readonly targets: Int32Array;
}

/** `make`, worked out once for each list of units. The engine makes a new list whenever units or links change. */
export function perList<T>(make: (units: readonly Unit[]) => T): (units: readonly Unit[]) => T {
  const known = new WeakMap<readonly Unit[], T>();
  return (units) => {
    // `why` hands out a stand-in, whose value is the list itself.
    const list = units.valueOf() as readonly Unit[];
    let made = known.get(list);
    if (made === undefined) known.set(list, (made = make(list)));
    return made;
  };
}

/** The units' cells, in their order. */
export const cellsOf = perList((units) => new Int32Array(units.map((u) => u.index)));

/** How long a row must be. */
export const widthFor = perList((units) => units.reduce((most, u) => Math.max(most, u.index + 1), 0));

/** A row of zeros for each name. */
export function rowsFor<K extends string>(units: readonly Unit[], ...names: K[]): Record<K, Float64Array> {
  return Object.fromEntries(names.map((name) => [name, new Float64Array(widthFor(units))])) as Record<K, Float64Array>;
}

/** The links to each of the units, in their order, from its neighbours of one class. */
export function linksOf(units: readonly Unit[], end: 'from' | 'to', unitClass: string): Links {
  const sources: number[] = [];
  const targets: number[] = [];
  for (let i = 0; i < units.length; i++) {
    const neighbours = units[i][end];
    for (let j = 0; j < neighbours.length; j++) {
      if (neighbours[j].unitClass !== unitClass) continue;
      sources.push(neighbours[j].index);
      targets.push(units[i].index);
    }
  }
  return { sources: new Int32Array(sources), targets: new Int32Array(targets) };
}

export function isZero(row: Float64Array): boolean {
  for (let i = 0; i < row.length; i++) if (row[i] !== 0) return false;
  return true;
}

/**
 * For a part of the state that a loop reads. To V8 a literal has another class than the engine's copy of it, so the
 * first rewind, fork or `why` would throw away the compiled loops. This has the copy's class.
 */
export const likeCopy = <T extends object>(fields: T): T => Object.assign({}, fields);

/** Adds values along links. */
export function addAlong({ sources, targets }: Links, values: Float64Array, sums: Float64Array): void {
  for (let i = 0; i < sources.length; i++) sums[targets[i]] += values[sources[i]];
}

/** The list of units for which a row was last found to be enough. */
const served = new WeakMap<object, readonly Unit[]>();

/** Whether some unit lacks its number above 0 in a row, having been added by a function since the row was made. */
export function lacksCells(row: ArrayLike<number>, units: readonly Unit[]): boolean {
  if (served.get(row) === units) return false;
  for (let i = 0; i < units.length; i++) if (!(row[units[i].index] > 0)) return true;
  served.set(row, units);
  return false;
}
