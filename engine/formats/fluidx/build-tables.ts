import { count, describe, listOf } from '../../errors.js';
import { storeAttribute } from '../../landscape/edits.js';
import type { Landscape } from '../../landscape/landscape.js';
import { guessValue } from '../../value-text.js';
import { findNonFinite, copyValue, type Value } from '../../values.js';
import { fault, placeOf, type Warn } from '../text/file.js';
import { parseId } from '../text/numbers.js';
import type { TableEntry } from './description.js';

interface Tokens {
  readonly texts: string[];
  readonly lines: number[];
  /** Whether it was pasted from a spreadsheet that writes `1;120,5`. */
  semicolons: boolean;
}

/** Stores the attributes of the tables. `strict` is for 2.x: it has quotes, its last value wins, and it allows no gap. */
export function fillTables(landscape: Landscape, tables: readonly TableEntry[], strict: boolean, warn: Warn): void {
  for (const table of tables) fillTable(landscape, table, strict, warn);
  if (!strict) return;
  const seen = new Set(
    tables
      .filter(({ values }) => values === 'absent')
      .flatMap((table) => table.columns.map((name) => `${table.unitClass};${name}`)),
  );
  for (const { unitClass, columns, file, line } of tables) {
    const kind = landscape.kind(unitClass);
    for (const name of columns) {
      if (seen.size === seen.add(`${unitClass};${name}`).size) continue;
      const column = landscape.attributes.column(kind, name);
      const lacking = kind.units.filter((unit) => column.get(unit.index) === undefined);
      if (lacking.length === 0) continue;
      const text = `no table gives ${name} for ${listOf(lacking)}. Add a row for every ${unitClass}.`;
      throw fault('missing-attribute', placeOf(file, line), text);
    }
  }
}

function fillTable(landscape: Landscape, table: TableEntry, strict: boolean, warn: Warn): void {
  const { file, unitClass, columns } = table;
  const place = placeOf(file, table.line);
  if (columns.length === 0)
    throw fault('bad-table', place, 'the table does not name its columns. Add colorder="area;slope".');
  const { texts, lines, semicolons } = tokenize(table, strict);
  const width = columns.length + 1;
  if (strict && texts.length === 0) throw fault('bad-table', place, 'the table is empty. Give its rows, or remove it.');
  const misaligned = (at: number, cause: string): never => {
    const [line, length] = oddLine(lines, width, at) ?? [lines[at]];
    const found = length === undefined ? cause : `this row has ${count(length, 'value')}`;
    const quoting = strict ? 'put a value with spaces in double quotes' : 'use no space inside a value';
    const cure = `Each row needs ${width}: the unit's ID, then ${listOf(columns)}. Leave none empty, and ${quoting}.`;
    throw fault('bad-table', placeOf(file, line), `${found}. ${cure}`);
  };
  if (texts.length % width !== 0) misaligned(texts.length - 1, 'the last row is cut short');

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
      const value = table.values === 'text' ? text : readValue(text, semicolons);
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
    if (strict) throw fault('unknown-unit', where, `${text} Define the unit, or remove its row.`);
    warn(`${where}: ${text} ${count(unknown.length, 'row')} left out.`);
  }
  if (repeated.length > 0) {
    const [where, units] = about(repeated);
    warn(`${where}: ${units} had other values already. As in OpenFLUID, the ${strict ? 'last' : 'first'} ones count.`);
  }
}

function readValue(text: string, decimalCommas: boolean): Value {
  const value = guessValue(decimalCommas && /^[+-]?\d+,\d+(e[+-]?\d+)?$/i.test(text) ? text.replace(',', '.') : text);
  if (typeof value !== 'object') return value;
  return copyValue(value) === undefined || findNonFinite(value) !== undefined ? text : value;
}

/** Line breaks mean nothing to OpenFLUID, but people write a row a line: so the first odd line is the likely fault. */
function oddLine(lines: number[], width: number, last: number): [number, number] | undefined {
  for (let start = 0, end = 0; start <= last; start = end) {
    while (lines[end] === lines[start]) end++;
    if ((end - start) % width !== 0) return [lines[start], end - start];
  }
  return undefined;
}

function tokenize({ pieces, columns, file }: TableEntry, quoting: boolean): Tokens {
  const tokens: Tokens = { texts: [], lines: [], semicolons: false };
  const { texts, lines } = tokens;
  for (const piece of pieces) {
    const rows = piece.text.split('\n');
    for (let i = 0; i < rows.length; i++) {
      const row = rows[i].trim();
      const line = piece.line - rows.length + 1 + i;
      // Where a unit's ID is due, a comment or the line of column names can be nothing else.
      if (row === '' || (texts.length % (columns.length + 1) === 0 && !/^\d/.test(row) && isRemark(row, columns)))
        continue;
      if (texts.length === 0) tokens.semicolons = /^\d+\s*;/.test(row);
      const cells = tokens.semicolons
        ? row
            .split(';')
            .map((cell) => cell.trim())
            .filter(Boolean)
        : quoting && /["\\]/.test(row)
          ? splitQuoted(row, placeOf(file, line))
          : row.match(/\S+/g)!;
      for (const cell of cells) {
        texts.push(cell);
        lines.push(line);
      }
    }
  }
  return tokens;
}

function isRemark(row: string, columns: string[]): boolean {
  return (
    /^[%#]/.test(row) ||
    row
      .split(/[\s;]+/)
      .slice(1)
      .join(';') === columns.join(';')
  );
}

function splitQuoted(row: string, place: string): string[] {
  const cells: string[] = [];
  let cell: string | undefined;
  let quoted = false;
  for (let i = 0; i < row.length; i++) {
    const char = row[i];
    if (char === '\\' && /["\\n]/.test(row[i + 1] ?? '')) cell = (cell ?? '') + (row[++i] === 'n' ? '\n' : row[i]);
    else if (char === '"') [cell, quoted] = [cell ?? '', !quoted];
    else if (quoted || !/\s/.test(char)) cell = (cell ?? '') + char;
    else if (cell !== undefined) {
      cells.push(cell);
      cell = undefined;
    }
  }
  if (quoted)
    throw fault('bad-table', place, 'a double quote is not closed. Close it on this line, or write it as \\".');
  return cell === undefined ? cells : [...cells, cell];
}
