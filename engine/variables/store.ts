import { getOrAdd } from '../arrays.js';
import { ThalwegError } from '../errors.js';
import { Journal } from '../journal.js';
import type { Landscape, Results } from '../landscape/landscape.js';
import type { UnitClass } from '../landscape/registry.js';
import type { Unit } from '../landscape/unit.js';
import { count, suggest } from '../message-text.js';
import type { Clock, When } from '../time/clock.js';
import { copyValue, type Series, type Value, type ValueType } from '../values.js';
import { readSlot } from './slots.js';
import type { Column } from './column.js';
import { announceSeries } from './series-listener.js';

/** A value with the time at which it was written. */
export interface TimedValue {
  readonly time: number;
  readonly value: Value;
}

/** Receives each read and write while `why` explains a value. `measure` is the one that the reader asked for. */
export interface VariableTracer {
  /** The unit whose value is being explained. */
  readonly subject: Unit;
  /** Runs `work` without tracing its reads and writes. */
  untraced(work: () => void): void;
  /** Traces one read in place of the reading of a whole row. */
  readInRow(read: () => void): void;
  read(column: Column, unit: Unit, found: TimedValue, measure?: string): void;
  wrote(column: Column, unit: Unit, written: TimedValue): void;
}

/** Which stored value a function has overwritten. */
interface Overwrite {
  readonly slot: { readonly classInfo: UnitClass; readonly key: string; readonly index: number; readonly time: number };
}

/** Scalars and vectors have separate name spaces, as in OpenFLUID 1.6: a vector `depth` is known as `depth[]`. */
export function keyOf(name: string, type: ValueType | undefined): string {
  return type === 'vector' ? `${name}[]` : name;
}

type ColumnIndex = Map<UnitClass, Map<string, Column>>;

const indexes = new WeakMap<readonly Column[], ColumnIndex>();

/** A list of columns by class and key, worked out once for each list. */
function indexOf(columns: readonly Column[]): ColumnIndex {
  let index = indexes.get(columns);
  if (index) return index;
  index = new Map();
  for (const column of columns)
    getOrAdd(index, column.classInfo, () => new Map()).set(keyOf(column.info.name, column.info.type), column);
  indexes.set(columns, index);
  return index;
}

/** All the variables of a simulation, and reading them by name. */
export class Store implements Results {
  /** The list is replaced, never changed in place, since `byKey` keeps an index of it. */
  columns: Column[] = [];
  /** The time of the rows being written; -1 between times. */
  time = -1;
  /** Values up to this time can no longer be read. Those of `keep` more steps stay in memory, for `reopen`. */
  droppedThrough = -1;
  journal = new Journal<Store, Overwrite>();
  tracer: VariableTracer | undefined = undefined;

  constructor(
    readonly clock: Clock,
    readonly landscape: Landscape,
    readonly keep: number,
  ) {
    landscape.results = this;
  }

  byKey(classInfo: UnitClass, key: string): Column | undefined {
    return indexOf(this.columns).get(classInfo)?.get(key);
  }

  /** The variables of one class, oldest first. */
  columnsOf(classInfo: UnitClass): Column[] {
    return [...(indexOf(this.columns).get(classInfo)?.values() ?? [])];
  }

  /** The variable that a user means by a name: the scalar if there is one, else the vector. */
  find(classInfo: UnitClass, name: string): Column | undefined {
    return this.byKey(classInfo, name) ?? this.byKey(classInfo, `${name}[]`);
  }

  /** Like `find`, with an error if there is none. */
  column(classInfo: UnitClass, name: string): Column {
    const column = this.find(classInfo, name);
    if (column) return column;
    const elsewhere = this.columns.find(({ info }) => info.name === name);
    const names = this.columnsOf(classInfo).map(({ info }) => info.name);
    const hint = elsewhere
      ? `It is a variable of ${elsewhere.classInfo.name}.`
      : this.columns.length === 0
        ? 'Variables come with the first step: register a function that produces it, then call sim.step().'
        : suggest(name, names);
    throw new ThalwegError('unknown-variable', `${classInfo.name} has no variable '${name}'. ${hint}`);
  }

  /** The stored value at exactly a time, not copied. */
  at(column: Column, index: number, time: number): Value | undefined {
    if (time === this.time) return readSlot(column.now, index);
    return time <= this.droppedThrough ? undefined : column.history.valueAt(time, index);
  }

  /** The newest value, not copied. */
  latest(column: Column, index: number): TimedValue | undefined {
    const value = readSlot(column.now, index);
    return value === undefined ? column.history.latestOf(index) : { time: this.time, value };
  }

  /** The kept values from one time to another, both included, not copied. */
  between(column: Column, index: number, from: number, to: number): TimedValue[] {
    const { history } = column;
    const found: TimedValue[] = [];
    history.forEach(
      history.rowFrom(Math.max(from, this.droppedThrough + 1)),
      history.rowFrom(to + 1),
      (time, block, at) => {
        const value = index < block.width ? readSlot(block, at + index) : undefined;
        if (value !== undefined) found.push({ time, value });
      },
    );
    const value = from <= this.time && this.time <= to ? readSlot(column.now, index) : undefined;
    return value === undefined ? found : [...found, { time: this.time, value }];
  }

