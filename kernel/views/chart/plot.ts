import { Simulation, Unit, type Series } from '../../../engine/index.js';
import { checkOptions, describe, simulationOf, ThalwegError } from '../../../engine/internal.js';
import type { ChartMime } from '../data.js';
import { textOption, unitsOfClasses, variablesOf } from '../select.js';
import { hasSeriesShape, soundSeries } from '../series.js';
import { show } from '../sink.js';
import { packChart, type Chart } from './chart.js';
import { forksChart } from './forks.js';
import { readOverlays } from './overlays.js';
import { chartPicture } from './picture.js';
import { MOST_LINES, seriesChart, unitsChart } from './sources.js';
import { chartText } from './text.js';

const MIME: ChartMime = 'application/vnd.thalweg.chart.v1+json';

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
 * Up to 20 units get a line each; more are summed up by their range, median and outlet. A vector gives a heat map.
 * Give several simulations to lay them over each other: `plot([sim, fork], 'q')`.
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
  const chart = isSeries ? ofSeries(items, second) : ofUnits(source, second, third);
  show({ [MIME]: packChart(chart), 'image/svg+xml': chartPicture(chart), 'text/plain': chartText(chart) });
}

function ofSeries(items: Series<unknown>[], options: unknown = {}): Chart {
  checkOptions(options, ['title', 'observed', 'rain'], 'plot() of a series');
  if (items.length > MOST_LINES) {
    throw new ThalwegError(
      'too-many-series',
      `plot() was given ${items.length} series and can tell ${MOST_LINES} apart. ` +
        `Give it the units instead, as in plot(units, 'q'), to see their spread.`,
    );
  }
  const all = items.map((series, i) => soundSeries(series, `The series ${series.name ?? i + 1} given to plot()`));
  return seriesChart(
    all,
    readOverlays(options as PlotOptions, 'plot()'),
    textOption((options as PlotOptions).title, 'title', 'plot()'),
  );
}

function ofUnits(source: unknown, variables: unknown, options: unknown = {}): Chart {
  const sims = [...new Set([source].flat())].filter((item) => item instanceof Simulation);
  const onlySims = sims.length > 0 && [source].flat().every((item) => item instanceof Simulation);
  const given = onlySims ? undefined : unitList(source, 'plot() draws a simulation, units or series');
  const sim = given ? simulationOf(given[0]) : sims[0];
  const names = [...new Set([variables].flat())];
  if (names.length === 0 || !names.every((name) => typeof name === 'string')) {
    const example = `plot(${given ? 'unit' : 'sim'}, '${variablesOf(sim)[0]?.name ?? 'q'}')`;
    const found = variables === undefined ? '' : `, not ${describe(variables)}`;
    throw new ThalwegError('bad-name', `plot() needs the name of a variable, as in ${example}${found}.`);
  }
  checkOptions(options, ['units', 'unitClass', 'observed', 'rain', 'title'], 'plot()');
  const { units, unitClass, title } = options as PlotOptions;
  if (given && units !== undefined) {
    throw new ThalwegError(
      'bad-option',
      'plot() was given units twice. Leave { units } out, or pass the simulation first.',
    );
  }
  const named =
    units === undefined ? given : unitList(units, `The units of plot() are units, such as sim.unit('SU', 1)`);
  // A unit of a fork or of its parent stands for the same unit here.
  const chosen = named?.map((unit) =>
    !given && sim.unit(unit.unitClass, unit.id)?.is(unit) ? sim.unit(unit.unitClass, unit.id) : unit,
  );
  const stranger = chosen?.find((unit) => !unit.exists || simulationOf(unit) !== sim);
  if (stranger) {
    throw new ThalwegError(
      'foreign-unit',
      `plot() was given ${stranger}, which ${stranger.exists ? 'belongs to another simulation' : 'has been deleted'}. ` +
        'If the cell that makes the simulation was run again, take the unit afresh with sim.unit(class, id).',
    );
  }
  const ofClasses = chosen && unitClass === undefined ? chosen : unitsOfClasses(sim, unitClass, 'plot()');
  const allowed = chosen && new Set(ofClasses);
  const shown = chosen ? chosen.filter((unit) => allowed?.has(unit)) : ofClasses;
  const overlays = readOverlays(options as PlotOptions, 'plot()', sim, shown);
  const heading = textOption(title, 'title', 'plot()');
  return sims.length > 1
    ? forksChart(sims, shown, chosen !== undefined, names, overlays, heading)
    : unitsChart(sim, shown, names, overlays, heading);
}

function unitList(value: unknown, rule: string): Unit[] {
  const items = [...new Set([value].flat())];
  if (items.length === 0)
    throw new ThalwegError('bad-unit', 'plot() was given an empty list of units. Choose at least one.');
  if (items.every((item) => item instanceof Unit)) return items;
  throw new ThalwegError('bad-unit', `${rule}, not ${describe(items.find((item) => !(item instanceof Unit)))}.`);
}
