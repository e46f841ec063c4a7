import { describe } from '../../message-text.js';
import { toDate } from '../../time/dates.js';
import { pathIn, readText } from '../text/file.js';
import { fileError, placeOf, printWarning } from '../text/places.js';
import { findDuplicate } from '../text/delimited.js';
import { checkOrder, readDatedTable } from './dated-table.js';
import type { ItemFileOptions } from './distributed.js';

/** What `class#ID:variable` names. Each part may be `*`. */
export interface Selector {
  readonly unitClass: string;
  readonly id: number | '*';
  readonly variable: string;
}

interface Multicolumn {
  /** The date of each row. */
  times: Date[];
  /** Each has one value for each row, undefined where the file says NA. */
  columns: (Selector & { values: (number | undefined)[] })[];
}

export function parseSelector(text: string): Selector | undefined {
  const parts = /^([^#]+)#(\d+|\*):(.+)$/.exec(text.trim());
  return parts ? { unitClass: parts[1], id: parts[2] === '*' ? '*' : Number(parts[2]), variable: parts[3] } : undefined;
}

/** Reads the file of an `inject-multicol` generator. */
export async function readMulticolumn(dir: string, name: string, options: ItemFileOptions = {}): Promise<Multicolumn> {
  const { from, encoding, warn = printWarning } = options;
  const file = await readText(pathIn(dir, name), { name, from, encoding });
  const table = readDatedTable(file, options, warn);
  const { names, others, rows, headerLine = 1 } = table;
  checkOrder(table, 'Correct the date, or put the rows in order.');
  const duplicate = findDuplicate(names);
  const selectors = others.map((at) => {
    const selector = parseSelector(names[at] ?? '');
    if (selector && at !== duplicate) return selector;
    const cause = selector
      ? `two columns are headed ${describe(names[at])}`
      : `column ${at + 1} is headed ${describe(names[at] ?? '')}`;
    const cure = 'Give each its own class#ID:variable, as in #datetime;Plot#1:rain;Plot#*:wind.';
    throw fileError('bad-table', placeOf(file, headerLine), `${cause}. ${cure}`);
  });
  const short = rows.findIndex((fields) => fields.length < table.width);
  if (short >= 0) {
    const text = `this row has ${rows[short].length} cells, where ${table.width} are expected. Write NA where a value is not known.`;
    throw fileError('bad-table', table.place(short), text);
  }
  const numbers = table.numbers(
    rows.flatMap((fields) => others.map((at) => fields[at])),
    (i) => Math.floor(i / others.length),
  );
  return {
    times: table.seconds.map(toDate),
    columns: selectors.map((selector, i) => ({
      ...selector,
      values: rows.map((_, row) => numbers[row * others.length + i]),
    })),
  };
}
