import { groups } from 'd3-array';
import { ThalwegError } from '../../errors.js';
import { describe, listOf } from '../../message-text.js';
import { attributeMeasure } from '../../run/bulk.js';
import { readRun } from '../../run/reader.js';
import type { Simulation } from '../../run/simulation.js';
import { explainUnknown, variablesOf } from '../select.js';
import type { Choice } from '../stored/explore.js';
import { shorten, withMeasure } from '../shared/format.js';

/** What the map can be coloured by: variables or attributes of one measure, with at most one on each class. */
export interface Subject extends Choice {
  measure: string;
  /** The name on each class. */
  names: Map<string, string>;
}

interface Home {
  unitClass: string;
  name: string;
  measure: string;
  attribute: boolean;
}

const DISCHARGE = /^(m3|m³|m\^3|l)\/s$/i;
const MAX_CHOICES = 200;

/** The explorer's menu. It begins with what `color` names or, by default, with the discharge or the last variable. */
export function subjectsOf(sim: Simulation, classes: readonly string[], color: readonly string[] = []): Subject[] {
  const homes = homesOf(sim, classes);
  const alike = groups(homes, ({ attribute, name, measure }) => JSON.stringify([attribute, name, measure]));
  const all = alike.map(([, same]) => {
    const twin = homes.some((home) => home.name === same[0].name && !same.includes(home));
    return subjectOf(same, twin ? `${same[0].name} of ${listOf(same.map((home) => home.unitClass))}` : same[0].name);
  });
  const first = color.length > 0 ? named(sim, homes, color) : likeliest(homes);
  if (first.length === 0) return all.slice(0, MAX_CHOICES);
  const names = [...new Set(first.map(({ name }) => name))];
  const own = subjectOf(
    first,
    names.length > 1 && DISCHARGE.test(first[0].measure) ? 'Discharge' : names.join(' and '),
  );
  return [all.find(({ key }) => key === own.key) ?? own, ...all.filter(({ key }) => key !== own.key)].slice(
    0,
    MAX_CHOICES,
  );
}

function homesOf(sim: Simulation, classes: readonly string[]): Home[] {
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

function subjectOf(homes: Home[], title: string): Subject {
  const { attribute } = homes[0];
  const measure = homes.find((home) => home.measure)?.measure ?? '';
  const names = new Map(homes.map(({ unitClass, name }) => [unitClass, name]));
  const key = JSON.stringify([attribute, measure, ...[...new Set(names.values())].sort()]);
  return { key, label: withMeasure(shorten(title, 70), measure), attribute, measure, names };
}

function named(sim: Simulation, homes: Home[], color: readonly string[]): Home[] {
  const found = [...new Set(color)].flatMap((name) => {
    const same = homes.filter((home) => home.name === name);
    if (same.length > 0) return same.filter((home) => home.attribute === same[0].attribute);
    const variables = variablesOf(sim);
    const odd = variables.find((each) => each.name === name && homes.some((home) => home.unitClass === each.unitClass));
    if (odd) {
      const cure = 'Colour by a number, a text or a boolean; plot() draws a vector as a heat map.';
      throw new ThalwegError('not-plottable', `explore() cannot colour by ${name}, which is a ${odd.type}. ${cure}`);
    }
    const hint = explainUnknown(
      variables,
      name,
      homes.map((home) => home.name),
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
    found.some((home) => home.attribute !== found[0].attribute)
  ) {
    throw new ThalwegError(
      'bad-option',
      `explore() cannot show ${where} at once. Name one variable for each class; the others are in its list.`,
    );
  }
  return found;
}

function likeliest(homes: Home[]): Home[] {
  const variables = homes.filter(({ attribute }) => !attribute);
  const discharge = variables.findLast(({ measure }) => DISCHARGE.test(measure));
  const last = discharge ?? variables.at(-1) ?? homes.find(({ name }) => name === 'elevation');
  const alike = homes.filter(
    ({ name, measure, attribute }) =>
      measure === last?.measure && attribute === last.attribute && (discharge || name === last.name),
  );
  return [...new Map(alike.map((home) => [home.unitClass, home])).values()];
}
