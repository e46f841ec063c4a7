import { storeAttribute } from '../../landscape/edits.js';
import type { Landscape } from '../../landscape/landscape.js';
import { count, describe, listOf } from '../../message-text.js';
import { guessValue } from '../../value-text.js';
import { findNonFinite, copyValue, type Value } from '../../values.js';
import type { TableEntry } from '../description.js';
import { looksLikeNumber, parseId, readNumbers, type DecimalMark } from '../text/numbers.js';
import { fileError, placeOf, type Warn } from '../text/places.js';
import { tokenize } from './table-text.js';

interface TableOptions {
  /** The rules of 2.x: values may be quoted, the last of repeated values counts, and every unit needs a value. */
  readonly strict: boolean;
  readonly decimal?: DecimalMark;
  readonly warn: Warn;
}

const DECIMAL_COMMA = /^[+-]?[\d.]+,\d+(e[+-]?\d+)?$/i;

/** Stores the attributes of the tables. */
export function fillTables(landscape: Landscape, tables: readonly TableEntry[], options: TableOptions): void {
  for (const table of tables) fillTable(landscape, table, options);
  if (!options.strict) return;
  const seen = new Set(
    tables
      .filter(({ values }) => values === 'absent')
      .flatMap((table) => table.columns.map((name) => `${table.unitClass};${name}`)),
  );
  for (const { unitClass, columns, file, line } of tables) {
    const classInfo = landscape.unitClass(unitClass);
    for (const name of columns) {
      if (seen.size === seen.add(`${unitClass};${name}`).size) continue;
      const column = landscape.attributes.column(classInfo, name);
      const lacking = classInfo.units.filter((unit) => column.get(unit.index) === undefined);
      if (lacking.length === 0) continue;
      const text = `no table gives ${name} for ${listOf(lacking)}. Add a row for every ${unitClass}.`;
      throw fileError('missing-attribute', placeOf(file, line), text);
    }
  }
}

function fillTable(landscape: Landscape, table: TableEntry, { strict, decimal, warn }: TableOptions): void {
  const { file, unitClass, columns } = table;
  const place = placeOf(file, table.line);
  if (columns.length === 0)
    throw fileError('bad-table', place, 'the table does not name its columns. Add colorder="area;slope".');
  const { texts, lines, semicolons } = tokenize(table, strict);
  const width = columns.length + 1;
  if (strict && texts.length === 0)
    throw fileError('bad-table', place, 'the table is empty. Give its rows, or remove it.');
  const misaligned = (at: number, cause: string): never => {
    const [line, length] = findIrregularLine(lines, width, at) ?? [lines[at]];
    const found = length === undefined ? cause : `this row has ${count(length, 'value')}`;
    const quoting = strict ? 'put a value with spaces in double quotes' : 'use no space inside a value';
    const cure = `Each row needs ${width}: the unit's ID, then ${listOf(columns)}. Leave none empty, and ${quoting}.`;
    throw fileError('bad-table', placeOf(file, line), `${found}. ${cure}`);
  };
  if (semicolons && findIrregularLine(lines, width, texts.length - 1)) misaligned(texts.length - 1, '');
  if (texts.length % width !== 0) misaligned(texts.length - 1, 'the last row is cut short');

  const numbers =
    semicolons && !table.values
      ? spreadsheetColumns(texts, width, (at) => placeOf(file, lines[at]), { decimal, warn })
      : [];
  const commas: number[] = [];
  const unknown: number[] = [];
  const repeated: number[] = [];
  for (let at = 0; at < texts.length; at += width) {
    const id = parseId(texts[at]);
    if (!Number.isInteger(id)) misaligned(at, `${describe(texts[at])} is not a unit's ID`);
    const unit = landscape.find(unitClass, id!);
    if (!unit) unknown.push(at);
    if (!unit || table.values === 'absent') continue;
    for (let i = 0; i < columns.length; i++) {
      const text = texts[at + 1 + i];
      const value = table.values === 'text' ? text : (numbers[i]?.[at / width] ?? readValue(text));
      if (typeof value === 'string' && !table.values && DECIMAL_COMMA.test(text)) commas.push(at + 1 + i);
      const old = landscape.attributes.get(unit, columns[i]);
      if (old !== undefined && JSON.stringify(old) !== JSON.stringify(value) && repeated.at(-1) !== at)
        repeated.push(at);
      if (strict || old === undefined) storeAttribute(landscape, unit, columns[i], value, text);
    }
  }
  const about = (rows: number[]): [string, string] => [
    placeOf(file, lines[rows[0]]),
    listOf(rows.map((at) => `${unitClass}#${texts[at]}`)),
  ];
  if (unknown.length > 0) {
    const [where, units] = about(unknown);
    const text = `the table has a row for ${units}, which the dataset does not define.`;
    if (strict) throw fileError('unknown-unit', where, `${text} Define the unit, or remove its row.`);
    warn(`${where}: ${text} ${count(unknown.length, 'row')} left out.`);
  }
  if (commas.length > 0) {
    const cure = 'If it is a number, write it with a decimal point, or put semicolons between the cells.';
    warn(`${placeOf(file, lines[commas[0]])}: ${describe(texts[commas[0]])} was read as text. ${cure}`);
  }
  if (repeated.length > 0) {
    const [where, units] = about(repeated);
    warn(`${where}: ${units} had other values already. As in OpenFLUID, the ${strict ? 'last' : 'first'} ones count.`);
  }
}

/** For each column after the IDs, the values that are numbers as a spreadsheet writes them. */
function spreadsheetColumns(
  texts: string[],
  width: number,
  place: (at: number) => string,
  { decimal, warn }: Omit<TableOptions, 'strict'>,
): (number | undefined)[][] {
  return Array.from({ length: width - 1 }, (_, i) => {
    const at = (row: number): number => row * width + 1 + i;
    const fields = Array.from({ length: texts.length / width }, (_, row) =>
      looksLikeNumber(texts[at(row)]) ? texts[at(row)] : '',
    );
    return readNumbers(fields, (row) => place(at(row)), { decimal, semicolons: true, all: [texts], warn });
  });
}

function readValue(text: string): Value {
  const value = guessValue(text);
  if (typeof value !== 'object') return value;
  return copyValue(value) === undefined || findNonFinite(value) !== undefined ? text : value;
}

/** OpenFLUID ignores line breaks, but people write one row per line. So the first irregular line is the likely error. */
function findIrregularLine(lines: number[], width: number, last: number): [number, number] | undefined {
  for (let start = 0, end = 0; start <= last; start = end) {
    while (lines[end] === lines[start]) end++;
    if ((end - start) % width !== 0) return [lines[start], end - start];
  }
  return undefined;
}
