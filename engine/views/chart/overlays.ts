import { runsBehind, type LabelledRun } from '../../analysis/notices.js';
import { ThalwegError } from '../../errors.js';
import type { Unit } from '../../landscape/unit.js';
import { conversion } from '../../model/measures.js';
import type { Simulation } from '../../run/simulation.js';
import type { Series } from '../../values.js';
import { seriesOption } from '../options.js';
import { meanRain, rainOfSeries, rainVariable, type Rain } from '../rain.js';
import { observedLabel, pointsOf, within } from '../series.js';
import { RAIN_COLOR } from '../shared/palette.js';
import type { Points } from '../downsample.js';
import type { PanelDraft } from './chart.js';
import { lineOf, type ChartContext } from './panels.js';

/** What is drawn over a chart's own lines. */
export interface Overlays {
  observed: Series[];
  rain?: Rain;
  /** Those of the series that were taken from simulations. */
  runs: LabelledRun[];
}

type LineDraft = PanelDraft & { kind: 'lines' };

const RAIN_NAME = /(^|[^a-z])(rain(fall)?|precip\w*|pluie)($|[^a-z])/i;

const hasNumbers = (draft: PanelDraft): draft is LineDraft => draft.kind === 'lines' && !draft.categories;

/** Checks the options `observed` and `rain`. A variable's name needs `sim`, and is averaged over `units` if they have it. */
export function readOverlays(
  { observed = [], rain }: { observed?: unknown; rain?: unknown },
  sim?: Simulation,
  units?: readonly Unit[],
): Overlays {
  const measured = [observed].flat().map((series) => seriesOption(series, 'observed', 'plot()'));
  const runs = runsBehind(
    measured,
    measured.map((_, i) => observedLabel(measured, i)),
  );
  if (rain === undefined) return { observed: measured, runs };
  if (typeof rain === 'string' && sim)
    return { observed: measured, runs, rain: meanRain(sim, rainVariable(sim, rain, 'plot()', units), units) };
  const series = seriesOption(rain, 'rain', 'plot()');
  return { observed: measured, runs: [...runs, ...runsBehind([series], ['the rain'])], rain: rainOfSeries(series) };
}

/** Adds the observations and the rain to the panels. Two panels of different dimensions become one with two axes. */
export function overlay(drafts: PanelDraft[], { observed, rain }: Overlays, context: ChartContext): PanelDraft[] {
  const panels = drafts.filter(hasNumbers);
  if (panels.length === 0) {
    if (drafts.length > 0 && (rain || observed.length > 0))
      context.notes.push('Observations and rain are drawn over lines of numbers only.');
    return drafts;
  }
  const times = panels.flatMap(({ lines }) => lines.flatMap(({ times }) => [times[0], times[times.length - 1]]));
  const inPeriod = (all: Points, label: string): Points => {
    const points = within(all, Math.min(...times), Math.max(...times));
    const isThere = (_: number, i: number): boolean => Number.isFinite(points.values[i]);
    if (!points.values.some(isThere)) context.notes.push(`No value of ${label} falls in this period.`);
    return { times: points.times.filter(isThere), values: points.values.filter(isThere) };
  };

  observed.forEach((series, i) => {
    const label = observedLabel(observed, i);
    const panel = panelFor(series, panels);
    const { scale, offset } = conversion(series.measure ?? '', panel.measure ?? '') as {
      scale: number;
      offset: number;
    };
    const points = inPeriod(pointsOf(series), label);
    if (points.times.length === 0) return;
    if (panel.measure && !series.measure)
      context.notes.push(`No measure is given for ${label}: drawn as ${panel.measure}.`);
    points.values = points.values.map((value) => value * scale + offset);
    panel.lines.push({ ...lineOf(label, points, context), stairs: false, pointsOnly: true });
  });

  if (rain) {
    const { name } = rain;
    const points = inPeriod(rain, name);
    const lines = [lineOf([name, rain.unit].filter(Boolean).join(', '), points, context)];
    if (points.times.length > 0)
      addAxis(panels[0], { kind: 'lines', name, measure: rain.measure, lines, bands: [] }, true);
    return drafts;
  }
  if (drafts.length !== 2 || panels.length !== 2) return drafts;
  const [main, other] = isRain(panels[0]) ? [panels[1], panels[0]] : panels;
  // Lines of one name have one colour, and could not be told apart in one panel.
  const clash = other.lines.some(({ name }) => main.lines.some((line) => line.name === name));
  // Two axes with the same dimension in one panel would be misleading.
  const differentDimensions = isRain(other) || conversion(main.measure ?? '', other.measure ?? '') === 'clash';
  if (clash || other.bands.length > 0 || !differentDimensions) return drafts;
  addAxis(main, other, isRain(other));
  return [main];
}

function isRain({ name, lines }: LineDraft): boolean {
  return RAIN_NAME.test(name) && lines.length === 1 && lines[0].values.every((value) => !(value < 0));
}

function addAxis(panel: LineDraft, { name, measure, lines }: LineDraft, inverted: boolean): void {
  const style = inverted
    ? { color: RAIN_COLOR, stairs: true, filled: true, dots: false, dashed: false }
    : { filled: false };
  panel.rightAxis = { name, measure, inverted };
  panel.lines.push(...lines.map((line) => ({ ...line, ...style, name: `${line.name} (right)`, right: true })));
}

/** The panel of the same name, else the first whose measure the series can be converted to. */
function panelFor({ name, measure = '' }: Series, panels: LineDraft[]): LineDraft {
  const fitting = panels.filter((panel) => conversion(measure, panel.measure ?? '') !== 'clash');
  const panel = fitting.find((each) => each.name === name) ?? fitting.find((each) => !isRain(each)) ?? fitting[0];
  if (panel) return panel;
  throw new ThalwegError(
    'measure-clash',
    `The observed series is in ${measure}, which cannot be converted into ${panels[0].measure}. Correct its measure, or plot it apart.`,
  );
}
