import { compareText } from '../../compare-text.js';
import type { Unit } from '../../landscape/unit.js';
import { describe, listOf, suggest } from '../../message-text.js';
import type { World } from '../../run/world.js';
import { splitList } from '../../value-text.js';
import type { Value } from '../../values.js';
import type { Column } from '../../variables/column.js';
import { keyOf } from '../../variables/store.js';
import { oneLine } from '../text/csv-escape.js';
import type { Warn } from '../text/places.js';
import { strftime } from './strftime.js';

/** One variable of one unit, in the rows of a file. */
export interface Field {
  readonly unit: Unit;
  readonly column: Column;
  /** Its value at a time, after a separator; undefined if it has none. */
  text(time: number): string | undefined;
}

/** A file that a run will write. Each row is a date and then the fields. */
export interface PlannedFile {
  /** The place in the dataset that asks for it. */
  readonly place: string;
  readonly name: string;
  readonly fields: readonly Field[];
  /** What stands for a field that has no value, after a separator. */
  readonly gap: string;
  /** Whether a time at which no field has a value still gets a row. */
  readonly keepsEmpty?: boolean;
  header(fields: readonly Field[]): string[];
  date(time: number): string;
}

/** Works out the files of an output from the units and variables that exist. */
export type Planner = (world: World, warn: Warn) => PlannedFile[];

/** The items of a `;` list; undefined for `*`. */
export function parseListOrWildcard(text: string): string[] | undefined {
  return text.trim() === '*'
    ? undefined
    : splitList(text)
        .map((item) => item.trim())
        .filter(Boolean);
}

/** The units of a class by id: all of them, or those listed that exist. */
export function chooseUnits({ landscape }: World, unitClass: string, ids: string[] | undefined, warn: Warn): Unit[] {
  if (!landscape.hasClass(unitClass)) {
    warn(
      `there is no class ${describe(unitClass)}, so nothing is written for it. ${suggest(unitClass, landscape.classNames)}`,
    );
    return [];
  }
  if (!ids) return [...landscape.ordered(landscape.unitClass(unitClass))].sort((a, b) => a.id - b.id);
  const units = ids.map((id) => landscape.find(unitClass, Number(id)));
  const unknown = ids.filter((_, i) => !units[i]).map((id) => `${unitClass}#${id}`);
  if (unknown.length > 0)
    warn(`there is no ${listOf(unknown)}, so nothing is written for it. Correct the list of units.`);
  return [...new Set(units)].filter((unit): unit is Unit => unit !== undefined);
}

/** The variables of a class: all of them by name, or those listed. `missing` is told of each that does not exist. */
export function chooseColumns(
  { landscape, store }: World,
  unitClass: string,
  names: string[] | undefined,
  missing: Warn,
): Column[] {
  if (!landscape.hasClass(unitClass)) return [];
  const classInfo = landscape.unitClass(unitClass);
  const own = store.columns
    .filter((column) => column.classInfo === classInfo)
    .sort((a, b) => compareText(a.info.name, b.info.name));
  if (!names) return own;
  return [...new Set(names)].flatMap((name) => {
    const column = store.find(classInfo, name);
    if (!column)
      missing(
        `${unitClass} has no variable ${describe(name)} to write. ${suggest(
          name,
          own.map(({ info }) => info.name),
        )}`,
      );
    return column ?? [];
  });
}

/** Makes the fields of a variable. A function that is replaced in mid-run may bring a new column, or take one away. */
export function fieldsOf({ store }: World, column: Column, write: (value: Value) => string): (unit: Unit) => Field {
  const key = keyOf(column.info.name, column.info.type);
  let cachedFor: readonly Column[] | undefined;
  let current: Column | undefined;
  return (unit) => ({
    unit,
    column,
    text(time) {
      if (cachedFor !== store.columns) [current, cachedFor] = [store.byKey(column.classInfo, key), store.columns];
      const value = current && store.at(current, unit.index, time);
      return value === undefined ? undefined : write(value);
    },
  });
}

export const namesOf = (fields: readonly Field[]): string[] => fields.map(({ column }) => column.info.name);

/** The row of a time that has just passed, if it has one. */
export function rowOf({ fields, gap, keepsEmpty, date }: PlannedFile, time: number): string | undefined {
  let [row, wanted] = ['', keepsEmpty];
  for (const field of fields) {
    const text = field.text(time);
    wanted ||= text !== undefined;
    row += text ?? gap;
  }
  return wanted ? date(time) + row : undefined;
}

/** Writes a time by a date pattern, once for all the files that share it. */
export function dateFormatter({ clock }: World, pattern: string): (time: number) => string {
  let last = { time: -1, text: '' };
  return (time) => {
    if (last.time !== time)
      last = { time, text: pattern === 'timeindex' ? String(time) : oneLine(strftime(pattern, clock.dateOf(time))) };
    return last.text;
  };
}

export const currentTimeText = (): string => `${strftime('%Y-%b-%d %T', new Date())} UTC`;
