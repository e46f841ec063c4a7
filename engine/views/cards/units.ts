import { noticesOf, noticesOfRuns } from '../../analysis/notices.js';
import type { Unit } from '../../landscape/unit.js';
import { listOf } from '../../message-text.js';
import { attributeMeasure } from '../../run/bulk.js';
import { readRun } from '../../run/reader.js';
import { simulationOf } from '../../run/simulation.js';
import { formatDate } from '../../time/dates.js';
import type { Value } from '../../values.js';
import { labelledRun } from '../changes.js';
import { formatAmount, formatValue } from '../format-value.js';
import { findVariable } from '../select.js';
import { meanOver } from '../series.js';
import { formatCount, withMeasure } from '../shared/format.js';
import { firstRows, type Card, type CardValue } from './card.js';
import { sparklineOf } from './series.js';

const MAX_ROWS = 20;
const MAX_COLUMNS = 4;

export function unitCard(unit: Unit): Card {
  if (!unit.exists) return { title: String(unit), badge: 'deleted', tone: 'warning' };
  const sim = simulationOf(unit);
  const attribute = ([name, value]: [string, Value]): CardValue[] => [
    name,
    formatAmount(value, attributeMeasure(sim, unit.unitClass, name)),
  ];
  return {
    title: String(unit),
    badge: `process order ${unit.order}`,
    notices: noticesOf(sim),
    facts: [
      ['Receives from', listOf(unit.from)],
      ['Flows to', listOf(unit.to)],
      ['Child of', listOf(unit.parents)],
      ['Parent of', listOf(unit.children)],
    ],
    tables: [
      { columns: ['Attribute', 'Value'], ...firstRows(Object.entries(unit.attributes), MAX_ROWS, attribute) },
      {
        columns: ['Variable', 'Latest value', 'At', 'History'],
        ...firstRows(unit.variables, MAX_ROWS, (name) => variableRow(unit, name)),
      },
      {
        columns: ['Event', 'Details'],
        ...firstRows(unit.events(), 8, ({ date, info }) => [
          formatDate(date),
          Object.entries(info)
            .map(([key, value]) => `${key}: ${value}`)
            .join(', '),
        ]),
      },
    ],
  };
}

function variableRow(unit: Unit, name: string): CardValue[] {
  if (!unit.hasValue(name)) return [name, 'none yet', '', ''];
  const sim = simulationOf(unit);
  const { store, clock } = readRun(sim);
  const column = store.column(unit.classInfo, name);
  const { time, value } = store.latest(column, unit.index)!;
  // `unit.series` would be slow here: it makes a Date for each value, and there may be a million.
  const chart = typeof value === 'number' ? sparklineOf(meanOver(sim, column.info, [unit]), 140, 22) : undefined;
  return [name, formatAmount(value, column.info.measure), formatDate(clock.dateOf(time)), chart ?? ''];
}

/** A row for each of the first units, with their links, first attributes and latest values. */
export function unitsCard(units: readonly Unit[]): Card {
  const shown = units.slice(0, MAX_ROWS).filter((unit) => unit.exists);
  const fields = (
    read: (unit: Unit) => [string, Value][],
  ): { labels: string[]; cells: Map<Unit, Map<string, Value>> } => {
    const values = new Map(shown.map((unit) => [unit, new Map(read(unit))]));
    return { labels: [...new Set([...values.values()].flatMap((own) => [...own.keys()]))], cells: values };
  };
  const kinds = [fields((unit) => Object.entries(unit.attributes)), fields(latestValues)];
  const columns = kinds.flatMap(({ labels, cells: values }) =>
    labels.slice(0, MAX_COLUMNS).map((label) => ({ label, cells: values })),
  );
  const hidden = kinds.flatMap(({ labels }) => labels.slice(MAX_COLUMNS));
  const row = (unit: Unit): CardValue[] => [
    ...(unit.exists ? [String(unit), String(unit.order), listOf(unit.to, 3)] : [`${unit} (deleted)`, '', '']),
    ...columns.map(({ label, cells: values }) =>
      values.get(unit)?.has(label) ? formatValue(values.get(unit)?.get(label)) : '',
    ),
  ];
  return {
    title: formatCount(units.length, 'unit'),
    notices: noticesOfRuns([...new Set(shown.map(simulationOf))].map((sim) => labelledRun(sim))),
    tables: [
      {
        columns: ['Unit', { right: 'Order' }, 'Flows to', ...columns.map(({ label }) => ({ right: label }))],
        ...firstRows(units, MAX_ROWS, row),
      },
    ],
    note:
      hidden.length > 0 ? `Not shown: ${listOf(hidden)}. End a cell with one unit to see all that it has.` : undefined,
  };
}

function latestValues(unit: Unit): [string, Value][] {
  const { variables } = simulationOf(unit);
  return unit.variables
    .filter((name) => unit.hasValue(name))
    .map((name) => [
      withMeasure(name, findVariable(variables, unit.unitClass, name)?.measure),
      unit.value<Value>(name),
    ]);
}
