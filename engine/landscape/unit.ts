import { ThalwegError } from '../errors.js';
import { suggest } from '../message-text.js';
import type { When } from '../time/clock.js';
import { toSeconds, type DateLike } from '../time/dates.js';
import { copyValue, type Series, type Value } from '../values.js';
import { addEvent, link, setAttribute, unlink } from './edits.js';
import { UnitEvent, type EventInfo } from './events.js';
import { copyGeometry, type Geometry } from './geometry.js';
import type { Landscape } from './landscape.js';
import { OUTGOING, INCOMING } from './links.js';
import { reachableUnits } from './reach.js';
import type { UnitClass } from './registry.js';
import { geometryOf } from './shapes.js';

/** A place in the landscape: a field, a reach, a grid cell. Make one with `sim.addUnit`. */
export class Unit {
  /** Its number, unique within its class. */
  declare readonly id: number;
  /** A small number, unique within its class, that never changes. It is for indexing arrays in a function's state. */
  declare readonly index: number;
  /** @internal Like `index`, over all classes. */
  declare readonly serial: number;
  /** @internal */
  declare readonly classInfo: UnitClass;
  /** @internal The landscape that its methods read while no function is running. */
  declare readonly home: Landscape;

  /** There is no `new Unit`: call `sim.addUnit('SU', 1)`. */
  constructor(callAddUnitInstead: never);
  /** @internal */
  constructor(home: Landscape, classInfo: UnitClass, id: number, index: number, serial: number);
  constructor(home: Landscape, classInfo?: UnitClass, id?: number, index?: number, serial?: number) {
    if (id === undefined || index === undefined || serial === undefined || !classInfo)
      throw new ThalwegError('bad-argument', `There is no new Unit(…). Call sim.addUnit('SU', 1).`);
    this.id = id;
    this.index = index;
    this.serial = serial;
    this.classInfo = classInfo;
    this.home = home;
  }

  /** @internal */
  get landscape(): Landscape {
    return this.home.registry.running ?? this.home;
  }

  /** The name of its class, such as `'SU'`. */
  get unitClass(): string {
    return this.classInfo.name;
  }

  /** False once it has been deleted. */
  get exists(): boolean {
    return this.landscape.has(this);
  }

  /** Its process order, given or derived from the links. Functions visit lower orders first. */
  get order(): number {
    return Math.floor(this.ensureExists().ordering.orders[this.serial]);
  }

  /** Its shape as in GeoJSON, if it has one. `sim.coordinates` tells what the numbers are. */
  get geometry(): Geometry | undefined {
    const geometry = geometryOf(this.ensureExists(), this);
    return geometry && copyGeometry(geometry, String(this));
  }

  /** The units that flow into it, in the order of linking. */
  get from(): readonly Unit[] {
    return this.ensureExists().neighbours(this, 'flow', INCOMING);
  }

  /** The units that it flows into, in the order of linking. */
  get to(): readonly Unit[] {
    return this.ensureExists().neighbours(this, 'flow', OUTGOING);
  }

  /** All the units that drain to it, however far, the nearest first; or only those of a class. It is not among them. */
  upstream(unitClass?: string): Unit[] {
    return reachableUnits(this.ensureExists(), this, INCOMING, unitClass);
  }

  /** All the units that it drains to, however far, the nearest first; or only those of a class. It is not among them. */
  downstream(unitClass?: string): Unit[] {
    return reachableUnits(this.ensureExists(), this, OUTGOING, unitClass);
  }

  /** The units that it is part of. */
  get parents(): readonly Unit[] {
    return this.ensureExists().neighbours(this, 'family', OUTGOING);
  }

  /** The units that are part of it. */
  get children(): readonly Unit[] {
    return this.ensureExists().neighbours(this, 'family', INCOMING);
  }

  /** Makes it flow into `other`, and returns `other`. A second call makes a second link. */
  connectTo(other: Unit): Unit {
    link(this.ensureExists(), 'flow', this, other, 'connectTo');
    return other;
  }

