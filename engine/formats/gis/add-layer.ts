import { count, describe, listOf, someText, ThalwegError } from '../../errors.js';
import { addUnit, linkWhenThere, setGeometry, storeAttribute } from '../../landscape/edits.js';
import type { Landscape, Relation } from '../../landscape/landscape.js';
import { LEAVING } from '../../landscape/links.js';
import type { Unit } from '../../landscape/unit.js';
import { ensureIdle } from '../../run/activity.js';
import type { World } from '../../run/world.js';
import { fault, type Warn } from '../text/file.js';
import { alignLayer } from './align.js';
import { asWhole, findField, ID_FIELDS, readAddresses, type Address } from './fields.js';
import { MOST_UNITS, placeIn, type Feature, type Layer } from './layer.js';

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
const PLAIN = { to: ['to', 'downstream'], parent: ['parent', 'parents'], order: ['order', 'pcsorder'] };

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
  if (features.length === 0) throw fault('empty-layer', name, 'it holds nothing to make a unit of. Name another file.');
  if (features.length > MOST_UNITS)
    throw fault(
      'too-large',
      name,
      `it would add ${features.length} units, and the limit is ${MOST_UNITS}. Keep a part.`,
    );
  const find = (option: keyof typeof PLAIN, ...usual: string[]): string | undefined =>
    findField(layer, options[option], call === 'addUnits' ? [...usual, ...PLAIN[option]] : usual, option);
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
  const addresses = features.map((_, i) => ({ unitClass: classes.values[i], id: ids.values[i] }));
  const own = refuseTwins(landscape, layer, addresses);
  const exists = ({ unitClass, id }: Address): boolean =>
    own.has(`${unitClass}#${id}`) || landscape.find(unitClass, id) !== undefined;
  const linksIn = (
    relation: Relation,
    field?: string,
    bare?: string,
  ): { relation: Relation; i: number; end: Address }[] =>
    features.flatMap((feature, i) =>
      readAddresses(layer, feature, field, bare ?? classes.values[i])
        // River networks mark their mouths with a next id of 0.
        .filter((end) => !(end.isBare && end.id === 0 && !exists(end)))
        .map((end) => ({ relation, i, end })),
    );
  const links = [...linksIn('flow', to, options.toClass), ...linksIn('family', parent, options.parentClass)];
  const { shapes, record } = align();

  record();
  const units = features.map(({ values, spellings }, i) => {
    const unit = addUnit(landscape, addresses[i].unitClass, addresses[i].id, { order: orders[i] });
    if (shapes[i]) setGeometry(landscape, unit, shapes[i]);
    for (const [field, value] of values)
      if (names.has(field)) storeAttribute(landscape, unit, names.get(field)!, value, spellings?.get(field));
    return unit;
  });
  for (const { relation, i, end } of links) {
    linkWhenThere(landscape, relation, units[i], landscape.registry.findOrAdd(end.unitClass, end.id), name);
  }
  const circular = units.filter((unit) => to !== undefined && flowsIntoItself(landscape, unit));
  if (circular.length > 0) {
    const cure = `If that is a slip, or only marks an outlet, remove the link with unit.disconnect(unit).`;
    warn(`${name}: ${to} links each of these to itself: ${listOf(circular)}. ${cure}`);
  }
  return units;
}

function flowsIntoItself({ links: { flow } }: Landscape, { serial }: Unit): boolean {
  return flow.of(serial, LEAVING).some((link) => flow.across(link, LEAVING) === serial);
}

function readClasses(
  layer: Layer,
  unitClass: string | undefined,
  call: string,
  warn: Warn,
): { field?: string; values: string[] } {
  const usual = ['unitClass', 'unitsclass', ...(call === 'addUnits' && unitClass === undefined ? ['class'] : [])];
  const field = findField(layer, undefined, usual, 'unitClass');
  if (unitClass === undefined && field === undefined) {
    throw new ThalwegError(
      'bad-option',
      `${call} needs a class for the units of ${layer.name}. Give an option such as { unitClass: 'SU' }.`,
    );
  }
  const stated = layer.features.map(({ values }) => (field === undefined ? undefined : values.get(field)));
  if (unitClass !== undefined && new Set(stated).size > 1) {
    warn(
      `${layer.name} has units of several classes, and all were put in ${unitClass}. To keep theirs, leave the option unitClass out.`,
    );
  }
  const values = layer.features.map(
    (feature, i) => unitClass ?? someText(stated[i], `${placeIn(layer, feature)}: the class`),
  );
  return { field, values };
}

