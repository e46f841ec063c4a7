import { getOrAdd } from '../../arrays.js';
import { UnitEvent, type EventInfo } from '../../landscape/events.js';
import type { Geometry } from '../../landscape/geometry.js';
import { Landscape, type Relation } from '../../landscape/landscape.js';
import { OUTGOING, INCOMING } from '../../landscape/links.js';
import type { Registry } from '../../landscape/registry.js';
import type { CoordinateSystem, Grid } from '../../landscape/shapes.js';
import type { Value } from '../../values.js';

/** Every unit that a simulation has ever had, by serial. Their order fixes each `unit.index`, on which states rely. */
export interface UnitsData {
  readonly classes: readonly string[];
  /** A position in `classes`. */
  readonly unitClass: Int32Array;
  readonly id: Float64Array;
}

/** One attribute of a class, by `unit.index`. */
export interface AttributeData {
  readonly unitClass: string;
  readonly name: string;
  /** NaN where a unit has no number. */
  readonly numbers: Float64Array;
  readonly others: readonly (readonly [index: number, value: Value])[];
  readonly spellings: readonly (readonly [index: number, text: string])[];
}

/** A landscape as plain data. Units are known by their serials. */
export interface LandscapeData {
  readonly classes: readonly string[];
  /** The classes in which some `unit.index` is not that of a straight run. Left out if there is none. */
  readonly shiftedClasses?: readonly string[];
  /** Positive for a unit that is there, and rising in the order of addition. */
  readonly ranks: Int32Array;
  /** NaN where it is derived. */
  readonly orders: Float64Array;
  /** In the order of creation, with those that were removed. */
  readonly links: Record<
    Relation,
    { readonly source: Int32Array; readonly target: Int32Array; readonly stands: Uint8Array }
  >;
  readonly attributes: readonly AttributeData[];
  readonly events: readonly (readonly [serial: number, seconds: number, info: EventInfo])[];
  readonly geometries: readonly (readonly [serial: number, geometry: Geometry])[];
  readonly grids: readonly Grid[];
  readonly system: CoordinateSystem | undefined;
  /** The links, numbered from 1, that wait for one of their ends, each with the file that gave it. */
  readonly looseLinks: Record<Relation, readonly (readonly [link: number, file: string])[]>;
}

const RELATIONS = ['flow', 'family'] as const;

export function captureUnits({ units }: Registry): UnitsData {
  const classes = new Map<string, number>();
  const unitClass = Int32Array.from(
    units,
    ({ classInfo }) => classes.get(classInfo.name) ?? getOrAdd(classes, classInfo.name, () => classes.size),
  );
  return { classes: [...classes.keys()], unitClass, id: Float64Array.from(units, ({ id }) => id) };
}

export function reviveUnits(registry: Registry, { classes, unitClass, id }: UnitsData): void {
  for (let serial = 0; serial < id.length; serial++) registry.findOrAdd(classes[unitClass[serial]], id[serial]);
}

export function captureLandscape(landscape: Landscape): LandscapeData {
  const { units } = landscape.registry;
  const linksOf = (relation: Relation): LandscapeData['links'][Relation] => {
    const links = landscape.links[relation];
    const size = { length: links.next - 1 };
    return {
      source: Int32Array.from(size, (_, i) => links.otherEnd(i + 1, INCOMING)),
      target: Int32Array.from(size, (_, i) => links.otherEnd(i + 1, OUTGOING)),
      stands: Uint8Array.from(size, (_, i) => Number(links.isActive(i + 1))),
    };
  };
  const attributes = [...landscape.classes].flatMap((classInfo) =>
    [...landscape.attributes.of(classInfo)].map(([name, column]) => {
      const numbers = new Float64Array(classInfo.units.length).fill(NaN);
      const [others, spellings]: [[number, Value][], [number, string][]] = [[], []];
      for (let index = 0; index < numbers.length; index++) {
        const [value, spelling] = [column.get(index), column.spelling(index)];
        if (typeof value === 'number') numbers[index] = value;
        else if (value !== undefined) others.push([index, value]);
        if (spelling !== undefined) spellings.push([index, spelling]);
      }
      return { unitClass: classInfo.name, name, numbers, others, spellings };
    }),
  );
  const shiftedClasses = Array.from(landscape.shiftedClasses, ({ name }) => name);
  return {
    classes: landscape.classNames,
    ...(shiftedClasses.length > 0 && { shiftedClasses }),
    ranks: Int32Array.from(units, ({ serial }) => landscape.ranks[serial] ?? 0),
    orders: Float64Array.from(units, ({ serial }) => landscape.givenOrders[serial] ?? NaN),
    links: { flow: linksOf('flow'), family: linksOf('family') },
    attributes,
    events: units.flatMap(({ serial }) =>
      landscape.calendar.between(serial).map(({ seconds, info }) => [serial, seconds, info] as const),
    ),
    geometries: [...landscape.geometries],
    grids: landscape.grids,
    system: landscape.system,
    looseLinks: { flow: [...landscape.looseLinks.flow], family: [...landscape.looseLinks.family] },
  };
}

