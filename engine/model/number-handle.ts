import type { Kind, Registry } from '../landscape/registry.js';
import type { Unit } from '../landscape/unit.js';
import type { Value } from '../values.js';
import { writes } from './signature.js';
import { VariableHandle } from './variable-handle.js';

const NO_ROWS: Int32Array = new Int32Array(0);

/**
 * The hot loop's handle. Each method tries the plain case in a few instructions, and leaves all else, errors included,
 * to its parent. `x - x === 0` holds for finite numbers alone: not for a missing value, nor for an index out of range.
 */
export class NumberHandle extends VariableHandle {
  private writable: Kind | undefined = undefined;
  private scale = 1;
  private offset = -0;
  private starts = NO_ROWS;
  private items = NO_ROWS;
  /** What the landscape had derived when `starts` and `items` were taken from it. */
  private rowsOf: unknown = null;
  private readonly landscape = this.scope.store.landscape;
  private readonly registry: Registry = this.landscape.registry;

  override open(): void {
    const { column, scope, inward } = this;
    if (!column || scope.store.tracer) return;
    column.fit();
    this.scale = inward.scale;
    this.offset = inward.offset;
    this.fast = this.kind;
    const unconverted = inward.scale === 1 && inward.offset === 0;
    if (scope.stage === 'runStep' && unconverted && writes(this.declared)) this.writable = this.kind;
  }

  override close(): void {
    this.fast = this.writable = undefined;
  }

  override get(unit: Unit): Value {
    if (unit?.kind === this.fast && this.fast !== undefined) {
      const x = this.column!.now.numbers[unit.index];
      if (x - x === 0) return x * this.scale + this.offset;
    }
    return super.get(unit);
  }

  override previous(unit: Unit): Value {
    if (unit?.kind === this.fast && this.fast !== undefined) {
      const x = this.column!.last.numbers[unit.index];
      if (x - x === 0) return x * this.scale + this.offset;
      const { initial } = this.declared;
      if (typeof initial === 'number' && Number.isNaN(x) && !this.column!.last.boxed) return initial;
    }
    return super.previous(unit);
  }

  override set(unit: Unit, value: Value): void {
    if (
      unit?.kind === this.writable &&
      this.writable !== undefined &&
      typeof value === 'number' &&
      value - value === 0
    ) {
      const { numbers } = this.column!.now;
      if (unit.index < numbers.length) {
        numbers[unit.index] = value;
        return;
      }
    }
    super.set(unit, value);
  }

  override sumFrom(unit: Unit): number {
    if (this.fast !== undefined && (unit?.kind === this.fast || unit?.home?.registry === this.registry)) {
      if (this.rowsOf === this.landscape.derived || this.takeRows()) {
        const { items, scale, offset } = this;
        const { numbers } = this.column!.now;
        const end = this.starts[unit.serial + 1];
        let sum = 0;
        for (let i = this.starts[unit.serial]; i < end; i++) sum += numbers[items[i]] * scale + offset;
        if (sum - sum === 0) return sum;
      }
    }
    return super.sumFrom(unit);
  }

  /** False while the links are being edited: compressing them again after each edit would take quadratic time. */
  private takeRows(): boolean {
    const { landscape } = this;
    if (!landscape.derived?.ordering) return false;
    ({ starts: this.starts, items: this.items } = landscape.upstream(this.kind));
    this.rowsOf = landscape.derived;
    return true;
  }
}