function readIds(
  layer: Layer,
  option: string | false | undefined,
  hasLinks: boolean,
): { field?: string; values: number[] } {
  const { features } = layer;
  const field = findField(layer, option, [...ID_FIELDS, 'id'], 'id');
  const given = features.map((feature) =>
    field !== undefined ? feature.values.get(field) : option === false ? undefined : feature.id,
  );
  const values = given.map(asWhole);
  const bad = values.findIndex((id) => id === undefined || id < 0);
  if (bad < 0) return { field, values: values as number[] };
  // A field that merely happens to be called id may be empty or hold names. Links could not refer to those.
  const isChance =
    option === undefined && !/_id$/i.test(field ?? '') && !hasLinks && values.every((id) => id === undefined);
  if (option === false || isChance || (field === undefined && !hasLinks))
    return { values: features.map((_, i) => i + 1) };
  const cause =
    field === undefined
      ? 'it has links but no field of ids.'
      : `${field} is ${given[bad] === undefined ? 'empty' : describe(given[bad])}, and an id is a whole number of 0 or more.`;
  const cure = `Correct or remove it, name another field with the option id, or number the units from 1 with id: false.`;
  throw fault('bad-id', placeIn(layer, features[bad]), `${cause} ${cure}`);
}

function readOrder(layer: Layer, feature: Feature, field: string | undefined): number | undefined {
  const value = field === undefined ? undefined : feature.values.get(field);
  if (value === undefined || asWhole(value) !== undefined) return asWhole(value);
  const text = `${field} is ${describe(value)}, and a process order is a whole number. Correct it, or give the option order: false.`;
  throw fault('bad-number', placeIn(layer, feature), text);
}

function attributeNames(
  layer: Layer,
  used: (string | undefined)[],
  rename: FieldOptions['rename'] = {},
): Map<string, string> {
  if (typeof rename !== 'object' || rename === null) {
    throw new ThalwegError('bad-option', `The option rename is written { AREA_M2: 'area' }, not ${describe(rename)}.`);
  }
  const names = new Map(
    layer.fields.filter((field) => field.trim() && !used.includes(field)).map((field) => [field, field]),
  );
  for (const [field, name] of Object.entries(rename))
    names.set(findField(layer, field, [], 'rename')!, someText(name, `The new name of ${field}`));
  for (const name of Object.values(rename)) {
    const fields = [...names.keys()].filter((field) => names.get(field) === name);
    if (fields.length > 1)
      throw fault('bad-option', layer.name, `${listOf(fields)} would share the name ${name}. Rename each to its own.`);
  }
  return names;
}

function refuseTwins(landscape: Landscape, layer: Layer, addresses: Address[]): Map<string, Feature> {
  const seen = new Map<string, Feature>();
  addresses.forEach(({ unitClass, id }, i) => {
    const [key, feature] = [`${unitClass}#${id}`, layer.features[i]];
    if (seen.has(key)) {
      const cure = 'Give each its own id, name another field with the option id, or number them from 1 with id: false.';
      throw fault(
        'duplicate-unit',
        placeIn(layer, feature),
        `${key} is there already, at ${seen.get(key)!.at}. ${cure}`,
      );
    }
    seen.set(key, feature);
  });
  const taken = addresses.filter(({ unitClass, id }) => landscape.find(unitClass, id));
  if (taken.length === 0) return seen;
  const text = `the simulation has ${count(taken.length, 'unit')} of it already: ${listOf(
    taken.map(({ unitClass, id }) => `${unitClass}#${id}`),
    3,
  )}.`;
  throw fault(
    'duplicate-unit',
    layer.name,
    `${text} Choose another class or, if you are running a cell again, first run the one that makes the simulation.`,
  );
}
