import type { Unit } from '../landscape/unit.js';
import type { VariableInfo } from '../variables/column.js';
import { keyOf } from '../variables/store.js';
import type { Simulation } from './simulation.js';

/**
 * Visits each kept row of a variable with the numbers of some units of its class, NaN where a unit has none. The array
 * is used again for the next row.
 */
export function forEachRow(
  { world }: Simulation,
  { name, unitClass, type }: Pick<VariableInfo, 'name' | 'unitClass' | 'type'>,
  units: readonly Unit[],
  visit: (date: Date, values: Float64Array) => void,
): void {
  const { store, landscape, clock } = world;
  const { history, classInfo, now, pending } = store.column(landscape.unitClass(unitClass), keyOf(name, type));
  const values = new Float64Array(units.length);
  const indexes = Int32Array.from(units, (unit) =>
    unit.classInfo === classInfo ? unit.index : classInfo.units.length,
  );
  const row = (time: number, numbers: Float64Array, offset: number, width: number): void => {
    for (let i = 0; i < indexes.length; i++) values[i] = indexes[i] < width ? numbers[offset + indexes[i]] : NaN;
    visit(clock.dateOf(time), values);
  };
  history.forEach(history.rowFrom(store.droppedThrough + 1), history.length, (time, block, at) =>
    row(time, block.numbers, at, block.width),
  );
  if (world.stepOpen && pending !== 'no') row(store.time, now.numbers, 0, now.numbers.length);
}

/** The measure in which the model's functions take an attribute to be; empty if none says. */
export function attributeMeasure({ world }: Simulation, unitClass: string, name: string): string {
  const declared = world.model.items.flatMap(({ signature }) => signature?.declared ?? []);
  return (
    declared.find(
      (each) => each.role === 'attributes' && each.unitClass === unitClass && each.name === name && each.measure,
    )?.measure ?? ''
  );
}
