// How values read in the Variables panel: a line each, and the rows that they expand into.
import { inspect, types } from 'node:util';
import { Handle, HookContext, Simulation, Unit, count } from '../../../engine/internal.js';
import type { Series } from '../../../engine/values.js';
import { ownValue } from '../../names.js';

/** A row's name, and how to read its value, which may throw. */
export type Entry = [name: string, read: () => unknown];

const MAX_LINE_LENGTH = 160;
/** A longer list expands into ranges. */
const PAGE = 100;

/** A row that is no value of the user's, such as a range of a list. */
class Group {
  constructor(
    readonly summary: string,
    readonly parts?: () => Entry[],
  ) {}
}

/** What all handles can do, though their base class does not say so. */
interface Readable {
  get(unit: Unit): unknown;
  has(unit: Unit): boolean;
  previous?(unit: Unit): unknown;
}

const isList = (value: unknown): value is ArrayLike<unknown> => Array.isArray(value) || types.isTypedArray(value);
const fields = (value: object, names: string[]): Entry[] => names.map((name) => [name, () => Reflect.get(value, name)]);
const dateText = (date: Date): string => date.toISOString().slice(0, 19).replace('T', ' ');

function isSeries(value: object): value is Series<unknown> {
  const [times, values] = [ownValue(value, 'times'), ownValue(value, 'values')];
  return Array.isArray(times) && times[0] instanceof Date && isList(values) && values.length === times.length;
}

function paged(entry: (index: number) => Entry, end: number, start = 0): Entry[] {
  let span = 1;
  while (end - start > span * PAGE) span *= PAGE;
  return Array.from({ length: Math.ceil((end - start) / span) }, (_, i): Entry => {
    const from = start + i * span;
    if (span === 1) return entry(from);
    const to = Math.min(end, from + span);
    return [`${from} to ${to - 1}`, () => new Group(count(to - from, 'item'), () => paged(entry, to, from))];
  });
}

function getterNames(value: object): string[] {
  const described = Object.entries(Object.getOwnPropertyDescriptors(Object.getPrototypeOf(value)));
  return described.filter(([, { get }]) => get).map(([name]) => name);
}

function unitParts(unit: Unit): Entry[] {
  if (!unit.exists) return fields(unit, ['id', 'unitClass', 'exists']);
  const values = unit.variables.map((name): Entry => [name, () => unit.value(name)]);
  const family = unit.parents.length + unit.children.length > 0 ? ['parents', 'children'] : [];
  return [...values, ...fields(unit, ['attributes', 'from', 'to', ...family, 'id', 'unitClass', 'order'])];
}

function handleParts(handle: Handle & Readable): Entry[] {
  const units = handle.classInfo.units.filter((unit) => unit?.exists);
  const byUnit = (read: (unit: Unit) => unknown): Entry[] =>
    paged((i) => [String(units[i]), () => read(units[i])], units.length);
  const now = byUnit((unit) => (handle.has(unit) ? handle.get(unit) : new Group('(no value yet)')));
  if (!handle.previous) return now;
  return [...now, ['previous', () => new Group('before this step', () => byUnit((unit) => handle.previous!(unit)))]];
}

/** The user's getters may change things, so one runs only when its row is expanded. */
function properties(value: object): Entry[] {
  const names = types.isNativeError(value) ? ['message', ...Object.keys(value)] : Object.keys(value);
  return paged((i) => {
    const [entry] = fields(value, [names[i]]);
    const isGetter = Object.getOwnPropertyDescriptor(value, names[i])?.get && !types.isModuleNamespaceObject(value);
    return isGetter ? [names[i], () => new Group('(getter)', () => [entry])] : entry;
  }, names.length);
}

/** Gives the rows that a value expands into, if it has any. */
export function partsOf(value: unknown): (() => Entry[]) | undefined {
  if (typeof value !== 'object' || value === null) return undefined;
  if (value instanceof Group) return value.parts;
  if (value instanceof Unit) return () => unitParts(value);
  if (value instanceof Handle) return () => handleParts(value as Handle & Readable);
  if (value instanceof HookContext) return () => fields(value, [...getterNames(value), 'steps', 'environment']);
  if (value instanceof Simulation) {
    const names = getterNames(value).filter((name) => name !== 'world');
    return () => [['units', () => value.units()], ...fields(value, names)];
  }
  if (isList(value)) return value.length ? () => paged((i) => [String(i), () => value[i]], value.length) : undefined;
  if (isSeries(value)) return () => paged((i) => [dateText(value.times[i]), () => value.values[i]], value.times.length);
  if (types.isMap(value) || types.isSet(value)) {
    return () => {
      const pairs = [...value.entries()];
      const name = (i: number): string => (types.isMap(value) ? summaryOf(pairs[i][0]) : String(i));
      return paged((i) => [name(i), () => pairs[i][1]], pairs.length);
    };
  }
  return Object.keys(value).length > 0 || types.isNativeError(value) ? () => properties(value) : undefined;
}

function describe(value: unknown): string {
  if (value instanceof Group) return value.summary;
  if (value instanceof HookContext) return `Context of step ${value.step}, ${dateText(value.date)}`;
  if (types.isNativeError(value)) return String(value);
  if (typeof value === 'object' && value !== null && isSeries(value)) {
    const { name, unit, measure, times } = value;
    const what = [name && ` ${name}`, unit && ` of ${unit}`, measure && ` in ${measure}`].filter(Boolean).join('');
    return `Series${what}, ${count(times.length, 'value')} from ${dateText(times[0])}`;
  }
  return inspect(value, { depth: 1, compact: true, breakLength: Infinity, maxArrayLength: 8, maxStringLength: 200 });
}

/** A value in one line. */
export function summaryOf(value: unknown): string {
  const line = describe(value).replace(/\s*\n\s*/g, ' ');
  return line.length > MAX_LINE_LENGTH ? `${line.slice(0, MAX_LINE_LENGTH)}…` : line;
}
