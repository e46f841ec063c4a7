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
import { buildChart, type Chart, type Draft } from './chart.js';
import { overlay, type Overlays } from './overlays.js';
import { kindOf, periodOf, trackPanels, type Sheet, type Track } from './panels.js';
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
  const sheet: Sheet = { notes: [], labels: [] };
  const variables = variablesOf(sim);
  const classes = [...byClass(units)];
  const wanted = names.map((name) => {
    const homes = classes.flatMap(([unitClass, members]) => {
      const variable = findVariable(variables, unitClass, name);
      return variable ? [{ variable, members }] : [];
    });
    if (homes.length > 0 || units.length === 0) return { name, homes };
    const where = units.length === 1 ? units[0] : listOf(classes.map(([unitClass]) => unitClass));
    const hint = explainUnknown(variables, name);
    throw new ThalwegError('unknown-variable', `plot() found no variable '${name}' on ${where}. ${hint}`);
  });
  const having = new Set(wanted.flatMap(({ homes }) => homes.map(({ members }) => members)));
  const shown = ([] as Unit[]).concat(...having);
  let drafts: Draft[];
  if (sim.latestStep === undefined) drafts = [];
  else if (shown.length === 1) {
    const tracks = names.map((label) => ({ label, series: seriesOf(shown[0], label) }));
    drafts = measurePanels(tracks, (track) => track.series.measure || `only ${track.label}`, sheet);
    noteSilent(
      tracks.filter(({ series }) => series.values.length === 0).map(({ label }) => label),
      sheet,
    );
  } else drafts = wanted.flatMap(({ name, homes }) => variablePanels(sim, name, homes, sheet));
  if (drafts.length === 0) {
    const cure = sim.latestStep === undefined ? ' Call sim.step() or sim.run(), then plot again.' : '';
    sheet.notes = [units.length === 0 ? 'There are no units to plot.' : `There are no values to plot yet.${cure}`];
  }
  const where =
    shown.length <= 1 || (shown.length <= 3 && listOf(shown).length < 50)
      ? listOf(shown)
      : formatCount(shown.length, 'unit');
  return finish(title ?? listOf(names) + (where && ` on ${where}`), title ? where : '', drafts, overlays, sheet, [
    labelledRun(sim),
  ]);
}

/** Series as they are given: a panel for each measure. */
export function seriesChart(all: AnySeries[], overlays: Overlays, title?: string): Chart {
  const sheet: Sheet = { notes: [], labels: [] };
  const taken = new Set<string>();
  const tracks = all.map((series, i) => {
    const own =
      [series.name, series.unit].filter(Boolean).join(' on ') || (all.length > 1 ? `series ${i + 1}` : 'value');
    const label = taken.has(own) ? `${own} (${i + 1})` : own;
    taken.add(own);
    return { label, series };
  });
  // An observed series often has no measure. It then goes in the panel of the simulated one.
  const measures = [...new Set(all.map((series) => series.measure).filter(Boolean))];
  const bare = tracks.filter(({ series }) => !series.measure && kindOf(series) === 'number').map(({ label }) => label);
  const assumed = measures.length === 1 ? measures[0] : undefined;
  if (assumed && bare.length > 0) sheet.notes.push(`No measure is given for ${listOf(bare)}: drawn as ${assumed}.`);
  const drafts = measurePanels(tracks, (track) => track.series.measure || assumed || '', sheet);
  noteSilent(
    tracks.filter(({ series }) => series.values.length === 0).map(({ label }) => label),
    sheet,
  );
  if (drafts.length === 0) sheet.notes = ['There are no values to plot.'];
  const labels = tracks.map(({ label }) => label);
  return finish(title ?? listOf(labels, 3), '', drafts, overlays, sheet, runsBehind(all, labels));
}

export function finish(
  title: string,
  where: string,
  own: Draft[],
  overlays: Overlays,
  sheet: Sheet,
  ownRuns: LabelledRun[],
): Chart {
  const drafts = overlay(own, overlays, sheet);
  const shown = drafts.slice(0, MAX_PANELS);
  if (drafts.length > shown.length) {
    sheet.notes.push(`Only ${shown.length} of ${drafts.length} panels are shown. Plot fewer variables at a time.`);
  }
  const subtitle = [where, periodOf(shown)].filter(Boolean).join(' · ');
  const chart = buildChart({ title: shorten(title, 200), subtitle, notes: sheet.notes }, shown);
  const runs = [...ownRuns, ...overlays.runs];
  return { ...chart, ...noticesField(runs), ...changesField(runs, chart.period) };
}

/** A function registered since the last step has declared its variables, but they have no series yet. */
export function seriesOf(unit: Unit, name: string): AnySeries {
  return unit.hasValue(name) ? unit.series<Value>(name) : { times: [], values: [] };
}

export function noteSilent(labels: string[], sheet: Sheet): void {
  if (labels.length > 0) sheet.notes.push(`No values for ${listOf(labels)}.`);
}

export function measurePanels(tracks: Track[], axisOf: (track: Track) => string, sheet: Sheet): Draft[] {
  const axes = groups(tracks, (track) => (kindOf(track.series) === 'number' ? axisOf(track) : track));
  return axes.flatMap(([, together]) => {
    const name = [...new Set(together.map(({ series }) => series.name).filter(Boolean))].join(', ') || 'value';
    return trackPanels(name, together.find(({ series }) => series.measure)?.series.measure, together, sheet);
  });
}

function variablePanels(
  sim: Simulation,
  name: string,
  homes: { variable: VariableInfo; members: Unit[] }[],

  sheet: Sheet,
): Draft[] {
  const crowds = homes.filter(({ variable, members }) => members.length > MAX_LINES && isNumeric(variable));
  const summaries = crowds.flatMap(({ variable, members }) => {
    const panels = members.some((unit) => unit.hasValue(name)) ? summaryPanel(sim, variable, members, sheet) : [];
    if (panels.length === 0) noteSilent([`${name} on ${variable.unitClass}`], sheet);
    return panels.map((panel) => (homes.length > 1 ? { ...panel, name: `${name} on ${variable.unitClass}` } : panel));
  });
  // Classes share an axis only where they give the variable the same measure.
  const axes = groups(
    homes.filter((home) => !crowds.includes(home)),
    ({ variable }) => `${isNumeric(variable) || variable.type} ${variable.measure}`,
  );
  const lines = axes.flatMap(([, together]) => {
    const { variable } = together[0];
    const members = ([] as Unit[]).concat(...together.map((home) => home.members));

    if (members.length > MAX_LINES && variable.type !== 'vector') {
      sheet.notes.push(
        `${name} is shown for ${MAX_LINES} of ${formatCount(members.length, 'unit')}. Choose others with { units }.`,
      );
    }
    const tracks = members.slice(0, MAX_LINES).map((unit) => ({ label: String(unit), series: seriesOf(unit, name) }));
    noteSilent(
      tracks.filter(({ series }) => series.values.length === 0).map(({ label }) => `${name} on ${label}`),
      sheet,
    );
    return trackPanels(name, variable.measure, tracks, sheet);
  });
  return [...summaries, ...lines];
}
