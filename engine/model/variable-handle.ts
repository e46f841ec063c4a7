import type { Unit } from '../landscape/unit.js';
import { count, describe } from '../message-text.js';
import type { When } from '../time/clock.js';
import { copyValue, findNonFinite, hasType, mapNumbers, TYPE_WORDS, type Series, type Value } from '../values.js';
import { readSlot, writeSlot } from '../variables/slots.js';
import type { Column } from '../variables/column.js';
import type { TimedValue } from '../variables/store.js';
import { Handle } from './handle.js';
import { conversion, IDENTITY, type Conversion } from './measures.js';
import type { Scope } from './scope.js';
import { typeOf, writes, type Declared } from './signature.js';
import { explainUnwritten } from './unwritten.js';
import { readRow, writeRow } from './whole-rows.js';

/** The handle of a variable of any type, with all the checks and messages. `NumberHandle` adds fast paths to it. */
export class VariableHandle extends Handle {
  /** Undefined until the model is checked, and for a used variable that nothing produces. */
  column: Column | undefined = undefined;
  protected readConversion: Conversion = IDENTITY;
  protected writeConversion: Conversion = IDENTITY;
  protected readonly mayWrite = writes(this.declared);
  private sourceInitial: Declared['initial'] = undefined;

  bind(column: Column | undefined, source?: Declared): void {
    const [stored, own] = [column?.info.measure ?? '', this.declared.measure];
    this.column = column;
    this.readConversion = conversion(stored, own) as Conversion;
    this.writeConversion = conversion(own, stored) as Conversion;
    this.sourceInitial = source?.initial;
  }

  override open(): void {
    this.column?.resize();
  }

  get exists(): boolean {
    return this.column !== undefined;
  }

  get(unit: Unit): Value {
    return this.current(unit, 'get');
  }

  previous(unit: Unit): Value {
    const column = this.columnFor(unit, 'previous');
    const { store } = this.scope;
    const value = readSlot(column.last, unit.index);
    // Only `why` needs the time of the value, which takes a search.
    if (value !== undefined)
      return this.readOut(unit, store.tracer ? column.history.latestOf(unit.index)! : { time: 0, value });
    const initial = this.initialOf(unit);
    if (initial !== undefined) {
      store.tracer?.read(
        column,
        unit,
        { time: -1, value: convert(initial, this.writeConversion) },
        this.declared.measure,
      );
      return initial;
    }
    const { key, name, measure } = this.declared;
    const cure = `Declare what it starts from: ${key}: { measure: '${measure}', initial: 0 }.`;
    return this.fail('no-value', `read the previous ${name} of ${unit}`, `There is no earlier value. ${cure}`, unit);
  }

  sumFrom(unit: Unit): number {
    this.checkUnit(unit, 'sumFrom', true);
    let sum = 0;
    for (const source of unit.from) {
      if (source.classInfo !== this.classInfo) continue;
      const value = this.current(source, 'sumFrom', unit);
      if (typeof value !== 'number')
        this.fail('type-clash', `added up ${this.declared.name}`, 'sumFrom adds numbers only.', source);
      sum += value;
    }
    return sum;
  }

  at(unit: Unit, when: When): Value {
    const column = this.columnFor(unit, 'at');
    const { store } = this.scope;
    const time = store.clock.timeOf(when);
    if (time === store.time) return this.current(unit, 'at');
    return this.readOut(unit, {
      time,
      value: this.stored(column, unit, time) ?? this.failMissing('read', column, unit, time),
    });
  }

  has(unit: Unit, when?: When): boolean {
    this.checkUnit(unit, 'has', true);
    if (!this.column || unit.classInfo !== this.classInfo) return false;
    return (
      this.stored(this.column, unit, when === undefined ? this.scope.time : this.scope.store.clock.timeOf(when)) !==
      undefined
    );
  }

