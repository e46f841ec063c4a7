import { checkOptions } from '../../arguments.js';
import { ThalwegError } from '../../errors.js';
import type { Unit } from '../../landscape/unit.js';
import type { Simulation } from '../../run/simulation.js';
import type { Series } from '../../values.js';
import { checkStep, classOption, flagOption, seriesOption, textOption, unitsOption } from '../options.js';
import { rainVariable } from '../rain.js';
import type { UnitName } from '../stored/explore.js';

const CALL = 'explore()';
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

/** The options of `explore`, after they have been checked. */
export interface ExploreSettings {
  classes?: string[];
  color: string[];
  units?: UnitName[];
  step?: number;
  observed: Series[];
  rain?: string | Series;
  links?: boolean;
  layout: boolean;
  title?: string;
}

export function readSettings(sim: Simulation, options: ExploreOptions): ExploreSettings {
  checkOptions(options, ['color', 'units', 'step', 'observed', 'rain', 'unitClass', 'links', 'layout', 'title'], CALL);
  const { color = [], step, observed = [], rain, unitClass } = options;
  if (step !== undefined) checkStep(sim, step, CALL);
  const measured = [observed].flat().map((series) => seriesOption(series, 'observed', CALL));
  if (measured.length > MAX_CHARTED) {
    throw new ThalwegError(
      'too-many-series',
      `explore() can tell ${MAX_CHARTED} observed series apart, not ${measured.length}. Give fewer.`,
    );
  }
  const units = unitsOption(sim, options, CALL);
  if (units && units.length > MAX_CHARTED) {
    throw new ThalwegError(
      'too-many-series',
      `explore() charts up to ${MAX_CHARTED} units, not ${units.length}. plot() draws more.`,
    );
  }
  if (typeof rain === 'string') rainVariable(sim, rain, CALL);
  return {
    classes: unitClass === undefined ? undefined : classOption(sim, unitClass, CALL),
    color: [color].flat().map((name) => textOption(name ?? null, 'color', CALL)!),
    units: units?.map(({ unitClass, id }) => ({ unitClass, id })),
    step,
    observed: measured,
    rain: rain === undefined || typeof rain === 'string' ? rain : seriesOption(rain, 'rain', CALL),
    links: flagOption(options.links, 'links', CALL),
    layout: flagOption(options.layout, 'layout', CALL) ?? false,
    title: textOption(options.title, 'title', CALL),
  };
}
