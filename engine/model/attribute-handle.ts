import { describe } from '../errors.js';
import type { Unit } from '../landscape/unit.js';
import { TYPE_WORDS, type Value } from '../values.js';
import { Handle } from './handle.js';
import type { AttributeReader } from './handles.js';
import { typeOf } from './signature.js';

/** An attribute, bound to its column. */
export class AttributeHandle extends Handle implements AttributeReader<Value> {
  private numbers: Float64Array = new Float64Array(0);
  private edits = -1;

  open(): void {
    const { landscape } = this.scope.store;
    if (this.edits !== landscape.edits) {
      this.numbers = landscape.attributes.of(this.kind).get(this.declared.name)?.numbers ?? this.numbers;
      this.edits = landscape.edits;
    }
    if (typeOf(this.declared) === 'double' && !landscape.tracer) this.fast = this.kind;
  }

  get(unit: Unit): Value {
    if (unit?.kind === this.fast && this.fast !== undefined) {
      const number = this.numbers[unit.index];
      if (number - number === 0) return number;
    }
    return this.read(unit);
  }

  has(unit: Unit): boolean {
    this.accept(unit, 'has', true);
    return unit.kind === this.kind && unit.hasAttribute(this.declared.name);
  }

  private read(unit: Unit): Value {
    this.accept(unit, 'get');
    const { name, key } = this.declared;
    const { attributes, tracer } = this.scope.store.landscape;
    const type = typeOf(this.declared);
    const value = attributes.of(this.kind).get(name)?.read(unit.index, type);
    if (value === undefined) {
      const stored = attributes.get(unit, name);
      const deed = `read the attribute ${name} of ${unit}`;
      if (stored === undefined)
        this.fail('missing-attribute', deed, `${unit} has none. Give it one, or ask ${key}.has(unit) first.`, unit);
      this.fail(
        'bad-attribute',
        deed,
        `It is ${describe(stored)}, not ${TYPE_WORDS[type]}. Correct it, or declare its type.`,
        unit,
      );
    }
    tracer?.attribute(unit, name, value);
    return value;
  }
}
