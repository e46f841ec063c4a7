import { groups } from 'd3-array';
import { ThalwegError } from '../../errors.js';
import { describe, listOf } from '../../message-text.js';
import { attributeMeasure } from '../../run/bulk.js';
import { readRun } from '../../run/reader.js';
import type { Simulation } from '../../run/simulation.js';
import { explainUnknown, variablesOf } from '../select.js';
import type { MenuItem } from '../stored/explore.js';
import { shorten, withMeasure } from '../shared/format.js';

/** What the map can be coloured by: variables or attributes of one measure, with at most one on each class. */
export interface Quantity extends MenuItem {
  measure: string;
  /** The name on each class. */
  names: Map<string, string>;
}

interface ClassColumn {
  unitClass: string;
  name: string;
  measure: string;
  attribute: boolean;
}

const DISCHARGE_MEASURE = /^(m3|m³|m\^3|l)\/s$/i;
const MAX_MENU_ITEMS = 200;

/** The explorer's menu. It begins with what `color` names or, by default, with the discharge or the last variable. */
export function listQuantities(sim: Simulation, classes: readonly string[], color: readonly string[] = []): Quantity[] {
  const columns = classColumnsOf(sim, classes);
  const alike = groups(columns, ({ attribute, name, measure }) => JSON.stringify([attribute, name, measure]));
  const all = alike.map(([, same]) => {
    const isAmbiguous = columns.some((column) => column.name === same[0].name && !same.includes(column));
    return quantityOf(
      same,
      isAmbiguous ? `${same[0].name} of ${listOf(same.map((column) => column.unitClass))}` : same[0].name,
    );
  });
  const first = color.length > 0 ? namedColumns(sim, columns, color) : defaultColumns(columns);
  if (first.length === 0) return all.slice(0, MAX_MENU_ITEMS);
  const names = [...new Set(first.map(({ name }) => name))];
  const own = quantityOf(
    first,
    names.length > 1 && DISCHARGE_MEASURE.test(first[0].measure) ? 'Discharge' : names.join(' and '),
  );
  return [all.find(({ key }) => key === own.key) ?? own, ...all.filter(({ key }) => key !== own.key)].slice(
    0,
    MAX_MENU_ITEMS,
  );
}

function classColumnsOf(sim: Simulation, classes: readonly string[]): ClassColumn[] {
  const { landscape } = readRun(sim);
  const variables = variablesOf(sim).filter(
    ({ unitClass, type }) => classes.includes(unitClass) && ['double', 'integer', 'boolean', 'string'].includes(type),
  );
  const attributes = classes.flatMap((unitClass) => {
    const classInfo = landscape.unitClass(unitClass);
    const simple = [...landscape.attributes.of(classInfo)].filter(([, column]) => {
      const owner = classInfo.units.find((unit) => landscape.has(unit) && column.get(unit.index) !== undefined);
      return owner && typeof column.get(owner.index) !== 'object';
    });
    return simple.map(([name]) => ({
      unitClass,
      name,
      measure: attributeMeasure(sim, unitClass, name),
      attribute: true,
    }));
  });
  return [
    ...variables.map(({ unitClass, name, measure }) => ({ unitClass, name, measure, attribute: false })),
    ...attributes,
  ];
}

function quantityOf(columns: ClassColumn[], title: string): Quantity {
  const { attribute } = columns[0];
  const measure = columns.find((column) => column.measure)?.measure ?? '';
  const names = new Map(columns.map(({ unitClass, name }) => [unitClass, name]));
  const key = JSON.stringify([attribute, measure, ...[...new Set(names.values())].sort()]);
  return { key, label: withMeasure(shorten(title, 70), measure), attribute, measure, names };
}

function namedColumns(sim: Simulation, columns: ClassColumn[], color: readonly string[]): ClassColumn[] {
  const found = [...new Set(color)].flatMap((name) => {
    const same = columns.filter((column) => column.name === name);
    if (same.length > 0) return same.filter((column) => column.attribute === same[0].attribute);
    const variables = variablesOf(sim);
    const unsupported = variables.find(
      (each) => each.name === name && columns.some((column) => column.unitClass === each.unitClass),
    );
    if (unsupported) {
      const cure = 'Colour by a number, a text or a boolean; plot() draws a vector as a heat map.';
      throw new ThalwegError(
        'not-plottable',
        `explore() cannot colour by ${name}, which is a ${unsupported.type}. ${cure}`,
      );
    }
    const hint = explainUnknown(
      variables,
      name,
      columns.map((column) => column.name),
    );
    throw new ThalwegError('unknown-variable', `explore() found no variable or attribute ${describe(name)}. ${hint}`);
  });
  const where = listOf(found.map(({ name, measure, unitClass }) => `${withMeasure(name, measure)} on ${unitClass}`));
  if (new Set(found.flatMap(({ measure }) => measure || [])).size > 1) {
    throw new ThalwegError(
      'measure-clash',
      `explore() cannot put ${where} on one colour scale. Choose one, or a { unitClass }.`,
    );
  }
  if (
    new Set(found.map(({ unitClass }) => unitClass)).size < found.length ||
    found.some((column) => column.attribute !== found[0].attribute)
  ) {
    throw new ThalwegError(
      'bad-option',
      `explore() cannot show ${where} at once. Name one variable for each class; the others are in its list.`,
    );
  }
  return found;
}

function defaultColumns(columns: ClassColumn[]): ClassColumn[] {
  const variables = columns.filter(({ attribute }) => !attribute);
  const discharge = variables.findLast(({ measure }) => DISCHARGE_MEASURE.test(measure));
  const last = discharge ?? variables.at(-1) ?? columns.find(({ name }) => name === 'elevation');
  const alike = columns.filter(
    ({ name, measure, attribute }) =>
      measure === last?.measure && attribute === last.attribute && (discharge || name === last.name),
  );
  return [...new Map(alike.map((column) => [column.unitClass, column])).values()];
}
