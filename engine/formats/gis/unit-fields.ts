// What the fields of a layer say of its units: their classes, ids, orders and the names of their attributes.
import { nonEmptyText } from '../../arguments.js';
import { ThalwegError } from '../../errors.js';
import { describe, listOf } from '../../message-text.js';
import { fileError, type Warn } from '../text/places.js';
import { asInteger, findField, ID_FIELDS } from './fields.js';
import { placeIn, type Feature, type Layer } from './layer.js';

export function readClasses(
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
    (feature, i) => unitClass ?? nonEmptyText(stated[i], `${placeIn(layer, feature)}: the class`),
  );
  return { field, values };
}

export function readIds(
  layer: Layer,
  option: string | false | undefined,
  hasLinks: boolean,
): { field?: string; values: number[] } {
  const { features } = layer;
  const field = findField(layer, option, [...ID_FIELDS, 'id'], 'id');
  const given = features.map((feature) =>
    field !== undefined ? feature.values.get(field) : option === false ? undefined : feature.id,
  );
  const values = given.map(asInteger);
  const bad = values.findIndex((id) => id === undefined || id < 0);
  if (bad < 0) return { field, values: values as number[] };
  // A field that is called id by chance may be empty or hold names. Links could not refer to those.
  const isNotAnIdField =
    option === undefined && !/_id$/i.test(field ?? '') && !hasLinks && values.every((id) => id === undefined);
  if (option === false || isNotAnIdField || (field === undefined && !hasLinks))
    return { values: features.map((_, i) => i + 1) };
  const cause =
    field === undefined
      ? 'it has links but no field of ids.'
      : `${field} is ${given[bad] === undefined ? 'empty' : describe(given[bad])}, and an id is a whole number of 0 or more.`;
  const cure = `Correct or remove it, name another field with the option id, or number the units from 1 with id: false.`;
  throw fileError('bad-id', placeIn(layer, features[bad]), `${cause} ${cure}`);
}

export function readOrder(layer: Layer, feature: Feature, field: string | undefined): number | undefined {
  const value = field === undefined ? undefined : feature.values.get(field);
  if (value === undefined || asInteger(value) !== undefined) return asInteger(value);
  const text = `${field} is ${describe(value)}, and a process order is a whole number. Correct it, or give the option order: false.`;
  throw fileError('bad-number', placeIn(layer, feature), text);
}

export function attributeNames(
  layer: Layer,
  used: (string | undefined)[],
  rename: Readonly<Record<string, string>> = {},
): Map<string, string> {
  if (typeof rename !== 'object' || rename === null) {
    throw new ThalwegError('bad-option', `The option rename is written { AREA_M2: 'area' }, not ${describe(rename)}.`);
  }
  const names = new Map(
    layer.fields.filter((field) => field.trim() && !used.includes(field)).map((field) => [field, field]),
  );
  for (const [field, name] of Object.entries(rename))
    names.set(findField(layer, field, [], 'rename')!, nonEmptyText(name, `The new name of ${field}`));
  for (const name of Object.values(rename)) {
    const fields = [...names.keys()].filter((field) => names.get(field) === name);
    if (fields.length > 1)
      throw fileError(
        'bad-option',
        layer.name,
        `${listOf(fields)} would share the name ${name}. Rename each to its own.`,
      );
  }
  return names;
}
