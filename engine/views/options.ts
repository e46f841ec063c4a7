// Checks of the views' arguments. `call` names the view in errors, as in `plot()`.
import { ThalwegError } from '../errors.js';
import { Unit } from '../landscape/unit.js';
import { describe, suggest } from '../message-text.js';
import { Simulation, simulationOf } from '../run/simulation.js';
import type { Series } from '../values.js';
import { unitsOf } from './select.js';
import { hasSeriesShape, checkedSeries } from './series.js';

export function checkSimulation(sim: unknown, call: string): void {
  if (sim instanceof Simulation) return;
  const example = call.replace('()', '(sim)');
  throw new ThalwegError('bad-simulation', `${call} takes a simulation, as in ${example}, not ${describe(sim)}.`);
}

export function checkStep({ latestStep }: Simulation, step: number, call: string): void {
  if (Number.isInteger(step) && step >= 0 && step <= (latestStep ?? -1)) return;
  const cure =
    latestStep === undefined ? 'No step is done yet: call sim.step() first.' : `Choose one from 0 to ${latestStep}.`;
  throw new ThalwegError('bad-step', `${call} cannot show step ${describe(step)}. ${cure}`);
}

export function textOption(value: unknown, option: string, call: string): string | undefined {
  if (value === undefined || typeof value === 'string') return value;
  throw new ThalwegError('bad-option', `The ${option} of ${call} must be text in quotes, not ${describe(value)}.`);
}

export function flagOption(value: unknown, option: string, call: string): boolean | undefined {
  if (value === undefined || typeof value === 'boolean') return value;
  throw new ThalwegError('bad-option', `The ${option} of ${call} must be true or false, not ${describe(value)}.`);
}

/** The classes that the `unitClass` option names, or all of them. */
export function classOption({ unitClasses }: Simulation, option: unknown, call: string): string[] {
  return [...new Set([option ?? unitClasses].flat())].map((name) => {
    if (typeof name === 'string' && unitClasses.includes(name)) return name;
    const hint = suggest(String(name), unitClasses);
    throw new ThalwegError('unknown-class', `${call} found no class ${describe(name)} in the landscape. ${hint}`);
  });
}

/**
 * The units that the `units` option names, if it is there. An undefined one is refused, since that is what `sim.unit`
 * gives for a wrong id. A unit of a fork or of its parent stands for the same unit here.
 */
export function unitsOption(sim: Simulation, options: { units?: unknown }, call: string): Unit[] | undefined {
  if (!('units' in options)) return undefined;
  const here = (unit: unknown): unknown => {
    const sameUnit = unit instanceof Unit && sim.unit(unit.unitClass, unit.id);
    return sameUnit && sameUnit.classInfo === unit.classInfo ? sameUnit : unit;
  };
  return ownUnits(sim, [options.units].flat().map(here), call);
}

/** The items without repeats. Throws unless they are all existing units of the simulation. */
function ownUnits(sim: Simulation, items: unknown[], call: string): Unit[] {
  return [...new Set(items)].map((unit) => {
    if (!(unit instanceof Unit)) {
      const cure = `Take one as in sim.unit('SU', 1), and check the class and the id.`;
      throw new ThalwegError('unknown-unit', `${call} was given ${describe(unit)}, which is not a unit. ${cure}`);
    }
    if (simulationOf(unit) !== sim) {
      const cure =
        'If the cell that makes the simulation was run again, take the unit afresh with sim.unit(class, id).';
      throw new ThalwegError('foreign-unit', `${call} was given ${unit}, which belongs to another simulation. ${cure}`);
    }
    if (unit.exists) return unit;
    throw new ThalwegError(
      'deleted-unit',
      `${call} was given ${unit}, which has been deleted. Test unit.exists first.`,
    );
  });
}

/** What a view of a simulation or of some units is about. `chosen` tells whether the user named the units. */
export function selectUnits(
  source: Simulation | Unit[],
  options: { units?: unknown; unitClass?: unknown },
  call: string,
): { sim: Simulation; units: Unit[]; chosen: boolean } {
  const isWhole = source instanceof Simulation;
  if (!isWhole && 'units' in options) {
    const cure = 'Leave { units } out, or pass the simulation first.';
    throw new ThalwegError('bad-option', `${call} was given units twice. ${cure}`);
  }
  const sim = isWhole ? source : simulationOf(source[0]);
  const named = isWhole ? unitsOption(sim, options, call) : ownUnits(sim, source, call);
  const classes = classOption(sim, options.unitClass, call);
  const units = named?.filter(({ unitClass }) => classes.includes(unitClass)) ?? unitsOf(sim, classes);
  return { sim, units, chosen: named !== undefined };
}

/** A series of numbers in order of time, with NaN where a value is missing. */
export function seriesOption(value: unknown, option: string, call: string): Series {
  const cure = `Give a series of numbers, such as await readSeries('gauge.csv').`;
  if (!hasSeriesShape(value)) {
    throw new ThalwegError('bad-series', `The option ${option} of ${call} is ${describe(value)}. ${cure}`);
  }
  const what = `The ${option} series of ${call}`;
  const series = checkedSeries(value, what);
  const values = series.values.map((item) => item ?? NaN);
  if (values.every((item) => typeof item === 'number')) return { ...series, values };
  const unsupported = values.find((item) => typeof item !== 'number');
  throw new ThalwegError('bad-series', `${what} holds ${describe(unsupported)}. ${cure}`);
}
