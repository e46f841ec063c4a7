import { isoDate } from '../time/dates.js';
import type { Value } from '../values.js';
import { csvField } from './text/csv-escape.js';

/** A value in a table; undefined where there is no value. */
export type TableValue = Value | Date | undefined;

/** Rows under named columns. They are made as they are asked for, since there may be a hundred million. */
export interface Records {
  readonly columns: readonly { name: string; measure?: string; whole?: boolean }[];
  readonly length: number;
  /** The rows from index `start` to the end. */
  from(start: number): Iterable<TableValue[]>;
}

const ROWS_PER_CHUNK = 20_000;

/** A CSV file in chunks: commas, decimal points, every digit, and an empty field where there is no value. */
export function* csvChunks({ columns, from }: Records): Generator<string> {
  let last = { time: NaN, text: '' };
  const toText = (field: TableValue): string => {
    if (typeof field === 'number')
      return Number.isFinite(field) || Number.isNaN(field) ? String(field) : field > 0 ? 'inf' : '-inf';
    if (field === undefined || field === null) return '';
    if (!(field instanceof Date)) return csvField(typeof field === 'string' ? field : JSON.stringify(field));
    if (field.getTime() !== last.time) last = { time: field.getTime(), text: isoDate(field).replace('T', ' ') };
    return last.text;
  };
  let lines = [columns.map(({ name }) => csvField(name)).join(',')];
  for (const row of from(0)) {
    if (lines.push(row.map(toText).join(',') || '""') < ROWS_PER_CHUNK) continue;
    yield `${lines.join('\n')}\n`;
    lines = [];
  }
  if (lines.length > 0) yield `${lines.join('\n')}\n`;
}

/** An Arrow file, also known as Feather. Each measure is in its field's metadata, and any notices are in the schema's. */
export async function arrowBytes({ columns, from }: Records, notices: string[] = []): Promise<Uint8Array> {
  const arrow = await import('@uwdata/flechette');
  const byColumn = columns.map((): TableValue[] => []);
  for (const row of from(0)) row.forEach((field, i) => byColumn[i].push(field ?? null));
  const built = byColumn.map((fields, i) => {
    const all = (test: (field: TableValue) => boolean): boolean =>
      fields.every((field) => field === null || test(field));
    const isNumber = (field: TableValue): boolean => typeof field === 'number';
    if (all(isNumber))
      return arrow.columnFromArray(
        fields,
        columns[i].whole && all(Number.isSafeInteger) ? arrow.int64() : arrow.float64(),
      );
    if (all((field) => field instanceof Date))
      return arrow.columnFromArray(fields, arrow.timestamp(arrow.TimeUnit.MILLISECOND));
    if (all((field) => typeof field === 'boolean')) return arrow.columnFromArray(fields, arrow.bool());
    if (all((field) => Array.isArray(field) && field.every(isNumber)))
      return arrow.columnFromArray(fields, arrow.list(arrow.float64()));
    return arrow.columnFromArray(
      fields.map((field) => (field === null || typeof field === 'string' ? field : JSON.stringify(field))),
      arrow.utf8(),
    );
  });
  const table = arrow.tableFromColumns(built.map((column, i) => [columns[i].name, column]));
  table.schema.fields.forEach((field, i) => {
    if (columns[i].measure) field.metadata = new Map([['measure', columns[i].measure]]);
  });
  if (notices.length > 0) table.schema.metadata = new Map([['notices', notices.join('\n')]]);
  return arrow.tableToIPC(table, { format: 'file' })!;
}
