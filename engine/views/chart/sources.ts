import { groups } from 'd3-array';
import { runsBehind, type LabelledRun } from '../../analysis/notices.js';
import { ThalwegError } from '../../errors.js';
import type { Unit } from '../../landscape/unit.js';
import { listOf } from '../../message-text.js';
import type { Simulation } from '../../run/simulation.js';
import type { Value } from '../../values.js';
import type { VariableInfo } from '../../variables/column.js';
import { changesField, labelledRun, noticesField } from '../changes.js';
import { byClass, explainUnknown, findVariable, isNumeric, variablesOf } from '../select.js';
import type { AnySeries } from '../series.js';
import { formatCount, shorten } from '../shared/format.js';
import { buildChart, type Chart, type PanelDraft } from './chart.js';
import { overlay, type Overlays } from './overlays.js';
import { kindOf, periodOf, seriesPanels, type ChartContext, type LabelledSeries } from './panels.js';
import { summaryPanel } from './summary.js';

/** There are ten colours, and each can be solid or dashed. */
export const MAX_LINES = 20;
const MAX_PANELS = 8;

/** Variables on some units of a simulation: a panel for each variable, or for each measure if there is one unit. */
export function unitsChart(
  sim: Simulation,
  units: readonly Unit[],
  names: string[],
  overlays: Overlays,
  title?: string,
): Chart {
  const context: ChartContext = { notes: [], labels: [] };
  const variables = variablesOf(sim);
  const classes = [...byClass(units)];
  const wanted = names.map((name) => {
    const matches = classes.flatMap(([unitClass, members]) => {
      const variable = findVariable(variables, unitClass, name);
      return variable ? [{ variable, members }] : [];
    });
    if (matches.length > 0 || units.length === 0) return { name, matches };
    const where = units.length === 1 ? units[0] : listOf(classes.map(([unitClass]) => unitClass));
    const hint = explainUnknown(variables, name);
    throw new ThalwegError('unknown-variable', `plot() found no variable '${name}' on ${where}. ${hint}`);
  });
  const withVariable = new Set(wanted.flatMap(({ matches }) => matches.map(({ members }) => members)));
  const shown = ([] as Unit[]).concat(...withVariable);
  let drafts: PanelDraft[];
  if (sim.latestStep === undefined) drafts = [];
  else if (shown.length === 1) {
    const labelled = names.map((label) => ({ label, series: seriesOf(shown[0], label) }));
    drafts = measurePanels(labelled, (item) => item.series.measure || `only ${item.label}`, context);
    noteMissingValues(
      labelled.filter(({ series }) => series.values.length === 0).map(({ label }) => label),
      context,
    );
  } else drafts = wanted.flatMap(({ name, matches }) => variablePanels(sim, name, matches, context));
  if (drafts.length === 0) {
    const cure = sim.latestStep === undefined ? ' Call sim.step() or sim.run(), then plot again.' : '';
    context.notes = [units.length === 0 ? 'There are no units to plot.' : `There are no values to plot yet.${cure}`];
  }
  const where =
    shown.length <= 1 || (shown.length <= 3 && listOf(shown).length < 50)
      ? listOf(shown)
      : formatCount(shown.length, 'unit');
  return assembleChart(
    title ?? listOf(names) + (where && ` on ${where}`),
    title ? where : '',
    drafts,
    overlays,
    context,
    [labelledRun(sim)],
  );
}

/** Series as they are given: a panel for each measure. */
export function seriesChart(all: AnySeries[], overlays: Overlays, title?: string): Chart {
  const context: ChartContext = { notes: [], labels: [] };
  const taken = new Set<string>();
  const labelled = all.map((series, i) => {
    const own =
      [series.name, series.unit].filter(Boolean).join(' on ') || (all.length > 1 ? `series ${i + 1}` : 'value');
    const label = taken.has(own) ? `${own} (${i + 1})` : own;
    taken.add(own);
    return { label, series };
  });
  // An observed series often has no measure. It then goes in the panel of the simulated one.
  const measures = [...new Set(all.map((series) => series.measure).filter(Boolean))];
  const withoutMeasure = labelled
    .filter(({ series }) => !series.measure && kindOf(series) === 'number')
    .map(({ label }) => label);
  const assumed = measures.length === 1 ? measures[0] : undefined;
  if (assumed && withoutMeasure.length > 0)
    context.notes.push(`No measure is given for ${listOf(withoutMeasure)}: drawn as ${assumed}.`);
  const drafts = measurePanels(labelled, (item) => item.series.measure || assumed || '', context);
  noteMissingValues(
    labelled.filter(({ series }) => series.values.length === 0).map(({ label }) => label),
    context,
  );
  if (drafts.length === 0) context.notes = ['There are no values to plot.'];
  const labels = labelled.map(({ label }) => label);
  return assembleChart(title ?? listOf(labels, 3), '', drafts, overlays, context, runsBehind(all, labels));
}

