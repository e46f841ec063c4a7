import { noticesOfRuns, type LabelledRun } from '../../analysis/notices.js';
import { warnOfNotices } from '../../analysis/warn.js';
import { ThalwegError } from '../../errors.js';
import { arrowBytes, csvChunks, type Records } from '../../formats/records.js';
import { host } from '../../host/index.js';
import { extname } from '../../host/paths.js';
import type { Unit } from '../../landscape/unit.js';
import { describe } from '../../message-text.js';
import type { Simulation } from '../../run/simulation.js';
import type { Series, Value } from '../../values.js';
import { formatCount, formatInteger } from '../shared/format.js';
import { textWithNotices } from '../sink.js';
import { tableDataOf, type TableData, type TableOptions } from './sources.js';

/** The most values in a table that is built in memory. A CSV file is written in chunks, and has no limit. */
const MAX_VALUES = 20_000_000;

/** Rows under named columns, as they were when `table` was called. A cell that ends with one shows it. */
export class ResultTable {
  /** @internal */
  readonly records: Records;
  /** @internal */
  readonly runs: readonly LabelledRun[];

  /** @internal */
  constructor({ records, runs }: TableData) {
    this.records = records;
    this.runs = runs;
  }

  /** The names of its columns. */
  get columns(): string[] {
    return this.records.columns.map(({ name }) => name);
  }

  /** How many rows it has. */
  get length(): number {
    return this.records.length;
  }

  /** Its rows, each with its values by column. A value that is not there is undefined. */
  rows(): Record<string, Value | Date | undefined>[] {
    const { columns } = this;
    this.#warn('table().rows');
    return Array.from(this.#bounded().from(0), (row) => Object.fromEntries(row.map((field, i) => [columns[i], field])));
  }

  /** The text of a CSV file, with every digit of each number. */
  toCSV(): string {
    this.#warn('table().toCSV');
    return [...csvChunks(this.#bounded())].join('');
  }

  /** The bytes of an Arrow file, which keeps the types and the measures. */
  async toArrow(): Promise<Uint8Array> {
    return arrowBytes(this.#bounded(), this.#warn('table().toArrow'));
  }

  /** Writes a file that pandas and R read as it is: `await table(sim, 'q').save('q.csv')`, or `'q.arrow'`. */
  async save(file: string): Promise<void> {
    const ending = typeof file === 'string' ? extname(file).toLowerCase() : '';
    if (ending === '.csv') {
      // A comment in the file would keep pandas and R from reading it as it is.
      this.#warn('table().save');
      return host.replaceFileSync(file, csvChunks(this.records));
    }
    if (ending === '.arrow' || ending === '.feather')
      return host.replaceFileSync(file, await arrowBytes(this.#bounded(), this.#warn('table().save')));
    throw new ThalwegError(
      'bad-path',
      `A table cannot be saved as ${describe(file)}. End the name with .csv or .arrow.`,
    );
  }

  /** @internal */
  [Symbol.for('nodejs.util.inspect.custom')](): string {
    const summary = `ResultTable { ${formatCount(this.length, 'row')} of ${this.columns.join(', ')} }`;
    return textWithNotices(noticesOfRuns(this.runs), summary);
  }

  /** Prints the table's notices, and gives their texts. */
  #warn(call: string): string[] {
    const notices = noticesOfRuns(this.runs);
    warnOfNotices(call, notices, this.runs);
    return notices.map(({ text }) => text);
  }

  #bounded(): Records {
    const size = this.length * this.records.columns.length;
    if (size <= MAX_VALUES) return this.records;
    throw new ThalwegError(
      'too-large',
      `The table has ${formatInteger(size)} values, and at most ${formatInteger(MAX_VALUES)} can be built in memory. ` +
        `Choose fewer units or steps, or write it with save('results.csv'), which has no limit.`,
    );
  }
}

/**
 * Results as a tidy table, with a row for each date and unit: `table(sim, 'q')` or `table(foot, ['rain', 'q'])`.
 * Without names it has every variable. Attributes may be named too.
 */
export function table(
  source: Simulation | Unit | readonly Unit[],
  names?: string | readonly string[],
  options?: TableOptions,
): ResultTable;
/** Every variable of some units or steps: `table(sim, { step: 3 })`. */
export function table(source: Simulation | Unit | readonly Unit[], options: TableOptions): ResultTable;
/** Series side by side by date, as in `table([foot.series('q'), observed])`; or a list of plain objects, one a row. */
export function table(rows: Series<unknown> | readonly Series<unknown>[] | readonly object[]): ResultTable;
export function table(source: unknown, second?: unknown, third?: unknown): ResultTable {
  return new ResultTable(tableDataOf(source, second, third));
}
