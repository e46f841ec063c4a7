import { checkOptions, nonEmptyText, wholeNumber } from '../arguments.js';
import { grownIntegers, grownNumbers } from '../arrays.js';
import { ThalwegError } from '../errors.js';
import { describe } from '../message-text.js';
import { copyValue, findNonFinite, TYPE_WORDS, type Value } from '../values.js';
import type { ClassSize } from './class-size.js';
import type { UnitEvent } from './events.js';
import { copyGeometry, type Geometry } from './geometry.js';
import type { Landscape, Relation } from './landscape.js';
import { OUTGOING, INCOMING } from './links.js';
import type { CoordinateSystem, Grid } from './shapes.js';
import type { Unit } from './unit.js';

/** What a new unit may be given. */
export interface UnitOptions {
  /** Its process order. Leave it out to have it derived from the links, upstream first. */
  order?: number;
  /** Its constant data, such as `{ area: 20_000 }`. */
  attributes?: Readonly<Record<string, Value>>;
  /** Its shape, as in GeoJSON. */
  geometry?: Geometry;
}

const UNIT_OPTIONS = ['order', 'attributes', 'geometry'];

/** Everything is checked before anything changes, so a refusal leaves the landscape as it was. */
export function addUnit(landscape: Landscape, unitClass: string, id: number, options: UnitOptions = {}): Unit {
  nonEmptyText(unitClass, `A unit's class`);
  wholeNumber(id, 0, `A unit's id`);
  checkOptions(options, UNIT_OPTIONS, 'addUnit');
  const label = `${unitClass}#${id}`;
  if (landscape.find(unitClass, id)) {
    throw new ThalwegError(
      'duplicate-unit',
      `${label} exists already. Choose another id or, if you are running a cell again, first run the one that makes the simulation.`,
    );
  }
  const order = options.order === undefined ? NaN : wholeNumber(options.order, -Infinity, `A unit's order`);
  const geometry = options.geometry === undefined ? undefined : copyGeometry(options.geometry, label);
  const names = Object.keys(options.attributes ?? {});
  const values = names.map((name) => checkedAttribute(label, name, options.attributes![name]));

  const unit = landscape.registry.findOrAdd(unitClass, id);
  landscape.author?.onEdit?.('addUnit', unit, options);
  const { serial, classInfo } = unit;
  landscape.ranks = grownIntegers(landscape.ranks, serial + 1);
  landscape.givenOrders = grownNumbers(landscape.givenOrders, serial + 1);
  if (landscape.ranks[serial] < 0) landscape.results.forget(unit);
  const [rank, oldOrder, hadClass] = [
    landscape.ranks[serial],
    landscape.givenOrders[serial],
    landscape.classes.has(classInfo),
  ];
  editTopology(landscape, (target) => {
    target.ranks[serial] = rank;
    target.givenOrders[serial] = oldOrder;
    if (!hadClass && !classInfo.units.some((other) => target.has(other))) target.classes.delete(classInfo);
  });
  const size = sizeAfterAdding(landscape, unit);
  landscape.sizes.delete(classInfo);
  landscape.classes.add(classInfo);
  landscape.givenOrders[serial] = order;
  landscape.ranks[serial] = ++landscape.lastRank;
  landscape.sizes.set(classInfo, { ...size, count: size.count + 1 });
  if (geometry) setGeometry(landscape, unit, geometry);
  for (let i = 0; i < names.length; i++) storeAttribute(landscape, unit, names[i], values[i]);
  forLooseLinks(landscape, serial, activateLink);
  return landscape.localUnit(unit);
}

export function deleteUnit(landscape: Landscape, unit: Unit): void {
  const { serial, classInfo } = requireUnit(landscape, unit, 'deleteUnit');
  landscape.author?.onEdit?.('deleteUnit', unit);
  for (const relation of ['flow', 'family'] as const) {
    const links = landscape.links[relation];
    for (const number of [...links.of(serial, OUTGOING), ...links.of(serial, INCOMING)])
      removeLink(landscape, relation, number);
  }
  for (const name of landscape.attributes.namesOn(unit)) storeAttribute(landscape, unit, name, undefined);
  for (const event of landscape.calendar.between(serial).reverse()) {
    edit(landscape, ({ calendar }) => {
      calendar.remove(serial, event);
      calendar.add(serial, event);
    });
    landscape.calendar.remove(serial, event);
  }
  setGeometry(landscape, unit, undefined);
  forLooseLinks(landscape, serial, setLoose);
  const rank = landscape.ranks[serial];
  editTopology(landscape, (target) => (target.ranks[serial] = rank));
  const size = landscape.sizeOf(classInfo);
  landscape.sizes.delete(classInfo);
  landscape.ranks[serial] = -rank;
  landscape.sizes.set(classInfo, { ...size, count: size.count - 1 });
}