  latest(unit: Unit): { date: Date; value: Value } {
    const { store } = this.scope;
    const found = store.latest(this.columnFor(unit, 'latest'), unit.index);
    return found
      ? { date: store.clock.dateOf(found.time), value: this.readOut(unit, found) }
      : { date: store.clock.dateOf(0), value: this.previous(unit) };
  }

  between(unit: Unit, from: When, to?: When): Series<Value> {
    const { store, time } = this.scope;
    const { clock } = store;
    const found = store.between(
      this.columnFor(unit, 'between'),
      unit.index,
      clock.timeOf(from),
      to === undefined ? time : clock.timeOf(to),
    );
    const { name, measure } = this.declared;
    const values = found.map((each) => this.readOut(unit, each));
    return { times: found.map((each) => clock.dateOf(each.time)), values, name, measure, unit: String(unit) };
  }

  cell(unit: Unit, index: number): number {
    const vector = this.current(unit, 'cell');
    if (Array.isArray(vector) && typeof vector[index] === 'number') return vector[index] as number;
    const size = Array.isArray(vector)
      ? `It has ${count(vector.length, 'cell')}, counted from 0.`
      : 'It is not a vector.';
    return this.fail('bad-index', `read cell ${describe(index)} of ${this.declared.name} of ${unit}`, size, unit);
  }

  set(unit: Unit, value: Value): void {
    const column = this.columnFor(unit, 'set');
    const checked = this.validate(unit, value);
    writeSlot(column.now, unit.index, checked);
    this.scope.store.tracer?.wrote(column, unit, { time: this.scope.time, value: checked });
  }

  overwrite(unit: Unit, when: When, value: Value): void {
    const column = this.columnFor(unit, 'overwrite');
    const { store } = this.scope;
    const checked = this.validate(unit, value);
    const time = store.clock.timeOf(when);
    if (this.stored(column, unit, time) === undefined) this.failMissing('overwrote', column, unit, time);
    if (time === store.time) return this.set(unit, value);
    if (store.clock.rule === '2.x') {
      this.fail(
        'read-only',
        `overwrote an earlier ${this.declared.name} of ${unit}`,
        'Under the 2.x rule the past is read-only.',
        unit,
      );
    }
    store.overwrite(column, unit.index, time, checked);
    store.tracer?.wrote(column, unit, { time, value: checked });
  }

  getAll(into?: Float64Array): Float64Array {
    return readRow(this, 'getAll', this.directColumn()?.now.numbers, into, (unit) => this.get(unit));
  }

  previousAll(into?: Float64Array): Float64Array {
    return readRow(this, 'previousAll', this.directColumn()?.last.numbers, into, (unit) => this.previous(unit));
  }

  setAll(values: ArrayLike<number>): void {
    const now = this.mayWrite && isWritingStage(this.scope) ? this.directColumn()?.now : undefined;
    writeRow(this, now?.boxed ? undefined : now?.numbers, values, (unit) => this.set(unit, values[unit.index]));
  }

  /** The value before the first step, in this handle's measure: the function's own, else the producer's. */
  initialOf(unit: Unit): Value | undefined {
    const own = this.declared.initial !== undefined;
    const initial = own ? this.declared.initial : this.sourceInitial;
    if (initial === undefined) return undefined;
    const given = typeof initial === 'function' ? initial(unit) : initial;
    const value = copyValue(given);
    if (value === undefined || !hasType(value, typeOf(this.declared))) {
      const cure = `It must be ${TYPE_WORDS[typeOf(this.declared)]}.`;
      this.fail('bad-value', `got ${describe(given)} as the initial ${this.declared.name} of ${unit}`, cure, unit);
    }
    return own ? value : convert(value, this.readConversion);
  }

  /** The column, if numbers can be copied to and from it with no conversion and no check for integers. */
  private directColumn(): Column | undefined {
    const { column } = this;
    if (column?.resize()) this.scope.refresh();
    return this.readConversion === IDENTITY && this.declared.type !== 'integer' ? column : undefined;
  }

