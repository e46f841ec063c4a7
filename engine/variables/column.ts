import { widenedNumbers } from '../arrays.js';
import type { UnitClass } from '../landscape/registry.js';
import type { Value, ValueType } from '../values.js';
import { clearRow, emptySlots, isFull, readSlot, writeSlot, type Slots } from './slots.js';
import type { History } from './history.js';

/** A variable of one unit class. */
export interface VariableInfo {
  /** Its name. */
  readonly name: string;
  /** The class whose units have it. */
  readonly unitClass: string;
  /** The physical measure of its values; empty if none was declared. */
  readonly measure: string;
  /** What it holds. */
  readonly type: ValueType;
  /** What it means; empty if nothing was said. */
  readonly description: string;
  /** The id of the function that makes it. */
  readonly producer: string;
}

/**
 * One variable on all the units of a class, by their `index`. Functions work on two flat rows, `now` and `last`;
 * a row joins the history only once every function due at that time has run.
 */
export class Column {
  /** What has been written at the present time. */
  now: Slots = emptySlots(0);
  /** The newest value of each unit before the present time. It is empty until it is first loaded from the history. */
  last: Slots = emptySlots(0);
  /** At the present time: `'no'` if no writer has run, `'some'` if gaps are allowed, `'all'` if every unit needs a value. */
  pending: 'no' | 'some' | 'all' = 'no';

  constructor(
    readonly info: VariableInfo,
    readonly classInfo: UnitClass,
    readonly history: History,
  ) {}

  /** Makes room for the units added since the last call; true if there were any. */
  resize(): boolean {
    const width = this.classInfo.units.length;
    if (this.last.numbers.length === width) return false;
    if (this.now.numbers.length < width) this.now = widened(this.now, width);
    const { numbers, boxed } = this.last.numbers.length > 0 ? widened(this.last, width) : this.history.latest(width);
    this.last = { numbers, boxed, finite: false };
    return true;
  }

  /** How many units have a value at the present time. */
  countWritten(): number {
    const { numbers, boxed } = this.now;
    if (isFull(this.now)) return numbers.length;
    let written = 0;
    for (let i = 0; i < numbers.length; i++) if (!Number.isNaN(numbers[i]) || boxed?.[i] !== undefined) written++;
    return written;
  }

  /** Moves the present row, of which `written` slots are filled, into the history. */
  commit(time: number, written: number): void {
    this.pending = 'no';
    if (written === 0) return;
    this.resize();
    const { now, last } = this;
    this.history.append(time, now);
    if (written === now.numbers.length) {
      this.last = now;
      this.now = last;
    } else {
      for (let i = 0; i < now.numbers.length; i++) {
        const value = readSlot(now, i);
        if (value !== undefined) writeSlot(last, i, value);
      }
    }
    this.clearNow();
  }

  clearNow(): void {
    clearRow(this.now);
  }

  /** Changes a stored value; undefined removes it. */
  overwrite(time: number, index: number, value: Value | undefined): void {
    this.history.overwrite(time, index, value);
    if (index < this.last.numbers.length) writeSlot(this.last, index, this.history.latestOf(index)?.value);
  }

  /** Removes everything after a time. */
  truncate(time: number): void {
    this.history.truncate(time);
    this.pending = 'no';
    this.now = emptySlots(0);
    this.last = emptySlots(0);
  }

  /** A column that shares this one's past. `withNow` also copies the present row. */
  fork(withNow: boolean): Column {
    const fork = new Column(this.info, this.classInfo, this.history.fork());
    if (withNow) {
      fork.now = { numbers: this.now.numbers.slice(), boxed: this.now.boxed?.slice(), finite: false };
      fork.pending = this.pending;
    }
    return fork;
  }
}

function widened({ numbers, boxed }: Slots, width: number): Slots {
  return { numbers: widenedNumbers(numbers, width, NaN), boxed, finite: false };
}
