import type { Simulation, Unit, VariableInfo } from '../../engine/index.js';
import { describe, formatDate, listOf, suggest, ThalwegError } from '../../engine/internal.js';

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

/** The units of the classes that the `unitClass` option names, or all of them, by class and id. */
export function unitsOfClasses(sim: Simulation, option: unknown, place: string): readonly Unit[] {
  return [...new Set([option ?? sim.unitClasses].flat())].flatMap((name) => {
    if (sim.unitClasses.includes(name as string)) return sim.units(name as string).sort((a, b) => a.id - b.id);
    const hint = suggest(String(name), sim.unitClasses);
    throw new ThalwegError('unknown-class', `${place} found no class ${describe(name)} in the landscape. ${hint}`);
  });
}

/** For a variable that is on none of the chosen units. */
export function explainUnknown(
  variables: readonly VariableInfo[],
  name: string,
  others: Iterable<string> = [],
): string {
  const homes = variables.filter((variable) => variable.name === name).map((variable) => variable.unitClass);
  if (homes.length > 0) return `It is a variable of ${listOf(homes)}: choose units of that class.`;
  const known = [...variables.map((variable) => variable.name), ...others];
  return known.length > 0 ? suggest(name, known) : 'Register a function that produces it.';
}

export function textOption(value: unknown, option: string, place: string): string | undefined {
  if (value === undefined || typeof value === 'string') return value;
  throw new ThalwegError('bad-option', `The ${option} of ${place} must be text in quotes, not ${describe(value)}.`);
}

/** `step 3 (2024-06-01 00:30)`. */
export function stepLabel(sim: Simulation, step: number): string {
  return `step ${step} (${formatDate(sim.dateOf(step))})`;
}
