import { compareText } from '../../compare-text.js';
import { fileName } from '../../file-name.js';
import { describe } from '../../message-text.js';
import type { World } from '../../run/world.js';
import { splitList } from '../../value-text.js';
import type { Observer } from '../description.js';
import { parseSelector, type Selector } from '../series/multicolumn.js';
import { fileError, type Warn } from '../text/places.js';
import { readPrecision, readSets, type CsvFormat } from './csv-format.js';
import {
  chooseColumns,
  chooseUnits,
  dateFormatter,
  fieldsOf,
  parseListOrWildcard,
  namesOf,
  type Field,
  type PlannedFile,
  type Planner,
} from './plan.js';
import { printf, valueText } from './printf.js';

export const CSV_OBSERVER = 'export.vars.files.csv';

/** The observers of OpenFLUID that Thalweg has. Each reads its parameters at once, so that a fault shows before the run. */
export const OBSERVERS = new Map<string, (observer: Observer) => Planner[]>([
  [CSV_OBSERVER, planCsv],
  [`${CSV_OBSERVER}-multicols`, planMulticolumn],
]);

/** One file for each set, unit and variable. */
function planCsv(observer: Observer): Planner[] {
  const { place } = observer;
  return readSets(observer).map(({ name: set, format, fields, need }) => {
    const unitClass = need('unitsclass', 'unitclass');
    const [ids, variables] = ['unitsIDs', 'vars'].map((key) => parseListOrWildcard(fields.get(key) || '*'));
    const number = (x: number): string => printf(x, format.floats, format.precision);
    return (world, warn) => {
      const skip: Warn = (text) => warn(`${place}, set ${set}: ${text}`);
      const date = dateFormatter(world, format.date);
      const units = chooseUnits(world, unitClass, ids, skip);
      const columns = chooseColumns(world, unitClass, variables, skip);
      return columns.flatMap((column) => {
        const { name: variable, type } = column.info;
        const fieldOf = fieldsOf(world, column, (value) => format.separator + valueText(value, type, number));
        const shared = type === 'vector' && columns.some((other) => other !== column && other.info.name === variable);
        return units.map((unit): PlannedFile => {
          const name = fileName(`${set}_${unitClass}${unit.id}_${variable}${shared ? '[]' : ''}.csv`);
          const header = (fields: readonly Field[]): string[] =>
            format.header(name, [`unit: ${unitClass} #${unit.id}`, `variable: ${variable}`], namesOf(fields));
          return { place, name, fields: [fieldOf(unit)], gap: format.gap, header, date };
        });
      });
    };
  });
}

type Entry = Selector & { separator: string; number(x: number): string };

/** One file for each set, with a column for each unit and variable. */
function planMulticolumn(observer: Observer): Planner[] {
  const { place, params } = observer;
  const keepsEmpty = ['true', '1'].includes(params.naemptylinekeep?.trim());
  return readSets(observer).map(({ name: set, format, need }) => {
    const entries = splitList(need('selection')).map((text) => readEntry(text, format, `${place}, set ${set}`));
    return (world, warn) => {
      const skip: Warn = (text) => warn(`${place}, set ${set}: ${text}`);
      const fields = entries.flatMap((entry) => expand(world, entry, skip));
      const name = fileName(`${set}.csv`);
      const header = (written: readonly Field[]): string[] => {
        const headings = written.map(({ unit, column }) => `${unit}:${column.info.name}`);
        return format.header(name, [`columns: ${headings.join(' ')}`], headings);
      };
      return [{ place, name, fields, gap: format.gap, keepsEmpty, header, date: dateFormatter(world, format.date) }];
    };
  });
}

function readEntry(text: string, format: CsvFormat, place: string): Entry {
  const [, head = text, digits, letter] = /^(.*)%(\d+)([fe]?)\s*$/.exec(text) ?? [];
  const selector = parseSelector(head);
  if (!selector) {
    throw fileError(
      'bad-output',
      place,
      `${describe(text)} selects nothing. Write class#ID:variable, where any part may be *.`,
    );
  }
  const precision = digits ? readPrecision(digits, place) : format.precision;
  const floats = letter === 'f' ? 'fixed' : letter === 'e' ? 'scientific' : format.floats;
  return { ...selector, separator: format.separator, number: (x) => printf(x, floats, precision) };
}

function expand(world: World, entry: Entry, warn: Warn): Field[] {
  const anyClass = entry.unitClass === '*';
  // With *, it is no error that some of the classes lack the unit or the variable.
  const skip: Warn = anyClass ? () => undefined : warn;
  const found = (anyClass ? world.landscape.classNames.sort(compareText) : [entry.unitClass]).flatMap((unitClass) => {
    const units = chooseUnits(world, unitClass, parseListOrWildcard(String(entry.id)), skip);
    const columns = chooseColumns(world, unitClass, parseListOrWildcard(entry.variable), skip);
    const makers = columns.map((column) =>
      fieldsOf(world, column, (value) => entry.separator + valueText(value, column.info.type, entry.number)),
    );
    return units.flatMap((unit) => makers.map((fieldOf) => fieldOf(unit)));
  });
  if (anyClass && found.length === 0)
    warn(`*#${entry.id}:${entry.variable} selects nothing in any class. Correct the selection.`);
  return found;
}
