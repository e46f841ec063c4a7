import type { TableValue, Records } from '../../formats/records.js';
import { formatDate } from '../../time/dates.js';
import type { Card } from '../cards/card.js';
import { formatValue } from '../format-value.js';
import { formatCount, withMeasure } from '../shared/format.js';

const MAX_UNCUT_ROWS = 30;
const ROWS_AT_EACH_END = 8;
const MAX_COLUMNS = 12;

/** The first and last rows of a table. */
export function tableCard({ columns, length, from }: Records): Card {
  const take = (start: number, most: number): TableValue[][] => {
    const taken: TableValue[][] = [];
    for (const row of from(start)) if (taken.push(row.slice(0, MAX_COLUMNS)) >= most) break;
    return taken;
  };
  const isCut = length > MAX_UNCUT_ROWS;
  const fields = isCut
    ? [...take(0, ROWS_AT_EACH_END), ...take(length - ROWS_AT_EACH_END, ROWS_AT_EACH_END)]
    : take(0, length);
  const shown = columns.slice(0, MAX_COLUMNS);
  const text = (field: TableValue, i: number): string => {
    if (field instanceof Date) return formatDate(field);
    return field === undefined ? '–' : shown[i].whole && typeof field === 'number' ? String(field) : formatValue(field);
  };
  const rows = fields.map((row) => row.map(text));
  if (isCut)
    rows.splice(
      ROWS_AT_EACH_END,
      0,
      shown.map(() => '…'),
    );
  const left = [
    ...(isCut ? [formatCount(length - fields.length, 'row')] : []),
    ...(columns.length > shown.length ? [formatCount(columns.length - shown.length, 'column')] : []),
  ];
  const headings = shown.map(({ name, measure }, i) => {
    const numeric = fields.every((row) => row[i] === undefined || typeof row[i] === 'number');
    return numeric ? { right: withMeasure(name, measure) } : withMeasure(name, measure);
  });
  return {
    title: 'Table',
    badge: formatCount(length, 'row'),
    tables: [
      {
        columns: headings,
        rows,
        more:
          left.length > 0 ? `${left.join(' and ')} not shown. Add .save('results.csv') to write them all.` : undefined,
      },
    ],
    note: length === 0 ? 'There is no value for these units and steps.' : undefined,
  };
}
