import { copyIfChanged, getOrAdd } from '../arrays.js';
import { ThalwegError } from '../errors.js';
import { Journal, type Author } from '../journal.js';
import { suggest } from '../message-text.js';
import { outOfLine } from '../out-of-line.js';
import type { When } from '../time/clock.js';
import type { Series, Value } from '../values.js';
import { Attributes } from './attributes.js';
import { Calendar } from './calendar.js';
import { measureClass, type ClassSize } from './class-size.js';
import type { UnitEvent } from './events.js';
import type { Geometry } from './geometry.js';
import { OUTGOING, Links, INCOMING, type Direction, type AdjacencyLists } from './links.js';
import { deriveOrder, findCycles, type Ordering } from './order.js';
import { Registry, type UnitClass } from './registry.js';
import type { CoordinateSystem, Grid } from './shapes.js';
import { Unit } from './unit.js';

/** From-to links, or child-parent links. */
export type Relation = 'flow' | 'family';

/** The variables, as a unit sees them. The store in engine/variables implements this. */
export interface Results {
  namesOn(unit: Unit): string[];
  value(unit: Unit, name: string, when?: When): Value;
  hasValue(unit: Unit, name: string, when?: When): boolean;
  series(unit: Unit, name: string): Series<Value>;
  /** Drops the values of a deleted unit whose id is being used again. */
  forget(unit: Unit): void;
}

/** Receives each read from the landscape while `why` explains a value. */
export interface LandscapeTracer {
  attribute(unit: Unit, name: string, value: Value): void;
  events(unit: Unit, events: readonly UnitEvent[]): void;
}

/** A cache of what is computed from the units and links. It is dropped when they change. */
interface Derived {
  ordering?: Ordering;
  cycles?: Int32Array;
  byClass?: Map<UnitClass, Unit[]>;
  readonly upstream: Map<UnitClass, AdjacencyLists>;
  readonly neighbours: Record<Relation, [Unit[][], Unit[][]]>;
}

const NO_UNITS: readonly Unit[] = [];

/** The units, links, attributes and events of one simulation, with the queries on them. The edits are in edits.ts. */
export class Landscape {
  readonly registry: Registry;
  /** By serial: 1 for the first unit to be added, 2 for the next, and so on; 0 if never added, and negated once deleted. */
  ranks: Int32Array = new Int32Array(0);
  lastRank = 0;
  /** By serial; NaN where the order is to be derived. */
  givenOrders: Float64Array = new Float64Array(0);
  /** A class stays when its last unit is deleted. */
  classes = new Set<UnitClass>();
  /** The classes in which a unit was given another `index` than in a straight run. Replaced, never changed. */
  shiftedClasses: ReadonlySet<UnitClass> = new Set();
  /** A cache, which edits.ts keeps up to date. */
  sizes = new Map<UnitClass, ClassSize>();
  links: Record<Relation, Links> = { flow: new Links(), family: new Links() };
  attributes = new Attributes();
  calendar = new Calendar();
  geometries = new Map<number, Geometry>();
  /** Replaced, never changed. See shapes.ts. */
  grids: readonly Grid[] = [];
  system: CoordinateSystem | undefined = undefined;
  /** By number, the links that wait for an end to be added, each with the file that gave it. They are not active yet. */
  looseLinks: Record<Relation, Map<number, string>> = { flow: new Map(), family: new Map() };
  journal = new Journal<Landscape>();
  /** The function that is running; undefined when the edits are the user's. */
  author: Author | undefined = undefined;
  /** Counts every edit, and those of the user alone. */
  edits = 0;
  userEdits = 0;
  results!: Results;
  tracer: LandscapeTracer | undefined = undefined;
  derived: Derived | undefined = undefined;
  private readonly aliases: Unit[] = [];

  constructor(registry?: Registry) {
    this.registry = registry ?? new Registry(this);
  }

  has(unit: Unit): boolean {
    return this.ranks[unit.serial] > 0;
  }

  /** The `Unit` object to give out. Outside a hook, a fork needs its own, whose methods read the fork and not its parent. */
  localUnit(unit: Unit): Unit {
    return this.registry.running ? this.registry.units[unit.serial] : this.alias(unit);
  }

  /** Like `localUnit`, for a unit that is handed to the user when the run is over. */
  alias(unit: Unit): Unit {
    if (this.registry.root === this) return this.registry.units[unit.serial];
    return (this.aliases[unit.serial] ??= new Unit(this, unit.classInfo, unit.id, unit.index, unit.serial));
  }

  find(unitClass: string, id: number): Unit | undefined {
    const unit = this.registry.find(unitClass, id);
    return unit && this.has(unit) ? this.localUnit(unit) : undefined;
  }

  get classNames(): string[] {
    return [...this.classes].map((classInfo) => classInfo.name);
  }

  hasClass(name: string): boolean {
    return this.classes.has(this.registry.unitClass(name));
  }

  /** The class of a name; an error if there is none. */
  unitClass(name: string): UnitClass {
    if (this.hasClass(name)) return this.registry.unitClass(name);
    throw new ThalwegError('unknown-class', `There is no unit class '${name}'. ${suggest(name, this.classNames)}`);
  }

  sizeOf(classInfo: UnitClass): ClassSize {
    return this.sizes.get(classInfo) ?? getOrAdd(this.sizes, classInfo, () => measureClass(this, classInfo));
  }

  /** The length of an array that is indexed by `unit.index`. Other forks and undone steps do not change it. */
  rowLength(classInfo: UnitClass): number {
    return this.sizeOf(classInfo).rowLength;
  }

