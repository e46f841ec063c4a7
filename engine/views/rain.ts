import { ThalwegError } from '../errors.js';
import type { Unit } from '../landscape/unit.js';
import { describe } from '../message-text.js';
import type { Simulation } from '../run/simulation.js';
import type { Series } from '../values.js';
import type { VariableInfo } from '../variables/column.js';
import { explainUnknown, isNumeric, membersOf, variablesOf } from './select.js';
import { meanOver, pointsOf } from './series.js';
import type { Points } from './downsample.js';
import { formatCount } from './shared/format.js';

/** The rain that is drawn downwards from the top of a chart. */
export interface Rain extends Points, Pick<Series, 'measure' | 'unit'> {
  name: string;
}

export const rainOfSeries = (series: Series): Rain => ({ ...series, ...pointsOf(series), name: series.name ?? 'rain' });

/** The variable of numbers that the option `rain` names, on a class of the `shown` units if one has it. */
export function rainVariable(sim: Simulation, name: string, call: string, shown: readonly Unit[] = []): VariableInfo {
  const numbers = variablesOf(sim).filter((variable) => isNumeric(variable) || variable.type === 'any');
  const matches = numbers.filter((variable) => variable.name === name);
  const variable =
    matches.find((match) => shown.some(({ unitClass }) => unitClass === match.unitClass)) ?? matches.at(0);
  if (variable) return variable;
  throw new ThalwegError(
    'unknown-variable',
    `${call} found no variable of numbers named ${describe(name)} for the rain. ${explainUnknown(numbers, name)}`,
  );
}

/** The mean of the rain over the `shown` units of its class or, if there are none, over the whole class. */
export function meanRain(sim: Simulation, variable: VariableInfo, shown: readonly Unit[] = []): Rain {
  const { name, measure, unitClass } = variable;
  const own = shown.filter((unit) => unit.unitClass === unitClass);
  const units = own.length > 0 ? own : membersOf(sim, unitClass);
  const { times, values, varies } = meanOver(sim, variable, units);
  return { times, values, name, measure, unit: varies ? `mean of ${formatCount(units.length, 'unit')}` : undefined };
}
