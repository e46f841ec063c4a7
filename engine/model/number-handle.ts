import { allFinite, widenedNumbers } from '../arrays.js';
import type { Unit } from '../landscape/unit.js';
import { outOfLine } from '../out-of-line.js';
import type { Value } from '../values.js';
import { isFull } from '../variables/slots.js';
import type { Column } from '../variables/column.js';
import { NO_NUMBERS, NO_CLASS } from './handle.js';
import { IDENTITY } from './measures.js';
import { isWritingStage, VariableHandle } from './variable-handle.js';

const NO_LINKS: Int32Array = new Int32Array(0);
const MANY_CLASSES = 64;

/**
 * The handle of a numeric variable, built for inner loops. Each method has a short fast path for the common case, and
 * leaves everything else, errors included, to the slow path in the parent class.
 *
 * `x - x === 0` is true only for a finite number, so it also catches a missing value and an index out of range.
 * The `+` before a slow call tells V8 that both paths return a number, which it then need not allocate on the heap.
 */
export class NumberHandle extends VariableHandle {
  /** The unit class for which reading with no conversion is enabled; NO_CLASS while it is disabled. */
  private directClass = NO_CLASS;
  /** The same for reading with a conversion of measures. */
  private convertedClass = NO_CLASS;
  /** The same for writing. */
  private writableClass = NO_CLASS;
  private now = NO_NUMBERS;
  private last = NO_NUMBERS;
  private initials = NO_NUMBERS;
  private starts = NO_LINKS;
  private items = NO_LINKS;
  /** How many units the class has; -1 if whole rows must take the slow path, which warns of shifted indexes. */
  private unitCount = 0;
  /** The landscape's `derived` cache from which `starts`, `items` and `unitCount` were read. An edit replaces that cache. */
  private linksVersion: object = NO_CLASS;
  /** The `home` of the units, of any class, for which the fast `sumFrom` is enabled. */
  private summableHome: object = NO_CLASS;
  private readonly landscape = this.scope.store.landscape;

  override open(): void {
    const { column, scope, landscape, classInfo } = this;
    if (!column || landscape.tracer) return this.close();
    column.resize();
    this.now = column.now.numbers;
    this.last = column.history.length > 0 ? column.last.numbers : this.initialRow(column);
    // While links are being edited, compressing them again after each edit would take quadratic time.
    if (this.linksVersion !== landscape.derived && landscape.derived?.ordering && this.linksAreWorthCaching())
      this.cacheLinks();
    if (this.readConversion !== IDENTITY) this.convertedClass = classInfo;
    else {
      this.directClass = classInfo;
      this.summableHome = landscape.registry.root;
      if (this.mayWrite && isWritingStage(scope)) this.writableClass = classInfo;
    }
  }

  /** The compressed links of each class are as long as the whole landscape: too costly for hundreds of small classes. */
  private linksAreWorthCaching(): boolean {
    const { classes, registry } = this.landscape;
    return classes.size <= MANY_CLASSES || this.classInfo.units.length * MANY_CLASSES >= registry.units.length;
  }

  private cacheLinks(): void {
    const { landscape, classInfo } = this;
    ({ starts: this.starts, items: this.items } = landscape.upstream(classInfo));
    this.unitCount = landscape.hasShiftedIndexes(classInfo) ? -1 : landscape.ordered(classInfo).length;
    this.linksVersion = landscape.derived!;
  }

  /** The row that `previous` reads at the first step. If that step took the slow path, V8 would keep it in the compiled loop. */
  private initialRow({ last }: Column): Float64Array {
    const { initial } = this.declared;
    if (typeof initial !== 'number' || this.readConversion !== IDENTITY || this.scope.stage !== 'runStep')
      return last.numbers;
    return (this.initials = widenedNumbers(this.initials, last.numbers.length, initial));
  }

  override close(): void {
    this.directClass = this.convertedClass = this.writableClass = this.summableHome = NO_CLASS;
  }

