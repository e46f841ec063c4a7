import { sum } from 'd3-array';
import { noticesOf } from '../../analysis/notices.js';
import { listOf } from '../../message-text.js';
import type { FunctionInfo } from '../../run/describe.js';
import { readRun } from '../../run/reader.js';
import type { Simulation } from '../../run/simulation.js';
import { formatDate } from '../../time/dates.js';
import { formatDuration } from '../../time/durations.js';
import { formatValue } from '../format-value.js';
import { allLinks, type AdjacencyLists } from '../links.js';
import { membersOf, stepLabel, variablesOf } from '../select.js';
import { formatCount, formatInteger } from '../shared/format.js';
import { firstRows, type Card } from './card.js';

const MAX_ROWS = 20;

/** Reads only what the simulation already knows: showing it must not run a function's hooks, as `check` would. */
export function simulationCard(sim: Simulation): Card {
  const { steps, stepsDone, latestStep, finished } = sim;
  const warnings = sum(sim.messages, ({ level }) => Number(level === 'warning'));
  const notices = noticesOf(sim);
  const links = allLinks(sim, 'flow');
  const progress = `${formatInteger(stepsDone)} of ${formatCount(steps, 'step')}`;
  return {
    title: 'Simulation',
    badge: finished
      ? `finished, ${formatCount(stepsDone, 'step')}`
      : stepsDone > 0
        ? progress
        : `not started, ${formatCount(steps, 'step')}`,
    tone: notices.some(({ kind }) => kind !== 'changed') ? 'warning' : finished ? 'good' : 'plain',
    notices,
    progress: steps > 0 ? stepsDone / steps : 0,
    facts: [
      ['Begins', formatDate(sim.begin)],
      ['Ends', formatDate(sim.end)],
      ['Time step', formatDuration(sim.deltaT)],
      ['Latest', latestStep === undefined ? undefined : stepLabel(sim, latestStep)],
      ['Warnings', warnings > 0 ? `${formatInteger(warnings)}, in sim.messages` : undefined],
    ],
    tables: [
      {
        columns: ['Class', { right: 'Units' }, { right: 'Links out' }, 'Attributes'],
        ...firstRows(sim.unitClasses, MAX_ROWS, (name) => classRow(sim, name, links)),
      },
      {
        columns: ['Function', 'Class', 'Every', 'Reads', 'Writes', 'Parameters'],
        ...firstRows(sim.functions, MAX_ROWS, (fn) => functionRow(sim, fn)),
      },
      {
        columns: ['Variable', 'Class', 'Measure', 'Type', 'Description'],
        ...firstRows(variablesOf(sim), MAX_ROWS, ({ name, unitClass, measure, type, description }) => [
          name,
          unitClass,
          measure,
          type === 'double' ? '' : type,
          description,
        ]),
      },
    ],
    note: nextStepHint(sim),
  };
}

function classRow(sim: Simulation, unitClass: string, { starts }: AdjacencyLists): string[] {
  const units = membersOf(sim, unitClass);
  const { landscape } = readRun(sim);
  const attributes = [...landscape.attributes.of(landscape.unitClass(unitClass))]
    .filter(([, column]) => units.some(({ index }) => column.get(index) !== undefined))
    .map(([name]) => name);
  const links = sum(units, ({ serial }) => starts[serial + 1] - starts[serial]);
  return [unitClass, formatInteger(units.length), formatInteger(links), listOf(attributes, 8)];
}

function functionRow(sim: Simulation, { id, missing, unitClass, period, declared, params }: FunctionInfo): string[] {
  const names = (...roles: string[]): string =>
    [...new Set(declared.filter(({ role }) => roles.includes(role)).map(({ name }) => name))].join(', ');
  return [
    missing ? `${id} (not registered)` : id,
    unitClass ?? '',
    period === sim.deltaT ? '' : formatDuration(period),
    names('requires', 'uses', 'attributes'),
    names('produces', 'updates'),
    Object.entries(params)
      .filter(([, value]) => value !== undefined)
      .map(([name, value]) => `${name} = ${formatValue(value)}`)
      .join(', '),
  ];
}

function nextStepHint(sim: Simulation): string | undefined {
  if (sim.unitCount() === 0) return `No units yet. Add one with sim.addUnit('SU', 1).`;
  return sim.functions.length === 0 ? 'No functions yet. Add one with sim.register({ … }).' : undefined;
}