  /** Why a unit has no value at a time, and what to do about it. */
  explainMissing(column: Column, index: number, time: number, dropped = false): string {
    const newest = this.latest(column, index);
    if (time < 0) return 'That is before the run begins.';
    if (dropped || time <= this.droppedThrough) {
      return `It has left the history, which keeps ${count(this.keep, 'step')}. Raise keep, or leave it out.`;
    }
    if (!newest) return 'It has no value yet.';
    if (time > newest.time) return `Its latest value is at ${this.clock.label(newest.time)}.`;
    return `${column.info.producer} wrote none at that time; the series shows when it did.`;
  }

  /** Changes a stored value, and records how to undo that if a function does it. */
  overwrite(column: Column, index: number, time: number, value: Value | undefined): void {
    const old = column.history.valueAt(time, index);
    const { author } = this.landscape;
    const key = keyOf(column.info.name, column.info.type);
    const { classInfo } = column;
    if (author) {
      this.journal.record(author, (store) => store.byKey(classInfo, key)?.overwrite(time, index, old), {
        slot: { classInfo, key, index, time },
      });
    }
    column.overwrite(time, index, value);
  }

  namesOn(unit: Unit): string[] {
    return this.columnsOf(unit.classInfo).map((column) =>
      this.find(unit.classInfo, column.info.name) === column ? column.info.name : `${column.info.name}[]`,
    );
  }

  value(unit: Unit, name: string, when?: When): Value {
    const column = this.column(unit.classInfo, name);
    const found = this.lookUp(column, unit, when);
    if (found) {
      this.tracer?.read(column, unit, found);
      return copyValue(found.value)!;
    }
    if (when === undefined)
      throw new ThalwegError('no-value', `${name} of ${unit} has no value yet. ${this.explainEmpty()}`);
    const time = this.clock.timeOf(when);
    const reason = this.explainMissing(column, unit.index, time);
    throw new ThalwegError('no-value', `${name} of ${unit} has no value at ${this.clock.label(time)}. ${reason}`);
  }

  hasValue(unit: Unit, name: string, when?: When): boolean {
    const column = this.find(unit.classInfo, name);
    return column !== undefined && this.lookUp(column, unit, when) !== undefined;
  }

  series(unit: Unit, name: string): Series<Value> {
    const column = this.column(unit.classInfo, name);
    const found = this.between(column, unit.index, 0, Infinity);
    if (this.tracer) for (const each of found) this.tracer.read(column, unit, each);
    return announceSeries(unit, {
      times: found.map(({ time }) => this.clock.dateOf(time)),
      values: found.map(({ value }) => copyValue(value)!),
      name: column.info.name,
      measure: column.info.measure,
      unit: String(unit),
    });
  }

  forget(unit: Unit): void {
    for (const column of this.columnsOf(unit.classInfo)) {
      // Values that `keep` hides go too: `previous` would still find them.
      for (const time of column.history.timesOf(unit.index)) this.overwrite(column, unit.index, time, undefined);
    }
  }

  /** Hides the values up to a time, and frees those that no rewind can bring back. */
  dropThrough(time: number): void {
    if (time <= this.droppedThrough) return;
    this.droppedThrough = time;
    const unreachable = time - this.keep * this.clock.deltaT;
    for (const { history } of this.columns) history.dropThrough(unreachable);
  }

  /**
   * Makes the values after a time readable again, as they were before the steps that a rewind takes back.
   * The time may be at most `keep` steps before the highest `droppedThrough` so far.
   */
  reopen(time: number): void {
    if (time >= this.droppedThrough) return;
    const lost = this.columns.find(({ history }) => history.freedThrough > time);
    if (lost) throw new RangeError(`The values of ${lost.info.name} after ${time} s are no longer all in memory.`);
    this.droppedThrough = time;
  }

  /** Removes what was written after a time, and undoes the overwrites from a tick on. */
  truncate(time: number, tick: number): void {
    this.time = -1;
    this.journal.undoTo(this.journal.lengthAt(tick), this);
    for (const column of this.columns) column.truncate(time);
  }

  /** Shares the past of another store, without copying it. The journal starts empty. */
  share(source: Pick<Store, 'columns' | 'time' | 'droppedThrough'>): void {
    this.columns = source.columns.map((column) => column.fork(source.time >= 0));
    this.time = source.time;
    this.droppedThrough = source.droppedThrough;
    this.journal = new Journal();
  }

  private explainEmpty(): string {
    if (this.time < 0) return 'Call sim.step() first.';
    return 'Its turn comes later in this step: check the order of the functions and of the units, or ask hasValue first.';
  }

  private lookUp(column: Column, unit: Unit, when?: When): TimedValue | undefined {
    if (when === undefined) return this.latest(column, unit.index);
    const time = this.clock.timeOf(when);
    const value = time < 0 ? undefined : this.at(column, unit.index, time);
    return value === undefined ? undefined : { time, value };
  }
}