  private current(unit: Unit, call: string, reader?: Unit): Value {
    const column = this.columnFor(unit, call);
    const { scope, declared } = this;
    const value = scope.store.at(column, unit.index, scope.time);
    if (value !== undefined) return this.readOut(unit, { time: scope.time, value });
    const explanation = explainUnwritten(scope, column, declared.key, unit, reader);
    return this.fail('unwritten', `read ${declared.name} of ${unit}`, explanation, unit, ' before it was written');
  }

  /** The value at a time. The present step counts towards `keep` as soon as the unit has a value in it. */
  private stored(column: Column, unit: Unit, time: number): Value | undefined {
    const { store } = this.scope;
    return time < 0 || this.isEvicted(column, unit, time) ? undefined : store.at(column, unit.index, time);
  }

  private isEvicted(column: Column, unit: Unit, time: number): boolean {
    const { clock, keep, time: now } = this.scope.store;
    return clock.stepOf(time) <= clock.stepOf(now) - keep && readSlot(column.now, unit.index) !== undefined;
  }

  private failMissing(verb: string, column: Column, unit: Unit, time: number): never {
    const { store } = this.scope;
    const reason = store.explainMissing(column, unit.index, time, this.isEvicted(column, unit, time));
    return this.fail(
      'no-value',
      `${verb} ${this.declared.name} of ${unit} for ${store.clock.label(time)}`,
      reason,
      unit,
    );
  }

  private columnFor(unit: Unit, call: string): Column {
    this.checkUnit(unit, call);
    if (this.column?.resize()) this.scope.refresh();
    if (this.column) return this.column;
    const { stage } = this.scope;
    const { key } = this.declared;
    const early = stage === 'initParams' || stage === 'prepareData';
    const reason = early
      ? 'Variables are created after prepareData.'
      : `No function produces it. Ask ${key}.exists first.`;
    return this.fail('missing-variable', `called ${key}.${call} on ${unit}`, reason, unit);
  }

  private readOut(unit: Unit, found: TimedValue): Value {
    const type = typeOf(this.declared);
    if (this.column!.info.type === 'any' && !hasType(found.value, type)) {
      const reason = `It is ${describe(found.value)}, not ${TYPE_WORDS[type]}. Declare { type: 'any' } and test what you get.`;
      this.fail('type-clash', `read ${this.declared.name} of ${unit}`, reason, unit);
    }
    this.scope.store.tracer?.read(this.column!, unit, found, this.declared.measure);
    return convert(copyValue(found.value)!, this.readConversion);
  }

  /** Checks that a value may be written, and returns a copy of it in the column's measure. */
  private validate(unit: Unit, value: Value): Value {
    const { scope, declared } = this;
    const refuse = (code: string, explanation: string): never =>
      this.fail(code, `wrote ${describe(value)} to ${declared.name} of ${unit}`, explanation, unit);
    if (!this.mayWrite)
      refuse('read-only', `It is declared under ${declared.role}. To change it, declare it under updates.`);
    if (!isWritingStage(scope)) {
      refuse(
        'wrong-stage',
        `Variables are written in runStep. For a starting value, declare ${declared.key}: { initial: … }.`,
      );
    }
    const copy = copyValue(value);
    const type = typeOf(declared);
    if (copy === undefined || !hasType(copy, type))
      return refuse('bad-value', `It must be ${TYPE_WORDS[type]}, or else declare its type.`);
    const converted = convert(copy, this.writeConversion);
    if (!declared.allowNonFinite && findNonFinite(converted) !== undefined) {
      refuse(
        'not-finite',
        'Look for a division by zero, or the root or logarithm of a negative number. ' +
          `If it is meant, declare ${declared.key}: { allowNonFinite: true }.`,
      );
    }
    return converted;
  }
}

export function isWritingStage({ stage, store }: Scope): boolean {
  return stage === 'runStep' || (stage === 'initializeRun' && store.clock.rule === '2.x');
}

export function convert(value: Value, { scale, offset }: Conversion): Value {
  return scale === 1 && offset === 0 ? value : mapNumbers(value, (x) => x * scale + offset);
}