/** The size of a unit's class once the unit's index is in use. Notes it if a straight run would give another index. */
function sizeAfterAdding(landscape: Landscape, { classInfo, index }: Unit): ClassSize {
  const { count, rowLength, hasGap } = landscape.sizeOf(classInfo);
  const size = { count, rowLength: Math.max(rowLength, index + 1), hasGap: hasGap || index > rowLength };
  const { shiftedClasses } = landscape;
  if (size.hasGap && !shiftedClasses.has(classInfo)) {
    edit(landscape, (target) => (target.shiftedClasses = shiftedClasses));
    landscape.shiftedClasses = new Set(shiftedClasses).add(classInfo);
  }
  return size;
}

export function link(landscape: Landscape, relation: Relation, source: Unit, target: Unit, call: string): void {
  requireUnit(landscape, target, call, source);
  if (landscape.author?.onEdit?.(call, source, target) !== false) addLink(landscape, relation, source, target);
}

/**
 * Links two units of the registry now or, if one is not in the landscape, as soon as it is added. The record is made at
 * once, so that `unit.to` follows the file whichever layer is loaded first.
 */
export function linkWhenAdded(
  landscape: Landscape,
  relation: Relation,
  source: Unit,
  target: Unit,
  file: string,
): void {
  const number = addLink(landscape, relation, source, target);
  if (landscape.has(source) && landscape.has(target)) return;
  for (const unit of [source, target]) landscape.sizes.set(unit.classInfo, sizeAfterAdding(landscape, unit));
  landscape.links[relation].setActive(number, false);
  setLoose(landscape, relation, number, file);
}

export function unlink(landscape: Landscape, relation: Relation, source: Unit, target: Unit, call: string): boolean {
  const { serial } = requireUnit(landscape, target, call, source);
  const number = landscape.links[relation].oldestBetween(source.serial, serial);
  if (number !== undefined && landscape.author?.onEdit?.(call, source, target) !== false)
    removeLink(landscape, relation, number);
  return number !== undefined;
}

export function setAttribute(landscape: Landscape, unit: Unit, name: string, value: Value): void {
  if (landscape.author?.onEdit?.('setAttribute', unit, name, value) === false) return;
  if (landscape.author && landscape.attributes.get(unit, name) !== undefined) {
    throw new ThalwegError(
      'duplicate-attribute',
      `${unit} has the attribute '${name}' already, and a function may not change one. Keep what changes in a variable.`,
    );
  }
  const checked = checkedAttribute(unit, name, value);
  const column = landscape.attributes.of(unit.classInfo).get(name);
  const old = column?.spelling(unit.index) === undefined ? column?.get(unit.index) : undefined;
  // A cell that is run again as it was changes nothing.
  const isSame = typeof old === 'object' ? JSON.stringify(old) === JSON.stringify(checked) : Object.is(old, checked);
  if (!isSame) storeAttribute(landscape, unit, name, checked);
}

/** Stores a value that has been checked already. Undefined removes the attribute. */
export function storeAttribute(landscape: Landscape, unit: Unit, name: string, value?: Value, spelling?: string): void {
  const column = landscape.attributes.column(unit.classInfo, name);
  const [old, oldSpelling] = [column.get(unit.index), column.spelling(unit.index)];
  edit(landscape, ({ attributes }) => {
    // If the value differs, the user has changed it since, and the user's change is kept.
    if (attributes.get(unit, name) === value) attributes.column(unit.classInfo, name).set(unit.index, old, oldSpelling);
  });
  column.set(unit.index, value, spelling);
}

export function addEvent(landscape: Landscape, unit: Unit, event: UnitEvent): void {
  if (landscape.author?.onEdit?.('addEvent', unit, event) === false) return;
  const { serial } = unit;
  edit(landscape, ({ calendar }) => calendar.remove(serial, event));
  landscape.calendar.add(serial, event);
}

export function setGeometry(landscape: Landscape, unit: Unit, geometry: Geometry | undefined): void {
  const { serial } = unit;
  const assign = ({ geometries }: Landscape, shape?: Geometry): unknown =>
    shape ? geometries.set(serial, shape) : geometries.delete(serial);
  const old = landscape.geometries.get(serial);
  editTopology(landscape, (target) => assign(target, old));
  assign(landscape, geometry);
}

/** Records the coordinate system and the grids. It does not reproject the shapes. */
export function setSystem(
  landscape: Landscape,
  system: CoordinateSystem | undefined,
  grids: readonly Grid[] = landscape.grids,
): void {
  const old = { system: landscape.system, grids: landscape.grids };
  edit(landscape, (target) => Object.assign(target, old));
  Object.assign(landscape, { system, grids });
}

