import { checkOptions } from '../../arguments.js';
import { ThalwegError } from '../../errors.js';
import type { Unit } from '../../landscape/unit.js';
import type { Simulation } from '../../run/simulation.js';
import type { Series } from '../../values.js';
import { goLive } from '../live.js';
import {
  checkSimulation,
  checkStep,
  classOption,
  flagOption,
  seriesOption,
  textOption,
  unitsOption,
} from '../options.js';
import { rainVariable } from '../rain.js';
import { show } from '../sink.js';
import { storedCopy } from './copy.js';
import { exploreService } from './service.js';
import { converter, subjectsFor, type Brief } from './study.js';

const PLACE = 'explore()';
const MAX_CHARTED = 6;

/** What `explore` shows at first, and how it is headed. */
export interface ExploreOptions {
  /** The variable or attribute that colours the map, or one for each class. By default, the discharge or the last variable. */
  color?: string | readonly string[];
  /** The units to chart, up to six. By default, the main outlet. */
  units?: Unit | readonly Unit[];
  /** The step to open on. By default the latest or, once the run is over, that of the peak. */
  step?: number;
  /** Measurements, drawn as points on the chart. */
  observed?: Series | readonly Series[];
  /** A series, or a variable whose mean over its units is taken, to hang from the top of the chart. */
  rain?: string | Series;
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
  checkSimulation(sim, PLACE);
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
  const { color = [], step, observed = [], rain, unitClass } = options;
  if (step !== undefined) checkStep(sim, step, PLACE);
  const measured = [observed].flat().map((series) => seriesOption(series, 'observed', PLACE));
  if (measured.length > MAX_CHARTED) {
    throw new ThalwegError(
      'too-many-series',
      `explore() can tell ${MAX_CHARTED} observed series apart, not ${measured.length}. Give fewer.`,
    );
  }
  const units = unitsOption(sim, options, PLACE);
  if (units && units.length > MAX_CHARTED) {
    throw new ThalwegError(
      'too-many-series',
      `explore() charts up to ${MAX_CHARTED} units, not ${units.length}. plot() draws more.`,
    );
  }
  if (typeof rain === 'string') rainVariable(sim, rain, PLACE);
  return {
    classes: unitClass === undefined ? undefined : classOption(sim, unitClass, PLACE),
    color: [color].flat().map((name) => textOption(name ?? null, 'color', PLACE)!),
    units: units?.map(({ unitClass, id }) => ({ unitClass, id })),
    step,
    observed: measured,
    rain: rain === undefined || typeof rain === 'string' ? rain : seriesOption(rain, 'rain', PLACE),
    links: flagOption(options.links, 'links', PLACE),
    layout: flagOption(options.layout, 'layout', PLACE) ?? false,
    title: textOption(options.title, 'title', PLACE),
  };
}