  override get(unit: Unit): number {
    if (unit.classInfo === this.directClass) {
      const x = this.now[unit.index];
      if (x - x === 0) return x;
    } else if (unit.classInfo === this.convertedClass) {
      const x = this.now[unit.index];
      if (x - x === 0) return x * this.readConversion.scale + this.readConversion.offset;
    }
    return +slowGet(this, unit);
  }

  override previous(unit: Unit): number {
    if (unit.classInfo === this.directClass) {
      const x = this.last[unit.index];
      if (x - x === 0) return x;
    }
    return +slowPrevious(this, unit);
  }

  override set(unit: Unit, value: Value): void {
    const { now } = this;
    if (
      unit.classInfo === this.writableClass &&
      typeof value === 'number' &&
      value - value === 0 &&
      unit.index < now.length
    ) {
      now[unit.index] = value;
    } else slowSet(this, unit, value);
  }

  override sumFrom(unit: Unit): number {
    if (unit.home === this.summableHome && this.linksVersion === this.landscape.derived) {
      const { starts, items, now } = this;
      let sum = 0;
      for (let i = starts[unit.serial], end = starts[unit.serial + 1]; i < end; i++) sum += now[items[i]];
      if (sum - sum === 0) return sum;
    }
    return +slowSum(this, unit);
  }

  // The parent class also copies complete rows at once, but its checks are a noticeable part of a short run.
  override getAll(into?: Float64Array): Float64Array {
    if (this.directClass === NO_CLASS || !this.isComplete(into) || !isFull(this.column!.now)) return super.getAll(into);
    into.set(this.now);
    return into;
  }

  override previousAll(into?: Float64Array): Float64Array {
    if (this.directClass === NO_CLASS || !this.isComplete(into) || !isFull(this.column!.last))
      return super.previousAll(into);
    into.set(this.last);
    return into;
  }

  override setAll(values: ArrayLike<number>): void {
    if (this.writableClass === NO_CLASS || !this.isComplete(values) || !allFinite(values)) return super.setAll(values);
    this.now.set(values);
    this.column!.now.finite = true;
  }

  /** Whether a row is as long as the column's, and has a unit at every index. */
  private isComplete(row: unknown): row is Float64Array {
    const { unitCount } = this;
    const upToDate = this.linksVersion === this.landscape.derived;
    return upToDate && row instanceof Float64Array && row.length === unitCount && this.now.length === unitCount;
  }

  previousSlowly(unit: Unit): number {
    if (unit.classInfo === this.directClass || unit.classInfo === this.convertedClass) {
      const x = this.last[unit.index];
      if (x - x === 0) return x * this.readConversion.scale + this.readConversion.offset;
      const { initial } = this.declared;
      if (typeof initial === 'number' && Number.isNaN(x) && !this.column!.last.boxed) return initial;
    }
    return super.previous(unit) as number;
  }

  sumFromSlowly(unit: Unit): number {
    const { landscape, starts, items, now, readConversion } = this;
    if (
      this.convertedClass !== NO_CLASS &&
      unit.home === landscape.registry.root &&
      this.linksVersion === landscape.derived
    ) {
      let sum = 0;
      for (let i = starts[unit.serial]; i < starts[unit.serial + 1]; i++)
        sum += now[items[i]] * readConversion.scale + readConversion.offset;
      if (sum - sum === 0) return sum;
    }
    return super.sumFrom(unit);
  }
}

const slowPath = VariableHandle.prototype;
const slowGet = outOfLine((handle: NumberHandle, unit: Unit) => slowPath.get.call(handle, unit) as number);
const slowSet = outOfLine((handle: NumberHandle, unit: Unit, value: Value) => slowPath.set.call(handle, unit, value));
const slowPrevious = outOfLine((handle: NumberHandle, unit: Unit) => handle.previousSlowly(unit));
const slowSum = outOfLine((handle: NumberHandle, unit: Unit) => handle.sumFromSlowly(unit));
