import type { LandscapeData, UnitsData } from '../../run/capture/landscape.js';
import { arrowPart, jsonPart, readJson, Table, type Part, type ReadPart } from './parts.js';
import { assertValid, Details } from './schema.js';

/** The units of a file, with how many each class has. */
export interface UnitTable extends UnitsData {
  sizeOf(unitClass: string): number;
}

export const unitsPart = ({ unitClass, id }: UnitsData): Part => arrowPart('units.arrow', { unitClass, id });

export function readUnits(read: ReadPart, classes: readonly string[]): UnitTable {
  const table = new Table(read, 'units.arrow');
  const [unitClass, id] = [table.numbers('unitClass', Int32Array), table.numbers('id', Float64Array)];
  const ids = classes.map(() => new Set<number>());
  id.forEach((each, serial) => {
    const known = ids[unitClass[serial]];
    assertValid(
      known && Number.isSafeInteger(each) && !known.has(each),
      'units.arrow has a unit twice, or one of no class',
    );
    known.add(each);
  });
  const sizes = new Map(classes.map((name, i) => [name, ids[i].size]));
  assertValid(sizes.size === classes.length, 'a class is listed twice');
  return { classes, unitClass, id, sizeOf: (name) => sizes.get(name) ?? 0 };
}

export function* landscapeParts(data: LandscapeData, folder: string): Generator<Part> {
  const { ranks, orders, links, attributes, ...details } = data;
  const fileOf = (i: number): string => `${folder}/attributes/${i}.arrow`;
  yield arrowPart(`${folder}/units.arrow`, { rank: ranks, order: orders });
  yield arrowPart(`${folder}/flow.arrow`, links.flow);
  yield arrowPart(`${folder}/family.arrow`, links.family);
  for (const [i, { numbers }] of attributes.entries()) yield arrowPart(fileOf(i), { number: numbers });
  yield jsonPart(`${folder}/details.json`, {
    ...details,
    attributes: attributes.map(({ unitClass, name, others, spellings }, i) => ({
      ...{ unitClass, name, file: fileOf(i) },
      ...{ others, spellings },
    })),
  });
}

export function readLandscape(read: ReadPart, folder: string, { id: { length }, sizeOf }: UnitTable): LandscapeData {
  const details = readJson(read, `${folder}/details.json`, Details);
  const units = new Table(read, `${folder}/units.arrow`);
  assertValid(units.length === length, `${folder}/units.arrow does not have a row for each unit`);
  const isUnit = (serial: number): boolean => serial >= 0 && serial < length;
  const [flow, family] = (['flow', 'family'] as const).map((relation) => {
    const file = `${folder}/${relation}.arrow`;
    const table = new Table(read, file);
    const [source, target] = ['source', 'target'].map((key) => table.numbers(key, Int32Array));
    assertValid(source.every(isUnit) && target.every(isUnit), `${file} links a unit that is not there`);
    assertValid(
      details.looseLinks[relation].every(([link]) => link >= 1 && link <= table.length),
      `${file} lacks a link`,
    );
    return { source, target, stands: table.numbers('stands', Uint8Array) };
  });
  assertValid(
    [...details.events, ...details.geometries].every(([serial]) => isUnit(serial)),
    `${folder}/details.json names a unit that is not there`,
  );
  const attributes = details.attributes.map(({ file, ...attribute }) => {
    const numbers = new Table(read, file).numbers('number', Float64Array);
    const inside = [...attribute.others, ...attribute.spellings].every(([index]) => index < numbers.length);
    assertValid(inside && numbers.length === sizeOf(attribute.unitClass), `${file} does not fit its class`);
    return { ...attribute, numbers };
  });
  return {
    ...details,
    system: details.system,
    ranks: units.numbers('rank', Int32Array),
    orders: units.numbers('order', Float64Array),
    links: { flow, family },
    attributes,
  };
}