/** Fills an empty landscape, whose registry holds the units already. */
export function reviveLandscape(landscape: Landscape, data: LandscapeData): void {
  const { registry } = landscape;
  landscape.classes = new Set(data.classes.map((name) => registry.unitClass(name)));
  landscape.shiftedClasses = new Set(data.shiftedClasses?.map((name) => registry.unitClass(name)));
  landscape.ranks = data.ranks.slice();
  landscape.lastRank = data.ranks.reduce((most, rank) => Math.max(most, Math.abs(rank)), 0);
  landscape.givenOrders = data.orders.slice();
  for (const relation of RELATIONS) {
    const { source, target, stands } = data.links[relation];
    for (let i = 0; i < source.length; i++) {
      landscape.links[relation].add(source[i], target[i]);
      if (!stands[i]) landscape.links[relation].setActive(i + 1, false);
    }
  }
  for (const { unitClass, name, numbers, others, spellings } of data.attributes) {
    const column = landscape.attributes.column(registry.unitClass(unitClass), name);
    column.numbers = numbers.slice();
    for (const [index, value] of others) column.set(index, value);
    for (const [index, text] of spellings) column.set(index, column.get(index), text);
  }
  for (const [serial, seconds, info] of data.events) landscape.calendar.add(serial, new UnitEvent(seconds, info));
  landscape.geometries = new Map(data.geometries);
  landscape.grids = data.grids;
  landscape.system = data.system;
  landscape.looseLinks = { flow: new Map(data.looseLinks.flow), family: new Map(data.looseLinks.family) };
}

/**
 * What a reset must do to a revived landscape: put back the parts in which it differs from `origin`, the same without
 * the functions' edits. Whatever else the user has changed by then stays.
 */
export function undoToOrigin(revived: Landscape, origin: LandscapeData): (target: Landscape) => void {
  const saved = revived.copy();
  const first = new Landscape(saved.registry);
  reviveLandscape(first, origin);
  const same = (a: unknown, b: unknown): boolean => JSON.stringify(a) === JSON.stringify(b);
  const put = <T>(map: Map<number, T>, key: number, value: T | undefined): unknown =>
    value === undefined ? map.delete(key) : map.set(key, value);
  return (target) => {
    target.derived = undefined;
    target.shiftedClasses = new Set(
      [...target.shiftedClasses].filter((each) => first.shiftedClasses.has(each) || !saved.shiftedClasses.has(each)),
    );
    for (const unit of saved.registry.units.slice(0, origin.ranks.length)) {
      const { serial, index, classInfo } = unit;
      if (first.ranks[serial] !== saved.ranks[serial]) {
        target.ranks[serial] = first.ranks[serial];
        target.givenOrders[serial] = first.givenOrders[serial];
      }
      for (const name of new Set([...first.attributes.namesOn(unit), ...saved.attributes.namesOn(unit)])) {
        const [was, is, now] = [first, saved, target].map(({ attributes }) => attributes.get(unit, name));
        if (!same(was, is) && now === is)
          target.attributes
            .column(classInfo, name)
            .set(index, was, first.attributes.column(classInfo, name).spelling(index));
      }
      const lost = first.calendar.between(serial);
      for (const event of saved.calendar.between(serial)) {
        const twin = lost.findIndex((each) => same(each, event));
        if (twin < 0) target.calendar.remove(serial, event);
        else lost.splice(twin, 1);
      }
      for (const event of lost) target.calendar.add(serial, event);
      if (!same(first.geometries.get(serial), saved.geometries.get(serial)))
        put(target.geometries, serial, first.geometries.get(serial));
    }
    for (const relation of RELATIONS) {
      for (const [link, file] of origin.looseLinks[relation])
        if (!saved.looseLinks[relation].has(link)) target.looseLinks[relation].set(link, file);
      origin.links[relation].stands.forEach((stands, i) => {
        if (saved.links[relation].isActive(i + 1) !== Boolean(stands))
          target.links[relation].setActive(i + 1, Boolean(stands));
      });
    }
    for (const classInfo of saved.classes)
      if (!first.classes.has(classInfo) && !classInfo.units.some((unit) => target.has(unit)))
        target.classes.delete(classInfo);
  };
}
