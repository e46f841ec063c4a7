import type { Unit } from '../landscape/unit.js';
import type { When } from '../time/clock.js';
import type { Series, ValueTypes } from '../values.js';

/** Reads one attribute of the units of a class. */
export interface AttributeReader<T = number> {
  /** The unit's value; an error if it has none. */
  get(unit: Unit): T;
  /** Whether the unit has the attribute. */
  has(unit: Unit): boolean;
  /** The values of all the units, by `unit.index`, in a new array or in `into`. An index with no unit holds NaN. */
  getAll(this: AttributeReader<number>, into?: Float64Array): Float64Array;
}

/** Reads one variable, in the measure that the function declared. Reading a value that does not exist is an error. */
export interface VariableReader<T = number> {
  /** False if no function produces it, which only `uses` allows. */
  readonly exists: boolean;
  /** The unit's value now. */
  get(unit: Unit): T;
  /** The unit's last value before now, else the `initial` one. */
  previous(unit: Unit): T;
  /** The sum of the values now of the units that flow into `unit` and are of this variable's class. */
  sumFrom(this: VariableReader<number>, unit: Unit): number;
  /** The unit's value at exactly this step or date. */
  at(unit: Unit, when: When): T;
  /** Whether the unit has a value now, or at this step or date. */
  has(unit: Unit, when?: When): boolean;
  /** The unit's newest value, whenever it was written, with its date. */
  latest(unit: Unit): { date: Date; value: T };
  /** The unit's kept values from one step or date to another (now by default), both included. */
  between(unit: Unit, from: When, to?: When): Series<T>;
  /** One element of the unit's vector now, counted from 0; an error if there is no such element. */
  cell(this: VariableReader<number[]>, unit: Unit, index: number): number;
  /** `get` for all the units, by `unit.index`, in a new array or in `into`. An index with no unit holds NaN. */
  getAll(this: VariableReader<number>, into?: Float64Array): Float64Array;
  /** `previous` for all the units, in the same way. */
  previousAll(this: VariableReader<number>, into?: Float64Array): Float64Array;
}

/** Reads and writes one variable. */
export interface VariableWriter<T = number> extends VariableReader<T> {
  /** Gives the unit its value now. A second call replaces it. */
  set(unit: Unit, value: T extends number[] ? ArrayLike<number> : T): void;
  /** Gives each unit the value at its `unit.index`. */
  setAll(this: VariableWriter<number>, values: ArrayLike<number>): void;
  /** Replaces the value that the unit has at a step or date, now or in the past. */
  overwrite(unit: Unit, when: When, value: T extends number[] ? ArrayLike<number> : T): void;
}

type Held<D> = D extends { readonly type: infer T extends keyof ValueTypes } ? ValueTypes[T] : number;
type Part<S, K extends string> = K extends keyof S ? NonNullable<S[K]> : unknown;
type AttributeReaders<D> = { readonly [K in keyof D]: AttributeReader<Held<D[K]>> };
type Readers<D> = { readonly [K in keyof D]: VariableReader<Held<D[K]>> };
type Writers<D> = { readonly [K in keyof D]: VariableWriter<Held<D[K]>> };

/** The second argument of a hook: a handle for each attribute and variable of a signature. In a class, `Handles<MyClass>`. */
export type Handles<Signature> = AttributeReaders<Part<Signature, 'attributes'>> &
  Readers<Part<Signature, 'requires'>> &
  Readers<Part<Signature, 'uses'>> &
  Writers<Part<Signature, 'updates'>> &
  Writers<Part<Signature, 'produces'>>;