  /** Removes one link from it to `other`; false if there is none. */
  disconnect(other: Unit): boolean {
    return unlink(this.ensureExists(), 'flow', this, other, 'disconnect');
  }

  /** Makes it a child of `parent`. */
  addParent(parent: Unit): void {
    link(this.ensureExists(), 'family', this, parent, 'addParent');
  }

  /** Removes one link from it to `parent`; false if there is none. */
  removeParent(parent: Unit): boolean {
    return unlink(this.ensureExists(), 'family', this, parent, 'removeParent');
  }

  /** All its attributes, as a copy. */
  get attributes(): Readonly<Record<string, Value>> {
    const names = this.ensureExists().attributes.namesOn(this);
    return Object.fromEntries(names.map((name) => [name, this.attribute<Value>(name)]));
  }

  /** An attribute by name; an error if it has none. For text, write `attribute<string>('crop')`. */
  attribute<T extends Value = number>(name: string): T {
    const { attributes, tracer } = this.ensureExists();
    const value = attributes.get(this, name);
    if (value === undefined) {
      const hint = suggest(name, attributes.namesOn(this));
      throw new ThalwegError('unknown-attribute', `${this} has no attribute '${name}'. ${hint}`);
    }
    tracer?.attribute(this, name, value);
    return copyValue(value) as T;
  }

  /** Whether it has an attribute. */
  hasAttribute(name: string): boolean {
    return this.ensureExists().attributes.get(this, name) !== undefined;
  }

  /** Gives it an attribute. A function may only add one; from a cell you may also change one. */
  setAttribute(name: string, value: Value): void {
    setAttribute(this.ensureExists(), this, name, value);
  }

  /** Its events by date, from `from` to `to`, both included; all of them by default. */
  events(from?: DateLike, to?: DateLike): UnitEvent[] {
    const [start, end] = [from, to].map((date) => (date === undefined ? date : toSeconds(date, 'A bound of events()')));
    return this.ensureExists().eventsOf(this, start, end);
  }

  /** Puts an event in its calendar, as in `addEvent('2024-06-01 06:00', { work: 'tillage' })`. */
  addEvent(date: DateLike, info: EventInfo = {}): void {
    addEvent(this.ensureExists(), this, new UnitEvent(toSeconds(date, `The date of an event on ${this}`), info));
  }

  /** The names of the variables of its class. */
  get variables(): string[] {
    return this.ensureExists().results.namesOn(this);
  }

  /** A variable's latest value, or its value at a step or date. For a vector, write `value<number[]>('depths')`. */
  value<T extends Value = number>(name: string, when?: When): T {
    return this.ensureExists().results.value(this, name, when) as T;
  }

  /** Whether `value` would find a value. */
  hasValue(name: string, when?: When): boolean {
    return this.exists && this.landscape.results.hasValue(this, name, when);
  }

  /** All the kept values of a variable, with their dates. */
  series<T extends Value = number>(name: string): Series<T> {
    return this.ensureExists().results.series(this, name) as Series<T>;
  }

  /** Whether it is the same unit as `other`, also where one of them was taken from a fork or a loaded simulation. */
  is(other: Unit): boolean {
    return this.unitClass === other?.unitClass && this.id === other.id;
  }

  /** Its class and id, as in `SU#1`. */
  toString(): string {
    return `${this.classInfo.name}#${this.id}`;
  }

  /** The same text as `toString`, so that `JSON.stringify` works on anything that holds units. */
  toJSON(): string {
    return this.toString();
  }

  /** @internal */
  [Symbol.for('nodejs.util.inspect.custom')](): string {
    return this.toString();
  }

  /** @internal Returns the unit's landscape; an error if the unit is not in it. */
  private ensureExists(): Landscape {
    const { landscape } = this;
    if (landscape.has(this)) return landscape;
    throw new ThalwegError(
      'deleted-unit',
      `${this} is not in the landscape any more. Test unit.exists before you use it.`,
    );
  }
}
