import { checkOptions, nonEmptyText, wholeNumber } from '../../arguments.js';
import { ThalwegError } from '../../errors.js';
import type { Unit } from '../../landscape/unit.js';
import { describe, listOf } from '../../message-text.js';
import type { Context } from '../../model/context.js';
import { defineFunction } from '../../model/function.js';
import type { VariableWriter } from '../../model/handles.js';
import type { Series } from '../../values.js';
import type { LibraryFunction } from '../function.js';
import { withRecipe } from '../with-recipe.js';
import { toRecords, valueAt, type Records } from '../records.js';
import { nowAndEnd } from '../run-dates.js';
import { GENERATOR_METADATA } from './target.js';
import { scheduleNextRecord, warnOfUnusedRecords } from './injection.js';

/** One column of `columnsGenerator`: a series, and where it goes. */
export interface GeneratorColumn {
  /** The class whose units get it. */
  unitClass: string;
  /** The one unit that gets it. Left out, it goes to all that have no column of their own. */
  unitId?: number;
  /** The variable's name. */
  name: string;
  /** The values; NaN means no value. */
  series: Series;
}

/** A variable and its columns. */
export interface InjectedVariable {
  unitClass: string;
  name: string;
  measure: string;
  /** By unit id. The column under `*` is for all other units. */
  columns: Record<string, Records>;
  /** The ids of the units that a dataset selects, unless it selects all. */
  selected?: number[];
}

export interface ColumnsInput {
  id: string;
  variables: InjectedVariable[];
  /** The file that the columns came from. */
  file?: string;
}

/**
 * Injects several series, each on its own dates, as OpenFLUID's `inject-multicol` does:
 * `columnsGenerator([{ unitClass: 'SU', name: 'wind', series: wind }, { unitClass: 'RS', unitId: 3, name: 'gate', series: gate }])`.
 */
export function columnsGenerator(columns: readonly GeneratorColumn[], options: { id?: string } = {}): LibraryFunction {
  checkOptions(options, ['id'], 'columnsGenerator');
  if (!Array.isArray(columns) || columns.length === 0) {
    throw new ThalwegError(
      'bad-option',
      `columnsGenerator takes a list of { unitClass, name, series }, not ${describe(columns)}.`,
    );
  }
  const variables: InjectedVariable[] = [];
  for (const column of columns as readonly GeneratorColumn[]) {
    checkOptions(column, ['unitClass', 'unitId', 'name', 'series'], 'A column of columnsGenerator');
    const unitClass = nonEmptyText(column.unitClass, 'The unitClass of a column');
    const name = nonEmptyText(column.name, 'The name of a column');
    const key = column.unitId === undefined ? '*' : wholeNumber(column.unitId, 0, 'The unitId of a column');
    let variable = variables.find((each) => each.unitClass === unitClass && each.name === name);
    if (!variable) variables.push((variable = { unitClass, name, measure: '', columns: {} }));
    variable.measure ||= column.series?.measure ?? '';
    if (key in variable.columns) {
      throw new ThalwegError('bad-option', `columnsGenerator has two columns ${unitClass}#${key}:${name}. Keep one.`);
    }
    variable.columns[key] = toRecords(column.series, variable.measure, 'columnsGenerator');
  }
  return makeColumns({ id: options.id ?? `generator.${variables[0].unitClass}.${variables[0].name}`, variables });
}

export function makeColumns(input: ColumnsInput): LibraryFunction {
  const { id, variables, file = 'columnsGenerator' } = input;
  const allColumns = variables.flatMap(({ columns }) => Object.values(columns));
  const columnOf = ({ columns }: InjectedVariable, unit: Unit): Records | undefined => columns[unit.id] ?? columns['*'];

  function write(context: Context, handles: Record<string, VariableWriter>, fallback?: number): void {
    const [now] = nowAndEnd(context);
    variables.forEach((variable, i) => {
      for (const u of context.landscape.units(variable.unitClass)) {
        const column = columnOf(variable, u);
        const value = (column && valueAt(column, now)) ?? fallback;
        if (value !== undefined) handles[i].set(u, value);
      }
    });
    scheduleNextRecord(context, allColumns);
  }

  const fn = defineFunction({
    ...GENERATOR_METADATA,
    id,
    description: `Injects ${listOf(variables.map(({ name }) => name))}.`,
    method: 'inject-multicol',
    produces: Object.fromEntries(
      variables.map(({ unitClass, name, measure }, i) => [String(i), { unitClass, name, measure, sparse: true }]),
    ),
    checkConsistency({ landscape, fail }) {
      for (const variable of variables) {
        const { unitClass, name, selected } = variable;
        const units = landscape.units(unitClass);
        const chosen = selected && new Set(selected);
        const unselected = units.filter((u) => chosen && !chosen.has(u.id));
        if (unselected.length > 0)
          fail(`Its variables leave out ${name} of ${listOf(unselected)}. Select ${unitClass}#*:${name}.`);
        const missing = units.filter((u) => !columnOf(variable, u));
        if (missing.length > 0)
          fail(
            `${file} has no column for ${name} of ${listOf(missing)}. Add one for each, or one for every ${unitClass}.`,
          );
      }
    },
    initializeRun(context, handles) {
      warnOfUnusedRecords(context, allColumns);
      if (context.timeRule === '2.x') write(context, handles, 0);
    },
    runStep: (context, handles) => write(context, handles),
  });
  return withRecipe('columns', input, fn);
}