export function assembleChart(
  title: string,
  where: string,
  own: PanelDraft[],
  overlays: Overlays,
  context: ChartContext,
  ownRuns: LabelledRun[],
): Chart {
  const drafts = overlay(own, overlays, context);
  const shown = drafts.slice(0, MAX_PANELS);
  if (drafts.length > shown.length) {
    context.notes.push(`Only ${shown.length} of ${drafts.length} panels are shown. Plot fewer variables at a time.`);
  }
  const subtitle = [where, periodOf(shown)].filter(Boolean).join(' · ');
  const chart = buildChart({ title: shorten(title, 200), subtitle, notes: context.notes }, shown);
  const runs = [...ownRuns, ...overlays.runs];
  return { ...chart, ...noticesField(runs), ...changesField(runs, chart.period) };
}

/** A function registered since the last step has declared its variables, but they have no series yet. */
export function seriesOf(unit: Unit, name: string): AnySeries {
  return unit.hasValue(name) ? unit.series<Value>(name) : { times: [], values: [] };
}

export function noteMissingValues(labels: string[], context: ChartContext): void {
  if (labels.length > 0) context.notes.push(`No values for ${listOf(labels)}.`);
}

export function measurePanels(
  labelled: LabelledSeries[],
  axisOf: (item: LabelledSeries) => string,
  context: ChartContext,
): PanelDraft[] {
  const axes = groups(labelled, (item) => (kindOf(item.series) === 'number' ? axisOf(item) : item));
  return axes.flatMap(([, together]) => {
    const name = [...new Set(together.map(({ series }) => series.name).filter(Boolean))].join(', ') || 'value';
    return seriesPanels(name, together.find(({ series }) => series.measure)?.series.measure, together, context);
  });
}

function variablePanels(
  sim: Simulation,
  name: string,
  matches: { variable: VariableInfo; members: Unit[] }[],

  context: ChartContext,
): PanelDraft[] {
  const largeClasses = matches.filter(({ variable, members }) => members.length > MAX_LINES && isNumeric(variable));
  const summaries = largeClasses.flatMap(({ variable, members }) => {
    const panels = members.some((unit) => unit.hasValue(name)) ? summaryPanel(sim, variable, members, context) : [];
    if (panels.length === 0) noteMissingValues([`${name} on ${variable.unitClass}`], context);
    return panels.map((panel) => (matches.length > 1 ? { ...panel, name: `${name} on ${variable.unitClass}` } : panel));
  });
  // Classes share an axis only where they give the variable the same measure.
  const axes = groups(
    matches.filter((match) => !largeClasses.includes(match)),
    ({ variable }) => `${isNumeric(variable) || variable.type} ${variable.measure}`,
  );
  const lines = axes.flatMap(([, together]) => {
    const { variable } = together[0];
    const members = ([] as Unit[]).concat(...together.map((match) => match.members));

    if (members.length > MAX_LINES && variable.type !== 'vector') {
      context.notes.push(
        `${name} is shown for ${MAX_LINES} of ${formatCount(members.length, 'unit')}. Choose others with { units }.`,
      );
    }
    const labelled = members.slice(0, MAX_LINES).map((unit) => ({ label: String(unit), series: seriesOf(unit, name) }));
    noteMissingValues(
      labelled.filter(({ series }) => series.values.length === 0).map(({ label }) => `${name} on ${label}`),
      context,
    );
    return seriesPanels(name, variable.measure, labelled, context);
  });
  return [...summaries, ...lines];
}
