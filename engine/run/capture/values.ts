import { getOrAdd } from '../../arrays.js';
import type { Value } from '../../values.js';
import type { Column, VariableInfo } from '../../variables/column.js';
import { emptySlots, readSlot, writeSlot, type Slots } from '../../variables/slots.js';
import type { Store } from '../../variables/store.js';
import { emptyColumn } from '../setup/columns.js';

/**
 * One variable as plain data: a row for each time, a slot for each `unit.index`. Rows from before the kept steps hold
 * the last values of units that have had none since.
 */
export interface VariableData {
  readonly info: VariableInfo;
  /** Seconds since the begin date. */
  readonly times: Float64Array;
  readonly width: number;
  /** NaN where a slot has no number. */
  readonly numbers: Float64Array;
  /** Any other values, a NaN that was written among them, by rising position in `numbers`. */
  readonly others: readonly (readonly [position: number, value: Value])[];
}

export function captureVariable({ droppedThrough }: Store, { info, classInfo, history }: Column): VariableData {
  const width = classInfo.units.length;
  const firstKept = history.rowFrom(droppedThrough + 1);
  const latest = history.latest(width, firstKept);
  const older = new Map<number, Slots>();
  for (let index = 0; index < width; index++) {
    const value = readSlot(latest, index);
    if (value !== undefined)
      writeSlot(
        getOrAdd(older, latest.times[index], () => emptySlots(width)),
        index,
        value,
      );
  }
  const times = new Float64Array(older.size + history.length - firstKept);
  const numbers = new Float64Array(times.length * width).fill(NaN);
  const others: [number, Value][] = [];
  let row = 0;
  const add = (time: number, slots: Slots, offset: number, size: number): void => {
    numbers.set(slots.numbers.subarray(offset, offset + size), row * width);
    for (let i = 0; slots.boxed && i < size; i++) {
      const value = slots.boxed[offset + i];
      if (value !== undefined && Number.isNaN(slots.numbers[offset + i])) others.push([row * width + i, value]);
    }
    times[row++] = time;
  };
  for (const [time, slots] of [...older].sort(([a], [b]) => a - b)) add(time, slots, 0, width);
  history.forEach(firstKept, history.length, (time, block, offset) => add(time, block, offset, block.width));
  return { info, times, width, numbers, others };
}

export function reviveVariable(store: Store, { info, times, width, numbers, others }: VariableData): Column {
  const column = emptyColumn(store, Object.freeze({ ...info }));
  let next = 0;
  times.forEach((time, row) => {
    const slots: Slots = { numbers: numbers.subarray(row * width, (row + 1) * width), boxed: undefined };
    for (; next < others.length && others[next][0] < (row + 1) * width; next++)
      (slots.boxed ??= [])[others[next][0] - row * width] = others[next][1];
    column.history.append(time, slots);
  });
  return column;
}
