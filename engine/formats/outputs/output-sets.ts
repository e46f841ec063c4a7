import { fileName } from '../../file-name.js';
import type { Unit } from '../../landscape/unit.js';
import type { Value } from '../../values.js';
import type { OutputSet } from '../description.js';
import { csvField, oneLine } from '../text/csv-escape.js';
import { fileError } from '../text/places.js';
import {
  chooseColumns,
  chooseUnits,
  dateFormatter,
  fieldsOf,
  parseListOrWildcard,
  namesOf,
  currentTimeText,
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
  const formatValue = (value: Value): string => separator + valueText(value, 'any', number);

  return (world, warn) => {
    const date = dateFormatter(world, files.dtformat || 'iso');
    const units = chooseUnits(world, unitClass, parseListOrWildcard(set.ids), (text) => warn(`${place}: ${text}`));
    const columns = chooseColumns(world, unitClass, parseListOrWildcard(set.variables), (text) => {
      throw fileError('unknown-variable', place, text);
    });
    const [vectors, scalars] = [true, false].map((wanted) =>
      columns.filter(({ info }) => (info.type === 'vector') === wanted),
    );

    const plan = (unit: Unit, ending: string, fields: Field[], about: (names: string) => string[]): PlannedFile => {
      const name = fileName(`${unitClass}${unit.id}_${set.name}.${ending}.out`);
      const header = (written: readonly Field[]): string[] => {
        const names = namesOf(written);
        const facts = [
          `simulation ID: ${simulationId}`,
          `file: ${name}`,
          `date: ${currentTimeText()}`,
          `unit: ${unitClass} #${unit.id}`,
          ...about(names.join(' ')),
        ];
        const block = [...facts.map((line) => `${comment} ${line}`), ''];
        const heading = ['datetime', ...names.map((each) => csvField(oneLine(each), separator))].join(separator);
        if (files.header === 'none') return [];
        return files.header === 'colnames-as-data' ? [heading] : files.header === 'full' ? [...block, heading] : block;
      };
      return { place, name, fields, gap: `${separator}NA`, header, date };
    };
    const makers = scalars.map((column) => fieldsOf(world, column, formatValue));
    const scalarFiles = (scalars.length > 0 ? units : []).map((unit) => {
      const fields = makers.map((fieldOf) => fieldOf(unit));
      return plan(unit, 'scalars', fields, aboutScalars);
    });
    const vectorFiles = vectors.flatMap((column) => {
      const fieldOf = fieldsOf(world, column, (value) => (value as number[]).map(formatValue).join(''));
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
