import { allFinite, widenedNumbers } from '../arrays.js';
import type { Unit } from '../landscape/unit.js';
import { outOfLine } from '../out-of-line.js';
import type { Value } from '../values.js';
import { isFull } from '../variables/cells.js';
import type { Column } from '../variables/column.js';
import { NO_NUMBERS, SHUT } from './handle.js';
import { IDENTITY } from './measures.js';
import { isWritingStage, VariableHandle } from './variable-handle.js';

const NO_ROWS: Int32Array = new Int32Array(0);
const MANY_CLASSES = 64;

/**
 * The hot loop's handle. Each method tries the plain case in a few instructions, and leaves all else, errors included,
 * to its parent. `x - x === 0` holds for finite numbers alone: not for a missing value, nor for an index out of range.
 * The `+` on the parent's answer tells V8 that both ways give a number, which it then need not put on the heap.
 */
export class NumberHandle extends VariableHandle {
  // Each is the units' class while the way of that name is open.
  private plain = SHUT;
  private converted = SHUT;
  private writable = SHUT;
  private now = NO_NUMBERS;
  private last = NO_NUMBERS;
  private initials = NO_NUMBERS;
  private starts = NO_ROWS;
  private items = NO_ROWS;
  /** How many units the class has; -1 if whole rows must take the general path, which warns of shifted indexes. */
  private present = 0;
  /** What the landscape had derived when `starts`, `items` and `present` were taken from it. */
  private rowsOf: object = SHUT;
  /** The home of the units, of any class, while plain sums are open. */
  private summable: object = SHUT;
  private readonly landscape = this.scope.store.landscape;

  override open(): void {
    const { column, scope, landscape, classInfo } = this;
    if (!column || landscape.tracer) return this.close();
    column.fit();
    this.now = column.now.numbers;
    this.last = column.history.length > 0 ? column.last.numbers : this.firstRow(column);
    // While links are being edited, compressing them again after each edit would take quadratic time.
    if (this.rowsOf !== landscape.derived && landscape.derived?.ordering && this.linksAreWorthTaking())
      this.takeLinks();
    if (this.inward !== IDENTITY) this.converted = classInfo;
    else {
      this.plain = classInfo;
      this.summable = landscape.registry.root;
      if (this.mayWrite && isWritingStage(scope)) this.writable = classInfo;
    }
  }

  /** The compressed links of each class are as long as the whole landscape: too costly for hundreds of small classes. */
  private linksAreWorthTaking(): boolean {
    const { classes, registry } = this.landscape;
    return classes.size <= MANY_CLASSES || this.classInfo.units.length * MANY_CLASSES >= registry.units.length;
  }

  private takeLinks(): void {
    const { landscape, classInfo } = this;
    ({ starts: this.starts, items: this.items } = landscape.upstream(classInfo));
    this.present = landscape.hasShiftedIndexes(classInfo) ? -1 : landscape.ordered(classInfo).length;
    this.rowsOf = landscape.derived!;
  }

  /** What `previous` gives before there is a past. Were it left to the slow way, V8 would keep that in every loop. */
  private firstRow({ last }: Column): Float64Array {
    const { initial } = this.declared;
    if (typeof initial !== 'number' || this.inward !== IDENTITY || this.scope.stage !== 'runStep') return last.numbers;
    return (this.initials = widenedNumbers(this.initials, last.numbers.length, initial));
  }

  override close(): void {
    this.plain = this.converted = this.writable = this.summable = SHUT;
  }

  override get(unit: Unit): number {
    if (unit.classInfo === this.plain) {
      const x = this.now[unit.index];
      if (x - x === 0) return x;
    } else if (unit.classInfo === this.converted) {
      const x = this.now[unit.index];
      if (x - x === 0) return x * this.inward.scale + this.inward.offset;
    }
    return +generalGet(this, unit);
  }

  override previous(unit: Unit): number {
    if (unit.classInfo === this.plain) {
      const x = this.last[unit.index];
      if (x - x === 0) return x;
    }
    return +otherPrevious(this, unit);
  }

  override set(unit: Unit, value: Value): void {
    const { now } = this;
    if (
      unit.classInfo === this.writable &&
      typeof value === 'number' &&
      value - value === 0 &&
      unit.index < now.length
    ) {
      now[unit.index] = value;
    } else generalSet(this, unit, value);
  }

  override sumFrom(unit: Unit): number {
    if (unit.home === this.summable && this.rowsOf === this.landscape.derived) {
      const { starts, items, now } = this;
      let sum = 0;
      for (let i = starts[unit.serial], end = starts[unit.serial + 1]; i < end; i++) sum += now[items[i]];
      if (sum - sum === 0) return sum;
    }
    return +otherSum(this, unit);
  }

  // The parent copies plain rows too, but its longer way there costs a short run such as Roujan's a fourteenth more.
  override getAll(into?: Float64Array): Float64Array {
    if (this.plain === SHUT || !this.isWhole(into) || !isFull(this.column!.now)) return super.getAll(into);
    into.set(this.now);
    return into;
  }

  override previousAll(into?: Float64Array): Float64Array {
    if (this.plain === SHUT || !this.isWhole(into) || !isFull(this.column!.last)) return super.previousAll(into);
    into.set(this.last);
    return into;
  }

  override setAll(values: ArrayLike<number>): void {
    if (this.writable === SHUT || !this.isWhole(values) || !allFinite(values)) return super.setAll(values);
    this.now.set(values);
    this.column!.now.finite = true;
  }

  /** Whether a row is as long as the column's, and each of its cells has a unit. */
  private isWhole(row: unknown): row is Float64Array {
    const { present } = this;
    const fresh = this.rowsOf === this.landscape.derived;
    return fresh && row instanceof Float64Array && row.length === present && this.now.length === present;
  }

  previousOtherwise(unit: Unit): number {
    if (unit.classInfo === this.plain || unit.classInfo === this.converted) {
      const x = this.last[unit.index];
      if (x - x === 0) return x * this.inward.scale + this.inward.offset;
      const { initial } = this.declared;
      if (typeof initial === 'number' && Number.isNaN(x) && !this.column!.last.boxed) return initial;
    }
    return super.previous(unit) as number;
  }

  sumOtherwise(unit: Unit): number {
    const { landscape, starts, items, now, inward } = this;
    if (this.converted !== SHUT && unit.home === landscape.registry.root && this.rowsOf === landscape.derived) {
      let sum = 0;
      for (let i = starts[unit.serial]; i < starts[unit.serial + 1]; i++)
        sum += now[items[i]] * inward.scale + inward.offset;
      if (sum - sum === 0) return sum;
    }
    return super.sumFrom(unit);
  }
}

const general = VariableHandle.prototype;
const generalGet = outOfLine((handle: NumberHandle, unit: Unit) => general.get.call(handle, unit) as number);
const generalSet = outOfLine((handle: NumberHandle, unit: Unit, value: Value) => general.set.call(handle, unit, value));
const otherPrevious = outOfLine((handle: NumberHandle, unit: Unit) => handle.previousOtherwise(unit));
const otherSum = outOfLine((handle: NumberHandle, unit: Unit) => handle.sumOtherwise(unit));
