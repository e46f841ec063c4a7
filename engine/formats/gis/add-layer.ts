import { addUnit, linkWhenAdded, setGeometry, storeAttribute } from '../../landscape/edits.js';
import type { Landscape, Relation } from '../../landscape/landscape.js';
import { targetsOf } from '../../landscape/reach.js';
import type { Unit } from '../../landscape/unit.js';
import { count, listOf } from '../../message-text.js';
import { ensureIdle } from '../../run/activity.js';
import type { World } from '../../run/world.js';
import { fileError, type Warn } from '../text/places.js';
import { alignLayer } from './align.js';
import { findField, readUnitRefs, type UnitRef } from './fields.js';
import { placeIn, type Feature, type Layer } from './layer.js';
import { attributeNames, readClasses, readIds, readOrder } from './unit-fields.js';

/** How the fields of a file become units. For `id`, `to`, `parent` and `order`, `false` means: use no field. */
export interface FieldOptions {
  /** The class of the new units, such as `'SU'`. Without it, a field named `unitClass` or `class` must give it. */
  unitClass?: string;
  /** The field of ids: by default OFLD_ID, else `id`. With none, the units are numbered from 1. */
  id?: string | false;
  /** The field that lists where a unit flows, as `RS#330;GU#2` or as bare ids: by default OFLD_TO. */
  to?: string | false;
  /** The class of the bare ids in `to`, if it is not that of the new units. */
  toClass?: string;
  /** The field that lists the units of which this one is a child: by default OFLD_CHILD. */
  parent?: string | false;
  /** The class of the bare ids in `parent`, if it is not that of the new units. */
  parentClass?: string;
  /** The field of process orders: by default OFLD_PSORD or PCSS_ORD. With none, they are derived from the links. */
  order?: string | false;
  /** Other names for attributes, as in `{ AREA_M2: 'area' }`. */
  rename?: Readonly<Record<string, string>>;
  /** What the coordinates are, in place of what the file says: `'EPSG:2154'`, WKT, PROJ text, `'metres'` or `'degrees'`. */
  projection?: string;
  /** The encoding of the text, in place of what the file says, such as `'windows-1250'`. */
  encoding?: string;
}

export const FIELD_OPTIONS = [
  'unitClass',
  'id',
  'to',
  'toClass',
  'parent',
  'parentClass',
  'order',
  'rename',
  'projection',
  'encoding',
];

/** Names that are usual in a table. In a GIS layer they may mean anything: `order` is often a stream's order. */
const TABLE_COLUMN_NAMES = { to: ['to', 'downstream'], parent: ['parent', 'parents'], order: ['order', 'pcsorder'] };

