import { runsBehind, type LabelledRun } from '../../analysis/notices.js';
import { checkOptions } from '../../arguments.js';
import { ThalwegError } from '../../errors.js';
import type { TableValue, Records } from '../../formats/records.js';
import { resultRecords } from '../../formats/result-records.js';
import { Unit } from '../../landscape/unit.js';
import { describe } from '../../message-text.js';
import { Simulation } from '../../run/simulation.js';
import type { When } from '../../time/clock.js';
import { labelledRun } from '../changes.js';
import { selectUnits } from '../options.js';
import { isSeries, type AnySeries } from '../series.js';

/** Which results a table holds. */
export interface TableOptions {
  /** The units, as in `[slope, foot]`. By default, all that have the variables. */
  units?: Unit | readonly Unit[];
  /** Only the units of this class, or of these classes. */
  unitClass?: string | readonly string[];
  /** Only this step or date. */
  step?: When;
  /** The first step or date. */
  from?: When;
  /** The last step or date. */
  to?: When;
}

const isPlain = (value: unknown): value is Record<string, unknown> =>
  Object.prototype.toString.call(value) === '[object Object]' &&
  !(value instanceof Unit || value instanceof Simulation);

/** A table's rows, and the runs that they come from. */
export interface TableData {
  records: Records;
  runs: LabelledRun[];
}

/** Reads the arguments of `table`. */
export function tableDataOf(source: unknown, second: unknown, third: unknown): TableData {
  const items = [source].flat();
  if (source instanceof Simulation || (items.length > 0 && items.every((item) => item instanceof Unit))) {
    const results = source instanceof Simulation ? source : (items as Unit[]);
    return isPlain(second) ? ofResults(results, undefined, second) : ofResults(results, second, third ?? {});
  }
  const isRows = Array.isArray(source) && items.every(isPlain);
  if (second !== undefined && (isRows || isSeries(source))) {
    const cure = 'Choose the rows first, as with filter.';
    throw new ThalwegError('bad-option', `table() takes no names and no options with series or objects. ${cure}`);
  }
  if (items.length > 0 && items.every(isSeries)) return ofSeries(items);
  if (isRows) return { records: ofObjects(items), runs: [] };
  throw new ThalwegError(
    'bad-source',
    `table() needs a simulation, units, series or a list of objects, and was given ${describe(source)}. Try table(sim, 'q').`,
  );
}

function ofResults(source: Simulation | Unit[], names: unknown, options: TableOptions): TableData {
  checkOptions(options, ['units', 'unitClass', 'step', 'from', 'to'], 'table()');
  const listed = names === undefined ? undefined : [names].flat();
  if (listed?.some((name) => typeof name !== 'string')) {
    throw new ThalwegError('bad-option', `table() takes the names of variables in quotes, not ${describe(names)}.`);
  }
  if (options.step !== undefined && (options.from ?? options.to) !== undefined) {
    throw new ThalwegError('bad-option', 'table() was given both a step and a period. Give { step }, or { from, to }.');
  }
  const { sim, units } = selectUnits(source, options, 'table()');
  const { step, from = step, to = step } = options;
  return { records: resultRecords(sim, units, listed as string[] | undefined, { from, to }), runs: [labelledRun(sim)] };
}

function ofSeries(all: AnySeries[]): TableData {
  const rows = new Map<string, [Date, ...TableValue[]]>();
  all.forEach(({ times, values }, column) => {
    // A date that a series repeats gets a row for each time.
    const seen = new Map<number, number>();
    times.forEach((date, i) => {
      const occurrence = (seen.get(+date) ?? 0) + 1;
      seen.set(+date, occurrence);
      const key = `${+date} ${occurrence}`;
      if (!rows.has(key)) rows.set(key, [new Date(date), ...all.map(() => undefined)]);
      rows.get(key)![column + 1] = values[i] as TableValue;
    });
  });
  const names = ['date'];
  for (const { name = 'value', unit } of all) {
    const label = all.length > 1 && unit ? `${name} ${unit}` : name;
    names.push(names.includes(label) ? `${label} ${names.length}` : label);
  }
  const sorted = [...rows.values()].sort(([a], [b]) => +a - +b);
  const records: Records = {
    columns: names.map((name, i) => ({ name, measure: all[i - 1]?.measure })),
    length: sorted.length,
    from: (start) => sorted.slice(start),
  };
  return { records, runs: runsBehind(all, names.slice(1)) };
}

function ofObjects(objects: Record<string, unknown>[]): Records {
  const flat = objects.map((object) => new Map(flatten(object, '', 0)));
  const names = [...new Set(flat.flatMap((row) => [...row.keys()]))];
  const rows = flat.map((row) => names.map((name) => row.get(name)));
  return { columns: names.map((name) => ({ name })), length: rows.length, from: (start) => rows.slice(start) };
}

/** `{ params: { k: 1 } }` gives the column `params.k`. */
function flatten(object: Record<string, unknown>, prefix: string, depth: number): [string, TableValue][] {
  return Object.entries(object).flatMap(([key, value]): [string, TableValue][] => {
    if (isPlain(value) && depth < 4) return flatten(value, `${prefix}${key}.`, depth + 1);
    const stays =
      value === undefined ||
      value === null ||
      value instanceof Date ||
      Array.isArray(value) ||
      ['number', 'boolean'].includes(typeof value);
    return [[prefix + key, stays ? (value as TableValue) : value instanceof Error ? value.message : String(value)]];
  });
}
