import type { Unit } from '../landscape/unit.js';
import { listOf, suggest } from '../message-text.js';
import { readRun } from '../run/reader.js';
import type { Simulation } from '../run/simulation.js';
import { formatDate } from '../time/dates.js';
import type { VariableInfo } from '../variables/column.js';

/** The variables that exist, and those that functions have declared and will make at the next step. */
export function variablesOf(sim: Simulation): VariableInfo[] {
  const { variables } = sim;
  for (const { id, declared } of sim.functions) {
    for (const { role, name, unitClass, measure, type = 'double', description = '' } of declared) {
      const same = (other: VariableInfo): boolean =>
        other.name === name && other.unitClass === unitClass && (other.type === 'vector') === (type === 'vector');
      if (role !== 'produces' || variables.some(same)) continue;
      variables.push({ name, unitClass, measure, type, description, producer: id });
    }
  }
  return variables;
}

export const isNumeric = ({ type }: VariableInfo): boolean => type === 'double' || type === 'integer';

/** The variable that a name means on a class: the scalar if there is one, else the vector, also known as `name[]`. */
export function findVariable(
  variables: readonly VariableInfo[],
  unitClass: string,
  name: string,
): VariableInfo | undefined {
  const own = variables.filter((variable) => variable.unitClass === unitClass);
  return (
    own.find((variable) => variable.name === name && variable.type !== 'vector') ??
    own.find((variable) => variable.type === 'vector' && [variable.name, `${variable.name}[]`].includes(name))
  );
}

/** The units of a class by id, without working out their process order. */
export function membersOf(sim: Simulation, unitClass: string): Unit[] {
  const { landscape } = readRun(sim);
  const members = landscape.unitClass(unitClass).units.filter(landscape.has, landscape);
  return members.sort((a, b) => a.id - b.id).map((unit) => landscape.localUnit(unit));
}

/** The units of some classes, by class and id. */
export function unitsOf(sim: Simulation, classes: readonly string[]): Unit[] {
  // Unlike `flatMap`, this is quick for a million.
  return ([] as Unit[]).concat(...classes.map((unitClass) => membersOf(sim, unitClass)));
}

/** Some units by the name of their class, in their own order. */
export function byClass(units: readonly Unit[]): Map<string, Unit[]> {
  const classes = new Map<string, Unit[]>();
  for (const unit of units) if (!classes.get(unit.unitClass)?.push(unit)) classes.set(unit.unitClass, [unit]);
  return classes;
}

/** The hint of the error for a variable that none of the chosen units has. */
export function explainUnknown(
  variables: readonly VariableInfo[],
  name: string,
  others: Iterable<string> = [],
): string {
  const classes = variables.filter((variable) => variable.name === name).map((variable) => variable.unitClass);
  if (classes.length > 0) return `It is a variable of ${listOf(classes)}: choose units of that class.`;
  const known = [...variables.map((variable) => variable.name), ...others];
  return known.length > 0 ? suggest(name, known) : 'Register a function that produces it.';
}

/** `step 3 (2024-06-01 00:30)`. */
export function stepLabel(sim: Simulation, step: number): string {
  return `step ${step} (${formatDate(sim.dateOf(step))})`;
}