/** Makes a unit of each feature. All is checked first, so a refusal leaves the landscape as it was. */
export async function addLayer(
  world: World,
  layer: Layer,
  options: FieldOptions,
  call: 'addFeatures' | 'addUnits',
  warn: Warn,
): Promise<Unit[]> {
  const { landscape } = world;
  const { features, name } = layer;
  if (features.length === 0)
    throw fileError('empty-layer', name, 'it holds nothing to make a unit of. Name another file.');
  const find = (option: keyof typeof TABLE_COLUMN_NAMES, ...usual: string[]): string | undefined =>
    findField(layer, options[option], call === 'addUnits' ? [...usual, ...TABLE_COLUMN_NAMES[option]] : usual, option);
  const [to, parent, order] = [
    find('to', 'OFLD_TO'),
    find('parent', 'OFLD_CHILD'),
    find('order', 'OFLD_PSORD', 'PCSS_ORD'),
  ];
  const classes = readClasses(layer, options.unitClass, call, warn);
  const ids = readIds(layer, options.id, to !== undefined || parent !== undefined);
  const orders = features.map((feature) => readOrder(layer, feature, order));
  const names = attributeNames(layer, [to, parent, order, classes.field, ids.field], options.rename);
  const align = await alignLayer(landscape, layer, options.projection, warn);

  ensureIdle(world, call);
  landscape.registry.checkRoom(features.length, classes.values, name, 'Keep a part of it.');
  const refs = features.map((_, i) => ({ unitClass: classes.values[i], id: ids.values[i] }));
  const own = refuseDuplicates(landscape, layer, refs);
  const exists = ({ unitClass, id }: UnitRef): boolean =>
    own.has(`${unitClass}#${id}`) || landscape.find(unitClass, id) !== undefined;
  const linksIn = (
    relation: Relation,
    field?: string,
    bare?: string,
  ): { relation: Relation; i: number; end: UnitRef }[] =>
    features.flatMap((feature, i) =>
      readUnitRefs(layer, feature, field, bare ?? classes.values[i])
        // River networks mark their mouths with a next id of 0.
        .filter((end) => !(end.isBare && end.id === 0 && !exists(end)))
        .map((end) => ({ relation, i, end })),
    );
  const links = [...linksIn('flow', to, options.toClass), ...linksIn('family', parent, options.parentClass)];
  const { shapes, record } = align();

  record();
  const units = features.map(({ values, spellings }, i) => {
    const unit = addUnit(landscape, refs[i].unitClass, refs[i].id, { order: orders[i] });
    if (shapes[i]) setGeometry(landscape, unit, shapes[i]);
    for (const [field, attribute] of names) {
      const value = values.get(field);
      if (value !== undefined) storeAttribute(landscape, unit, attribute, value, spellings?.get(field));
    }
    return unit;
  });
  for (const { relation, i, end } of links) {
    linkWhenAdded(landscape, relation, units[i], landscape.registry.findOrAdd(end.unitClass, end.id), name);
  }
  if (to !== undefined)
    warnOfSuspectLinks(landscape, units, (text) => warn(`${name}: ${to} links each of these ${text}`));
  return units;
}

function warnOfSuspectLinks(landscape: Landscape, units: Unit[], warn: Warn): void {
  const [selfLinked, doubled]: Unit[][] = [[], []];
  for (const unit of units) {
    const targets = targetsOf(landscape, 'flow', unit);
    if (targets.includes(unit.serial)) selfLinked.push(unit);
    if (targets.length > 1 && new Set(targets).size < targets.length) doubled.push(unit);
  }
  if (selfLinked.length > 0) {
    const cure = `If that is a mistake, or only marks an outlet, remove the link with unit.disconnect(unit).`;
    warn(`to itself: ${listOf(selfLinked)}. ${cure}`);
  }
  if (doubled.length > 0)
    warn(
      `twice to one unit, which then gets its water twice: ${listOf(doubled)}. If that is a mistake, correct the file.`,
    );
}

function refuseDuplicates(landscape: Landscape, layer: Layer, refs: UnitRef[]): Map<string, Feature> {
  const seen = new Map<string, Feature>();
  refs.forEach(({ unitClass, id }, i) => {
    const [key, feature] = [`${unitClass}#${id}`, layer.features[i]];
    if (seen.has(key)) {
      const cure = 'Give each its own id, name another field with the option id, or number them from 1 with id: false.';
      throw fileError(
        'duplicate-unit',
        placeIn(layer, feature),
        `${key} is there already, at ${seen.get(key)!.at}. ${cure}`,
      );
    }
    seen.set(key, feature);
  });
  const taken = refs.filter(({ unitClass, id }) => landscape.find(unitClass, id));
  if (taken.length === 0) return seen;
  const text = `the simulation has ${count(taken.length, 'unit')} of it already: ${listOf(
    taken.map(({ unitClass, id }) => `${unitClass}#${id}`),
    3,
  )}.`;
  throw fileError(
    'duplicate-unit',
    layer.name,
    `${text} Choose another class or, if you are running a cell again, first run the one that makes the simulation.`,
  );
}
