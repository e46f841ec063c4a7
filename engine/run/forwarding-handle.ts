import type { Unit } from '../landscape/unit.js';
import { Handle } from '../model/handle.js';
import type { VariableHandle } from '../model/variable-handle.js';
import type { When } from '../time/clock.js';
import type { Series, Value } from '../values.js';

/**
 * What a set-up hook receives as a handle. The hook may keep it, in the state or in a closure, and it must then serve
 * whichever fork or replay is running the function. So it passes each call on to that one's handle.
 */
export class ForwardingHandle extends Handle {
  readonly #current: () => VariableHandle;

  /** An attribute's handle has a few of a variable's methods, and the types let a user call only those. */
  constructor({ scope, declared }: Handle, current: () => Handle) {
    super(scope, declared);
    this.#current = current as () => VariableHandle;
  }

  get column(): VariableHandle['column'] {
    return this.#current().column;
  }

  get exists(): boolean {
    return this.#current().exists;
  }

  get(unit: Unit): Value {
    return this.#current().get(unit);
  }

  previous(unit: Unit): Value {
    return this.#current().previous(unit);
  }

  sumFrom(unit: Unit): number {
    return this.#current().sumFrom(unit);
  }

  at(unit: Unit, when: When): Value {
    return this.#current().at(unit, when);
  }

  has(unit: Unit, when?: When): boolean {
    return this.#current().has(unit, when);
  }

  latest(unit: Unit): { date: Date; value: Value } {
    return this.#current().latest(unit);
  }

  between(unit: Unit, from: When, to?: When): Series<Value> {
    return this.#current().between(unit, from, to);
  }

  cell(unit: Unit, index: number): number {
    return this.#current().cell(unit, index);
  }

  set(unit: Unit, value: Value): void {
    this.#current().set(unit, value);
  }

  overwrite(unit: Unit, when: When, value: Value): void {
    this.#current().overwrite(unit, when, value);
  }

  getAll(into?: Float64Array): Float64Array {
    return this.#current().getAll(into);
  }

  previousAll(into?: Float64Array): Float64Array {
    return this.#current().previousAll(into);
  }

  setAll(values: ArrayLike<number>): void {
    this.#current().setAll(values);
  }
}
