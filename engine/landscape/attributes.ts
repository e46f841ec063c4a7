import { copyIfChanged, getOrAdd, grownNumbers } from '../arrays.js';
import { readAs } from '../value-text.js';
import { copyValue, type Value, type ValueType } from '../values.js';
import type { UnitClass } from './registry.js';
import type { Unit } from './unit.js';

/** One attribute of all the units of a class, by their `index`. */
class AttributeColumn {
  /** NaN where a unit has no number. */
  numbers: Float64Array = new Float64Array(0);
  /** Rises with each change. */
  version = 0;
  private others: (Value | undefined)[] = [];
  /** How a file spelt the value: a code such as 007 must read back as that text. */
  private spellings: (string | undefined)[] = [];

  get(index: number): Value | undefined {
    const number = this.numbers[index];
    return number - number === 0 ? number : this.others[index];
  }

  spelling(index: number): string | undefined {
    return this.spellings[index];
  }

  /** A copy of the value as a type; undefined if it is absent or does not read as that. */
  read(index: number, type: ValueType): Value | undefined {
    const value = this.get(index);
    if (value === undefined) return undefined;
    return type === 'string' && typeof value !== 'string' ? this.spellings[index] : copyValue(readAs(value, type));
  }

  set(index: number, value: Value | undefined, spelling?: string): void {
    this.version++;
    const isNumber = typeof value === 'number';
    this.numbers = grownNumbers(this.numbers, index + 1);
    this.numbers[index] = isNumber ? value : NaN;
    if (!isNumber || index < this.others.length) this.others[index] = isNumber ? undefined : value;
    if (spelling !== undefined || index < this.spellings.length) this.spellings[index] = spelling;
  }

  copy(): AttributeColumn {
    const copy = new AttributeColumn();
    copy.version = this.version;
    copy.numbers = this.numbers.slice();
    copy.others = this.others.slice();
    copy.spellings = this.spellings.slice();
    return copy;
  }
}

/** The attribute columns of a landscape. */
export class Attributes {
  private readonly byClass = new Map<UnitClass, Map<string, AttributeColumn>>();

  of(classInfo: UnitClass): Map<string, AttributeColumn> {
    return this.byClass.get(classInfo) ?? getOrAdd(this.byClass, classInfo, () => new Map());
  }

  column(classInfo: UnitClass, name: string): AttributeColumn {
    return this.of(classInfo).get(name) ?? getOrAdd(this.of(classInfo), name, () => new AttributeColumn());
  }

  get(unit: Unit, name: string): Value | undefined {
    return this.of(unit.classInfo).get(name)?.get(unit.index);
  }

  namesOn(unit: Unit): string[] {
    return [...this.of(unit.classInfo).keys()].filter((name) => this.get(unit, name) !== undefined);
  }

  /** `earlier` is a copy that nobody changes, whose columns are reused where they have not changed. */
  copy(earlier?: Attributes): Attributes {
    const copy = new Attributes();
    for (const [classInfo, columns] of this.byClass) {
      for (const [name, column] of columns)
        copy.of(classInfo).set(name, copyIfChanged(earlier?.of(classInfo).get(name), column));
    }
    return copy;
  }
}