/** Undoes the functions' edits, except the first `length` entries of the journal. */
export function undoEdits(landscape: Landscape, length: number): void {
  if (landscape.journal.length <= length) return;
  landscape.edits++;
  landscape.sizes.clear();
  landscape.journal.undoTo(length, landscape);
}

/** Returns `unit` if it is in the landscape. The error names `call`, made on `owner` if there is one. */
export function requireUnit(landscape: Landscape, unit: Unit, call: string, owner?: Unit): Unit {
  const registry = (unit as Unit | undefined)?.home?.registry;
  if (registry === landscape.registry && landscape.has(unit)) return unit;
  const place = owner ? `${call}, on ${owner},` : call;
  if (!registry) {
    const hint =
      unit === undefined
        ? ' sim.unit(class, id) gives that when there is no such unit: check the class and the id.'
        : '';
    throw new ThalwegError('unknown-unit', `${place} needs a unit, and was given ${describe(unit)}.${hint}`);
  }
  if (registry === landscape.registry) {
    throw new ThalwegError(
      'deleted-unit',
      `${place} was given ${unit}, which is not in the landscape. Test unit.exists first.`,
    );
  }
  throw new ThalwegError(
    'foreign-unit',
    `${place} was given ${unit} of another simulation. If you made the simulation again, run the cells that add its units too.`,
  );
}

function checkedAttribute(unit: Unit | string, name: string, value: unknown): Value {
  nonEmptyText(name, `An attribute's name`);
  const copy = copyValue(value);
  const nonFinite = copy === undefined ? undefined : findNonFinite(copy);
  if (copy !== undefined && nonFinite === undefined) return copy;
  const cure =
    copy === undefined ? `It must be ${TYPE_WORDS.any}.` : 'Give a finite number, or leave the attribute out.';
  throw new ThalwegError(
    'bad-attribute',
    `The attribute '${name}' of ${unit} is ${describe(nonFinite ?? value)}. ${cure}`,
  );
}

function forLooseLinks(landscape: Landscape, serial: number, visit: typeof activateLink): void {
  if (landscape.looseLinks.flow.size + landscape.looseLinks.family.size === 0) return;
  for (const relation of ['flow', 'family'] as const) {
    const links = landscape.links[relation];
    for (const number of [...links.of(serial, OUTGOING, 0), ...links.of(serial, INCOMING, 0)]) {
      if (landscape.looseLinks[relation].has(number)) visit(landscape, relation, number);
    }
  }
}

/** Activates a waiting link, if both its ends are now in the landscape. */
function activateLink(landscape: Landscape, relation: Relation, number: number): void {
  const { ranks, links } = landscape;
  if (!(ranks[links[relation].otherEnd(number, OUTGOING)] > 0 && ranks[links[relation].otherEnd(number, INCOMING)] > 0))
    return;
  setLoose(landscape, relation, number);
  editTopology(landscape, (target) => target.links[relation].setActive(number, false));
  links[relation].setActive(number, true);
}

/** Marks a link as waiting for an end or, without a file, as no longer waiting. */
function setLoose(landscape: Landscape, relation: Relation, number: number, file?: string): void {
  const assign = ({ looseLinks }: Landscape, name?: string): unknown =>
    name === undefined ? looseLinks[relation].delete(number) : looseLinks[relation].set(number, name);
  const old = landscape.looseLinks[relation].get(number);
  editTopology(landscape, (target) => assign(target, old));
  assign(landscape, file);
}

function addLink(landscape: Landscape, relation: Relation, source: Unit, target: Unit): number {
  const number = landscape.links[relation].next;
  editTopology(landscape, ({ links }) => links[relation].setActive(number, false));
  landscape.links[relation].add(source.serial, target.serial);
  return number;
}

function removeLink(landscape: Landscape, relation: Relation, number: number): void {
  editTopology(landscape, ({ links }) => links[relation].setActive(number, true));
  landscape.links[relation].setActive(number, false);
}

/** Call it before an edit: it counts the edit and, if a function makes it, records how to undo it. */
function edit(landscape: Landscape, undo: (target: Landscape) => unknown): void {
  landscape.edits++;
  if (landscape.author) landscape.journal.record(landscape.author, undo);
  else landscape.userEdits++;
}

/** An edit of the units, their shapes or the links, after which the cached order and neighbours must be computed again. */
function editTopology(landscape: Landscape, undo: (target: Landscape) => unknown): void {
  landscape.derived = undefined;
  edit(landscape, (target) => {
    target.derived = undefined;
    undo(target);
  });
}