  /** Whether some `unit.index` differs from a straight run's, because a fork or an undone step had taken that index. */
  hasShiftedIndexes(classInfo: UnitClass): boolean {
    return this.shiftedClasses.has(classInfo) || this.sizeOf(classInfo).hasGap;
  }

  /** The units in the order in which they were added. */
  unitsInOrderAdded(): Unit[] {
    const { ranks } = this;
    return this.registry.units
      .filter((unit) => ranks[unit.serial] > 0)
      .sort((a, b) => ranks[a.serial] - ranks[b.serial]);
  }

  get ordering(): Ordering {
    return (this.cache().ordering ??= deriveOrder(
      this.unitsInOrderAdded(),
      this.registry.units,
      this.givenOrders,
      (skip) =>
        this.adjacency(INCOMING, (source, target) => (source === target || skip?.(source, target) ? -1 : source)),
      () => this.cycles,
    ));
  }

  /** By serial: a label that two units share only if they are on one cycle of from-to links. */
  get cycles(): Int32Array {
    const adjacency = (direction: Direction): AdjacencyLists => this.adjacency(direction, (neighbour) => neighbour);
    return (this.cache().cycles ??= findCycles(this.unitsInOrderAdded(), adjacency(INCOMING), adjacency(OUTGOING)));
  }

  /** The units of a class, or all, in process order. The list is shared: it must not be changed. */
  ordered(classInfo?: UnitClass): readonly Unit[] {
    if (!classInfo) return this.ordering.units;
    return (this.cache().byClass ??= groupByClass(this.ordering.units)).get(classInfo) ?? NO_UNITS;
  }

  /** For each unit by serial, the `index` of its upstream units of one class. */
  upstream(classInfo: UnitClass): AdjacencyLists {
    const { units } = this.registry;
    return getOrAdd(this.cache().upstream, classInfo, () =>
      this.adjacency(INCOMING, (source) => (units[source].classInfo === classInfo ? units[source].index : -1)),
    );
  }

  neighbours(unit: Unit, relation: Relation, direction: Direction): readonly Unit[] {
    const known = this.registry.running && this.derived?.neighbours[relation][direction][unit.serial];
    return known || listNeighbours(this, unit, relation, direction);
  }

  eventsOf(unit: Unit, from?: number, to?: number): UnitEvent[] {
    const events = this.calendar.between(unit.serial, from, to);
    this.tracer?.events(unit, events);
    return events;
  }

  /**
   * A landscape with the same content and an empty journal. A copy that will never be changed may share with `earlier`,
   * another such copy, all the parts that have not been edited since.
   */
  copy(earlier?: Landscape): Landscape {
    if (earlier?.edits === this.edits) return earlier;
    const copy = new Landscape(this.registry);
    // The cache is dropped at each edit of the units or links, so sharing it means having the same ones.
    const same = earlier?.derived === this.cache() ? earlier : undefined;
    copy.derived = this.cache();
    copy.ranks = same?.ranks ?? this.ranks.slice();
    copy.givenOrders = same?.givenOrders ?? this.givenOrders.slice();
    copy.geometries = same?.geometries ?? new Map(this.geometries);
    copy.looseLinks = same?.looseLinks ?? {
      flow: new Map(this.looseLinks.flow),
      family: new Map(this.looseLinks.family),
    };
    copy.grids = this.grids;
    copy.system = this.system;
    copy.lastRank = this.lastRank;
    copy.classes = new Set(this.classes);
    copy.shiftedClasses = this.shiftedClasses;
    copy.sizes = new Map(this.sizes);
    copy.links = {
      flow: copyIfChanged(earlier?.links.flow, this.links.flow),
      family: copyIfChanged(earlier?.links.family, this.links.family),
    };
    copy.attributes = this.attributes.copy(earlier?.attributes);
    copy.calendar = copyIfChanged(earlier?.calendar, this.calendar);
    copy.edits = this.edits;
    copy.userEdits = this.userEdits;
    return copy;
  }

  listNeighbours(unit: Unit, relation: Relation, direction: Direction): readonly Unit[] {
    const { serial } = unit;
    const links = this.links[relation];
    const shared = (this.cache().neighbours[relation][direction][serial] ??= links
      .of(serial, direction)
      .map((link) => this.registry.units[links.otherEnd(link, direction)])
      .filter((other) => this.has(other)));
    return this.registry.running ? shared : shared.map((other) => this.localUnit(other));
  }

  private adjacency(direction: Direction, item: (neighbour: number, own: number) => number): AdjacencyLists {
    const { ranks } = this;
    return this.links.flow.compress(this.registry.units.length, direction, (neighbour, own) =>
      ranks[neighbour] > 0 && ranks[own] > 0 ? item(neighbour, own) : -1,
    );
  }

  private cache(): Derived {
    return (this.derived ??= {
      upstream: new Map(),
      neighbours: { flow: [[], []], family: [[], []] },
    });
  }
}

function groupByClass(units: readonly Unit[]): Map<UnitClass, Unit[]> {
  const groups = new Map<UnitClass, Unit[]>();
  const makeGroup = (): Unit[] => [];
  for (const unit of units) getOrAdd(groups, unit.classInfo, makeGroup).push(unit);
  return groups;
}

const listNeighbours = outOfLine((landscape: Landscape, unit: Unit, relation: Relation, direction: Direction) =>
  landscape.listNeighbours(unit, relation, direction),
);
