import { Simulation, Unit, type Series } from '../../../engine/index.js';
import { checkOptions, describe, simulationOf, ThalwegError } from '../../../engine/internal.js';
import { checkStep, classOption, flagOption } from '../graph/options.js';
import { goLive } from '../live.js';
import { explainUnknown, textOption, variablesOf } from '../select.js';
import { hasSeriesShape, soundSeries, type AnySeries } from '../series.js';
import { show } from '../sink.js';
import { storedCopy } from './copy.js';
import { exploreService } from './service.js';
import { converter, subjectsFor, type Brief } from './study.js';

const PLACE = 'explore()';
const MOST_CHARTED = 6;

/** What `explore` shows at first, and how it is headed. */
export interface ExploreOptions {
  /** The variable or attribute that colours the map, or one for each class. By default, the discharge or the last variable. */
  color?: string | readonly string[];
  /** The units to chart, up to six. By default, the main outlet. */
  units?: Unit | readonly Unit[];
  /** The step to open on. By default the latest or, once the run is over, that of the peak. */
  step?: number;
  /** Measurements, drawn as points on the chart. */
  observed?: Series<unknown> | readonly Series<unknown>[];
  /** A series, or a variable whose mean over its units is taken, to hang from the top of the chart. */
  rain?: string | Series<unknown>;
  /** Shows only the units of this class, or of these classes. */
  unitClass?: string | readonly string[];
  /** Whether the flow links are drawn at first. By default, only where there are no shapes. */
  links?: boolean;
  /** Places the units by their links, even if they have shapes. */
  layout?: boolean;
  /** The heading. */
  title?: string;
}

/**
 * A map, a chart and a time slider in one output, which follows the simulation as it is stepped. Press play to see the
 * run, click a unit to chart it and see what drains to it, and shift-click to compare.
 */
export function explore(sim: Simulation, options: ExploreOptions = {}): void {
  if (!(sim instanceof Simulation)) {
    throw new ThalwegError('bad-simulation', `explore() shows a simulation, as in explore(sim), not ${describe(sim)}.`);
  }
  const brief = briefOf(sim, options);
  const [first] = subjectsFor(sim, brief);
  const stray = first && !first.attribute && brief.observed.find((series) => !converter(series, first, true));
  if (stray) {
    throw new ThalwegError(
      'measure-clash',
      `explore() cannot draw measurements in ${stray.measure} beside ${first.label}. Name their variable with { color }.`,
    );
  }
  const token: string = goLive(sim, () => exploreService(sim, brief, () => token));
  show(storedCopy(sim, brief, token));
}

function briefOf(sim: Simulation, options: ExploreOptions): Brief {
  checkOptions(options, ['color', 'units', 'step', 'observed', 'rain', 'unitClass', 'links', 'layout', 'title'], PLACE);
  const { color = [], units, step, observed = [], rain, unitClass } = options;
  if (step !== undefined) checkStep(sim, step, PLACE);
  const measured = [observed].flat().map((series) => seriesOption(series, 'observed'));
  if (measured.length > MOST_CHARTED) {
    throw new ThalwegError(
      'too-many-series',
      `explore() can tell ${MOST_CHARTED} observed series apart, not ${measured.length}. Give fewer.`,
    );
  }
  return {
    classes: unitClass === undefined ? undefined : classOption(sim, unitClass, PLACE),
    color: [color].flat().map((name) => textOption(name ?? null, 'color', PLACE)!),
    units: 'units' in options ? unitsOption(sim, units).map(({ unitClass, id }) => ({ unitClass, id })) : undefined,
    step,
    observed: measured,
    rain: rain === undefined ? rain : typeof rain === 'string' ? rainVariable(sim, rain) : seriesOption(rain, 'rain'),
    links: flagOption(options.links, 'links', PLACE),
    layout: flagOption(options.layout, 'layout', PLACE) ?? false,
    title: textOption(options.title, 'title', PLACE),
  };
}

function unitsOption(sim: Simulation, option: unknown): Unit[] {
  const units = [...new Set([option].flat())];
  const stranger = units.findIndex((unit) => !(unit instanceof Unit) || simulationOf(unit) !== sim || !unit.exists);
  if (stranger >= 0) {
    const what = units[stranger] instanceof Unit ? String(units[stranger]) : describe(units[stranger]);
    throw new ThalwegError(
      'unknown-unit',
      `explore() was given ${what}, which is not a unit of this simulation. Take it with sim.unit(class, id).`,
    );
  }
  if (units.length <= MOST_CHARTED) return units as Unit[];
  throw new ThalwegError(
    'bad-option',
    `explore() charts up to ${MOST_CHARTED} units, not ${units.length}. plot() draws more.`,
  );
}

function seriesOption(value: unknown, option: string): AnySeries {
  if (!hasSeriesShape(value)) {
    throw new ThalwegError(
      'bad-series',
      `The ${option} of explore() must be a series, such as await readSeries('gauge.csv'), not ${describe(value)}.`,
    );
  }
  const series = soundSeries(value, `The ${option} series of explore()`);
  const odd = series.values.find((item) => typeof item !== 'number' && item !== null && item !== undefined);
  if (odd === undefined) return series;
  throw new ThalwegError(
    'bad-series',
    `The ${option} series of explore() holds ${describe(odd)}. Its values must be numbers.`,
  );
}

function rainVariable(sim: Simulation, name: string): string {
  const numbers = variablesOf(sim).filter(({ type }) => type === 'double' || type === 'integer');
  if (numbers.some((variable) => variable.name === name)) return name;
  throw new ThalwegError(
    'unknown-variable',
    `explore() found no variable of numbers named ${describe(name)} for the rain. ${explainUnknown(numbers, name)}`,
  );
}
