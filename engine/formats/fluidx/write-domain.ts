import { getOrAdd } from '../../arrays.js';
import { ThalwegError } from '../../errors.js';
import type { UnitEvent } from '../../landscape/events.js';
import type { Landscape } from '../../landscape/landscape.js';
import { OUTGOING } from '../../landscape/links.js';
import type { UnitClass } from '../../landscape/registry.js';
import type { Unit } from '../../landscape/unit.js';
import { describe } from '../../message-text.js';
import { isoDate } from '../../time/dates.js';
import { guessValue } from '../../value-text.js';
import type { Value } from '../../values.js';
import { looksLikeNumber } from '../text/numbers.js';
import { element, escapeXml } from '../text/xml.js';

const RELATIONS = [
  ['flow', 'to'],
  ['family', 'childof'],
] as const;

export function dateText(date: Date): string {
  if (/^\d/.test(isoDate(date))) return isoDate(date).replace('T', ' ');
  const text = `A dataset holds only the years 0 to 9999, and not ${isoDate(date)}. Use saveSimulation.`;
  throw new ThalwegError('bad-date', text);
}

/** The `domain` element of a landscape. */
export function domainXml(landscape: Landscape): string {
  const units = landscape.unitsInOrderAdded();
  const tables = [...landscape.classes].flatMap((classInfo) =>
    tablesXml(
      landscape,
      classInfo,
      units.filter((unit) => unit.classInfo === classInfo),
    ),
  );
  const events = units.flatMap((unit) => landscape.calendar.between(unit.serial).map((event) => eventXml(unit, event)));
  return element('domain', {}, [
    definitionXml(landscape, units),
    ...tables,
    ...(events.length > 0 ? [element('calendar', {}, events)] : []),
  ]);
}

function definitionXml(landscape: Landscape, units: Unit[]): string {
  const orderOf = integerOrders(units.map(({ serial }) => landscape.ordering.orders[serial]));
  // Sums over neighbours depend on the order of linking, which a file gives only unit by unit.
  const linksAreInOrder = RELATIONS.every(([relation]) =>
    units
      .flatMap(({ serial }) => landscape.links[relation].of(serial, OUTGOING))
      .every((link, i, all) => i === 0 || link > all[i - 1]),
  );
  const linksOf = ({ serial }: Unit): string[] =>
    RELATIONS.flatMap(([relation, tag]) => {
      const links = landscape.links[relation];
      return links.of(serial, OUTGOING).flatMap((link) => {
        const other = landscape.registry.units[links.otherEnd(link, OUTGOING)];
        return landscape.has(other)
          ? element(tag, { class: other.unitClass, ID: other.id, 'thalweg-rank': linksAreInOrder ? undefined : link })
          : [];
      });
    });
  return element(
    'definition',
    {},
    units.map((unit, i) =>
      element('unit', { class: checkName(unit.unitClass, 'class'), ID: unit.id, pcsorder: orderOf[i] }, linksOf(unit)),
    ),
  );
}

/** The same sequence, ties included, in whole numbers. */
function integerOrders(orders: number[]): number[] {
  if (orders.every(Number.isInteger)) return orders;
  // A fractional order lies just below an order that the user gave, so the lower orders are shifted down.
  let above = Infinity;
  const ranks = new Map(
    [...new Set(orders)]
      .sort((a, b) => b - a)
      .map((order) => [order, (above = Math.min(above - 1, Math.floor(order)))]),
  );
  return orders.map((order) => ranks.get(order)!);
}

export function checkName(name: string, what: string): string {
  if (name && name === name.trim() && (what !== 'attribute' || !name.includes(';'))) return name;
  const rule = `A name may not be empty, or start or end with a space${what === 'attribute' ? ', or hold a semicolon' : ''}`;
  throw new ThalwegError('bad-name', `The ${what} ${describe(name)} cannot be saved in a dataset. ${rule}: rename it.`);
}

/**
 * One table for the ordinary columns. Text that looks like something else goes in a table marked as text, and since
 * 2.2 allows no gap, the units that lack a value get null in a table marked as absent.
 */
function tablesXml(landscape: Landscape, classInfo: UnitClass, units: Unit[]): string[] {
  const table = (names: string[], rows: string[], values?: string): string =>
    element(
      'attributes',
      { unitsclass: classInfo.name, colorder: names.join(';'), 'thalweg-values': values },
      rows.map(escapeXml),
    );
  const plain = new Map<string, string[]>();
  const others: string[] = [];
  for (const [name, column] of landscape.attributes.of(classInfo)) {
    const groups = new Map<string | undefined, string[]>();
    const tokens = units.map(({ index, id }) => {
      const value = column.get(index);
      const token = value === undefined ? 'null' : quoted(column.spelling(index), value);
      const group =
        value === undefined
          ? 'absent'
          : typeof value === 'string' && (guessValue(value) !== value || looksLikeNumber(value))
            ? 'text'
            : undefined;
      getOrAdd(groups, group, () => []).push(`${id} ${token}`);
      return token;
    });
    if ((groups.get('absent')?.length ?? 0) === units.length) continue;
    checkName(name, 'attribute');
    if (groups.get(undefined)?.length === units.length) plain.set(name, tokens);
    else for (const [values, rows] of groups) others.push(table([name], rows, values));
  }
  const columns = [...plain.values()];
  const rows = units.map(({ id }, i) => [id, ...columns.map((tokens) => tokens[i])].join(' '));
  return plain.size > 0 ? [table([...plain.keys()], rows), ...others] : others;
}

function quoted(spelling: string | undefined, value: Value): string {
  const own = typeof value === 'string' ? value : Object.is(value, -0) ? '-0' : JSON.stringify(value);
  const text = spelling !== undefined && typeof value === 'number' && guessValue(spelling) === value ? spelling : own;
  return /^[^\s"\\;]+$/.test(text) ? text : `"${text.replace(/["\\]/g, '\\$&').replaceAll('\n', '\\n')}"`;
}

function eventXml({ unitClass, id }: Unit, { date, info }: UnitEvent): string {
  const infos = Object.entries(info).map(([key, value]) =>
    element('info', {
      key: checkName(key, `event's key`),
      value: String(value),
      'thalweg-typed': typeof value === 'string' ? undefined : 1,
    }),
  );
  return element('event', { unitsclass: unitClass, unitID: id, date: dateText(date) }, infos);
}
