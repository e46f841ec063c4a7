import type { Field, Records } from '../../engine/formats/records.js';
import { resultRecords } from '../../engine/formats/result-records.js';
import { Simulation, Unit } from '../../engine/index.js';
import { checkOptions, describe, simulationOf, ThalwegError } from '../../engine/internal.js';
import { unitsOfClasses } from './select.js';
import { isSeries, type AnySeries } from './series.js';
import type { TableOptions } from './table.js';

const isPlain = (value: unknown): value is Record<string, unknown> =>
  Object.prototype.toString.call(value) === '[object Object]' &&
  !(value instanceof Unit || value instanceof Simulation);

/** The rows for the arguments of `table`. */
export function recordsOf(source: unknown, second: unknown, third: unknown): Records {
  const items = [source].flat();
  if (source instanceof Simulation || (items.length > 0 && items.every((item) => item instanceof Unit))) {
    return isPlain(second) ? ofResults(source, undefined, second) : ofResults(source, second, third ?? {});
  }
  if (items.length > 0 && items.every(isSeries)) return ofSeries(items);
  if (Array.isArray(source) && items.every(isPlain)) return ofObjects(items);
  throw new ThalwegError(
    'bad-source',
    `table() needs a simulation, units, series or a list of objects, and was given ${describe(source)}. Try table(sim, 'q').`,
  );
}

function ofResults(source: unknown, names: unknown, options: TableOptions): Records {
  checkOptions(options, ['units', 'unitClass', 'step', 'from', 'to'], 'table()');
  const listed = names === undefined ? undefined : [names].flat();
  if (listed?.some((name) => typeof name !== 'string')) {
    throw new ThalwegError('bad-option', `table() takes the names of variables in quotes, not ${describe(names)}.`);
  }
  const own = source instanceof Simulation ? undefined : ([source].flat() as Unit[]);
  const sim = own ? simulationOf(own[0]) : (source as Simulation);
  const given = 'units' in options ? ([options.units].flat() as Unit[]) : own;
  const stranger =
    given?.findIndex((unit) => !(unit instanceof Unit) || simulationOf(unit) !== sim || !unit.exists) ?? -1;
  if (stranger >= 0) {
    const what = given![stranger] instanceof Unit ? String(given![stranger]) : describe(given![stranger]);
    throw new ThalwegError(
      'unknown-unit',
      `table() was given ${what}, which is not a unit of this simulation. Check the class and the id.`,
    );
  }
  const ofClasses =
    given && options.unitClass === undefined ? given : unitsOfClasses(sim, options.unitClass, 'table()');
  const allowed = new Set(ofClasses);
  const units = given ? [...new Set(given)].filter((unit) => allowed.has(unit)) : ofClasses;
  const { step, from = step, to = step } = options;
  return resultRecords(sim, units, listed as string[] | undefined, { from, to });
}

function ofSeries(all: AnySeries[]): Records {
  const rows = new Map<string, [Date, ...Field[]]>();
  all.forEach(({ times, values }, column) => {
    // A date that a series repeats gets a row for each time.
    const seen = new Map<number, number>();
    times.forEach((date, i) => {
      const turn = (seen.get(+date) ?? 0) + 1;
      seen.set(+date, turn);
      const key = `${+date} ${turn}`;
      if (!rows.has(key)) rows.set(key, [new Date(date), ...all.map(() => undefined)]);
      rows.get(key)![column + 1] = values[i] as Field;
    });
  });
  const names = ['date'];
  for (const { name = 'value', unit } of all) {
    const label = all.length > 1 && unit ? `${name} ${unit}` : name;
    names.push(names.includes(label) ? `${label} ${names.length}` : label);
  }
  const sorted = [...rows.values()].sort(([a], [b]) => +a - +b);
  return {
    columns: names.map((name, i) => ({ name, measure: all[i - 1]?.measure })),
    length: sorted.length,
    from: (start) => sorted.slice(start),
  };
}

function ofObjects(objects: Record<string, unknown>[]): Records {
  const flat = objects.map((object) => new Map(flatten(object, '', 0)));
  const names = [...new Set(flat.flatMap((row) => [...row.keys()]))];
  const rows = flat.map((row) => names.map((name) => row.get(name)));
  return { columns: names.map((name) => ({ name })), length: rows.length, from: (start) => rows.slice(start) };
}

/** `{ params: { k: 1 } }` gives the column `params.k`. */
function flatten(object: Record<string, unknown>, prefix: string, depth: number): [string, Field][] {
  return Object.entries(object).flatMap(([key, value]): [string, Field][] => {
    if (isPlain(value) && depth < 4) return flatten(value, `${prefix}${key}.`, depth + 1);
    const stays =
      value === undefined ||
      value === null ||
      value instanceof Date ||
      Array.isArray(value) ||
      ['number', 'boolean'].includes(typeof value);
    return [[prefix + key, stays ? (value as Field) : value instanceof Error ? value.message : String(value)]];
  });
}
