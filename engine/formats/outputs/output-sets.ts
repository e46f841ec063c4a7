import { fileName } from '../../file-name.js';
import type { Unit } from '../../landscape/unit.js';
import type { Value } from '../../values.js';
import type { OutputSet } from '../description.js';
import { csvCell, oneLine } from '../text/csv-escape.js';
import { fault } from '../text/places.js';
import {
  chooseColumns,
  chooseUnits,
  dater,
  fieldsOf,
  listOrAll,
  namesOf,
  wallClock,
  type Field,
  type PlannedFile,
  type Planner,
} from './plan.js';
import { MAX_DIGITS, printf, valueText } from './printf.js';

/** The files of a 1.6 set: for each unit, one of all its scalars and one for each vector. */
export function planSet(set: OutputSet, simulationId: string): Planner {
  const { place, unitClass, files } = set;
  const separator = oneLine(files.colsep || '\t');
  const comment = files.commentchar || '%';
  const number = (x: number): string => printf(x, 'fixed', Math.min(set.precision, MAX_DIGITS));
  const cell = (value: Value): string => separator + valueText(value, 'any', number);

  return (world, warn) => {
    const date = dater(world, files.dtformat || 'iso');
    const units = chooseUnits(world, unitClass, listOrAll(set.ids), (text) => warn(`${place}: ${text}`));
    const columns = chooseColumns(world, unitClass, listOrAll(set.variables), (text) => {
      throw fault('unknown-variable', place, text);
    });
    const [vectors, scalars] = [true, false].map((wanted) =>
      columns.filter(({ info }) => (info.type === 'vector') === wanted),
    );

    const plan = (unit: Unit, ending: string, fields: Field[], about: (names: string) => string[]): PlannedFile => {
      const name = fileName(`${unitClass}${unit.id}_${set.name}.${ending}.out`);
      const header = (held: readonly Field[]): string[] => {
        const names = namesOf(held);
        const facts = [
          `simulation ID: ${simulationId}`,
          `file: ${name}`,
          `date: ${wallClock()}`,
          `unit: ${unitClass} #${unit.id}`,
          ...about(names.join(' ')),
        ];
        const block = [...facts.map((line) => `${comment} ${line}`), ''];
        const heading = ['datetime', ...names.map((each) => csvCell(oneLine(each), separator))].join(separator);
        if (files.header === 'none') return [];
        return files.header === 'colnames-as-data' ? [heading] : files.header === 'full' ? [...block, heading] : block;
      };
      return { place, name, fields, gap: `${separator}NA`, header, date };
    };
    const makers = scalars.map((column) => fieldsOf(world, column, cell));
    const scalarFiles = (scalars.length > 0 ? units : []).map((unit) => {
      const fields = makers.map((fieldOf) => fieldOf(unit));
      return plan(unit, 'scalars', fields, aboutScalars);
    });
    const vectorFiles = vectors.flatMap((column) => {
      const fieldOf = fieldsOf(world, column, (value) => (value as number[]).map(cell).join(''));
      return units.map((unit) => plan(unit, `vector.${column.info.name}`, [fieldOf(unit)], aboutVector));
    });
    return [...scalarFiles, ...vectorFiles];
  };
}

const aboutScalars = (names: string): string[] => [`scalar variables order (after date and time columns): ${names}`];

const aboutVector = (name: string): string[] => [
  `vector variable: ${name}`,
  'the vector values are ordered left to right, from index 0 to size-1 (after date and time columns)',
];
