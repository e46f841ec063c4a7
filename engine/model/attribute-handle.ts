import { allFinite, sameBytes } from '../arrays.js';
import type { Unit } from '../landscape/unit.js';
import { describe } from '../message-text.js';
import { outOfLine } from '../out-of-line.js';
import { TYPE_WORDS, type Value } from '../values.js';
import { Handle, NO_NUMBERS, NO_CLASS } from './handle.js';
import type { AttributeReader } from './handles.js';
import { typeOf } from './signature.js';
import { readRow } from './whole-rows.js';

/** An attribute of any type. */
export class AttributeHandle extends Handle implements AttributeReader<Value> {
  has(unit: Unit): boolean {
    this.checkUnit(unit, 'has', true);
    return unit.classInfo === this.classInfo && unit.hasAttribute(this.declared.name);
  }

  get(unit: Unit): Value {
    this.checkUnit(unit, 'get');
    const { name, key } = this.declared;
    const { attributes, tracer } = this.scope.store.landscape;
    const type = typeOf(this.declared);
    const value = attributes.of(this.classInfo).get(name)?.read(unit.index, type);
    if (value === undefined) {
      const stored = attributes.get(unit, name);
      const action = `read the attribute ${name} of ${unit}`;
      if (stored === undefined)
        this.fail('missing-attribute', action, `${unit} has none. Give it one, or ask ${key}.has(unit) first.`, unit);
      this.fail(
        'bad-attribute',
        action,
        `It is ${describe(stored)}, not ${TYPE_WORDS[type]}. Correct it, or declare its type.`,
        unit,
      );
    }
    tracer?.attribute(unit, name, value);
    return value;
  }

  getAll(into?: Float64Array): Float64Array {
    return readRow(this, 'getAll', undefined, into, (unit) => this.get(unit));
  }
}

/** A numeric attribute, with a fast path like those of `NumberHandle`. */
export class NumberAttributeHandle extends AttributeHandle {
  private directClass = NO_CLASS;
  private numbers = NO_NUMBERS;
  private edits = -1;
  /** The landscape's count of edits when `numbers` was last found to have a value for every unit. */
  private completeAtEdit = -1;

  override open(): void {
    const { landscape } = this.scope.store;
    if (this.edits !== landscape.edits) {
      const numbers = landscape.attributes.of(this.classInfo).get(this.declared.name)?.numbers ?? NO_NUMBERS;
      this.numbers = numbers.subarray(0, landscape.rowLength(this.classInfo));
      this.edits = landscape.edits;
    }
    this.directClass = landscape.tracer ? NO_CLASS : this.classInfo;
  }

  override close(): void {
    this.directClass = NO_CLASS;
  }

  override getAll(into?: Float64Array): Float64Array {
    const { numbers } = this;
    const { edits } = this.scope.store.landscape;
    if (
      this.directClass !== NO_CLASS &&
      this.completeAtEdit === edits &&
      into instanceof Float64Array &&
      into.length === numbers.length
    ) {
      into.set(numbers);
      return into;
    }
    const row = readRow(this, 'getAll', this.edits === edits ? numbers : undefined, into, (unit) => this.get(unit));
    if (this.edits === edits && allFinite(row) && sameBytes(row, numbers)) this.completeAtEdit = edits;
    return row;
  }

  override get(unit: Unit): number {
    if (unit.classInfo === this.directClass) {
      const x = this.numbers[unit.index];
      if (x - x === 0) return x;
    }
    return +slowGet(this, unit);
  }
}

const slowGet = outOfLine(
  (handle: AttributeHandle, unit: Unit) => AttributeHandle.prototype.get.call(handle, unit) as number,
);
