import { checkOptions } from '../../arguments.js';
import { ThalwegError } from '../../errors.js';
import { Unit } from '../../landscape/unit.js';
import { describe } from '../../message-text.js';
import { Simulation, simulationOf } from '../../run/simulation.js';
import type { Series } from '../../values.js';
import { selectUnits, textOption } from '../options.js';
import { variablesOf } from '../select.js';
import { hasSeriesShape, checkedSeries } from '../series.js';
import { show } from '../sink.js';
import { chartBundle } from './bundle.js';
import type { Chart } from './chart.js';
import { forksChart } from './forks.js';
import { readOverlays } from './overlays.js';
import { MAX_LINES, seriesChart, unitsChart } from './sources.js';

/** What `plot` shows, and how it is headed. */
export interface PlotOptions {
  /** The units to draw, as in `[slope, foot]`. By default, all that have the variable. */
  units?: Unit | readonly Unit[];
  /** Draws only the units of this class, or of these classes. */
  unitClass?: string | readonly string[];
  /** Measured values, drawn as points, as in `await readSeries('gauge.csv')`. They are converted to the line's measure. */
  observed?: Series | readonly Series[];
  /** Rain to hang from the top: a series, or the name of a variable, which is averaged over the units. */
  rain?: string | Series;
  /** The heading. By default it names the variables and the units. */
  title?: string;
}

/**
 * Draws variables over time, as in `plot(sim, 'q')` or `plot(foot, ['rain', 'q'])`.
 * Up to 20 units get a line each; more are summarised by their range, median and outlet. A vector gives a heat map.
 * Give several simulations to compare them in one chart: `plot([sim, fork], 'q')`.
 */
export function plot(
  source: Simulation | Unit | readonly Unit[] | readonly Simulation[],
  variables: string | readonly string[],
  options?: PlotOptions,
): void;
/** Draws one series or several, as in `plot([foot.series('q'), observed])`. Series of one measure share an axis. */
export function plot(
  series: Series<unknown> | readonly Series<unknown>[],
  options?: Pick<PlotOptions, 'title' | 'observed' | 'rain'>,
): void;
export function plot(source: unknown, second?: unknown, third?: unknown): void {
  const items = [source].flat();
  const namesVariables = typeof second === 'string' || Array.isArray(second);
  const isSeries = items.every(hasSeriesShape) && (items.length > 0 || !namesVariables);
  show(chartBundle(isSeries ? ofSeries(items, second) : ofUnits(items, second, third)));
}

function ofSeries(items: Series<unknown>[], options: unknown = {}): Chart {
  checkOptions(options, ['title', 'observed', 'rain'], 'plot() of a series');
  if (items.length > MAX_LINES) {
    throw new ThalwegError(
      'too-many-series',
      `plot() was given ${items.length} series and can tell ${MAX_LINES} apart. ` +
        `Give it the units instead, as in plot(units, 'q'), to see their spread.`,
    );
  }
  const all = items.map((series, i) => checkedSeries(series, `The series ${series.name ?? i + 1} given to plot()`));
  return seriesChart(
    all,
    readOverlays(options as PlotOptions),
    textOption((options as PlotOptions).title, 'title', 'plot()'),
  );
}

function ofUnits(items: unknown[], variables: unknown, options: unknown = {}): Chart {
  if (items.length === 0)
    throw new ThalwegError('bad-source', 'plot() was given an empty list of units. Choose at least one.');
  const sims = items.every((item) => item instanceof Simulation) ? [...new Set(items)] : [];
  const invalidIndex = sims.length > 0 ? -1 : items.findIndex((item) => !(item instanceof Unit));
  if (invalidIndex >= 0) {
    throw new ThalwegError(
      'bad-source',
      `plot() draws a simulation, units or series, not ${describe(items[invalidIndex])}.`,
    );
  }
  const source = sims.at(0) ?? (items as Unit[]);
  const names = [...new Set([variables].flat())];
  if (names.length === 0 || !names.every((name) => typeof name === 'string')) {
    const [first] = variablesOf(source instanceof Simulation ? source : simulationOf(source[0]));
    const example = `plot(${sims.length > 0 ? 'sim' : 'unit'}, '${first?.name ?? 'q'}')`;
    const found = variables === undefined ? '' : `, not ${describe(variables)}`;
    throw new ThalwegError('bad-name', `plot() needs the name of a variable, as in ${example}${found}.`);
  }
  checkOptions(options, ['units', 'unitClass', 'observed', 'rain', 'title'], 'plot()');
  const { sim, units, chosen } = selectUnits(source, options as PlotOptions, 'plot()');
  const overlays = readOverlays(options as PlotOptions, sim, units);
  const title = textOption((options as PlotOptions).title, 'title', 'plot()');
  return sims.length > 1
    ? forksChart(sims, units, chosen, names, overlays, title)
    : unitsChart(sim, units, names, overlays, title);
}
