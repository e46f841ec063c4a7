// Reads and writes the values of all a handle's units at once. In the common case that is one array copy. Any other
// case goes unit by unit through the handle's ordinary methods, and so has their checks and their messages.
import { allFinite } from '../arrays.js';
import type { Unit } from '../landscape/unit.js';
import { count, describe } from '../message-text.js';
import type { Handle } from './handle.js';
import { typeOf } from './signature.js';

/** Reads a row. `stored` holds it by `unit.index`, if there is such an array and it needs no converting. */
export function readRow(
  handle: Handle,
  call: string,
  stored: Float64Array | undefined,
  into: Float64Array | undefined,
  read: (unit: Unit) => unknown,
): Float64Array {
  const units = unitsOf(handle, call);
  const { tracer, landscape } = handle.scope.store;
  const length = landscape.rowLength(handle.classInfo);
  const row = into ?? new Float64Array(length);
  if (!(row instanceof Float64Array))
    handle.fail(
      'bad-value',
      `gave ${describe(row)} to ${handle.declared.key}.${call}`,
      'Give a Float64Array, or nothing.',
    );
  const own = stored && stored.length > length ? stored.subarray(0, length) : stored;
  if (own && isComplete(handle, units, row) && isComplete(handle, units, own) && allFinite(own)) row.set(own);
  else {
    checkLength(handle, call, units, row);
    row.fill(NaN);
    forEachUnitUntraced(handle, units, (unit) => (row[unit.index] = read(unit) as number));
  }
  if (tracer && hasUnit(handle, tracer.subject)) tracer.readInRow(() => read(tracer.subject));
  return row;
}

/** Writes a row. `stored` is the array to copy it into, if it needs no converting. */
export function writeRow(
  handle: Handle,
  stored: Float64Array | undefined,
  row: ArrayLike<number>,
  write: (unit: Unit) => void,
): void {
  const units = unitsOf(handle, 'setAll');
  const { tracer } = handle.scope.store;
  if (stored && row instanceof Float64Array && isComplete(handle, units, row) && allFinite(row)) stored.set(row);
  else {
    checkLength(handle, 'setAll', units, row);
    forEachUnitUntraced(handle, units, write);
  }
  if (tracer && hasUnit(handle, tracer.subject)) write(tracer.subject);
}

function unitsOf(handle: Handle, call: string): readonly Unit[] {
  const { scope, classInfo, declared } = handle;
  handle.ensureOpen();
  const type = typeOf(declared);
  if (type !== 'double' && type !== 'integer')
    handle.fail('type-clash', `called ${declared.key}.${call}`, 'A row holds numbers only. Go unit by unit.');
  if (scope.store.landscape.hasShiftedIndexes(classInfo)) warnOfShiftedIndexes(handle, call);
  return scope.store.landscape.ordered(classInfo);
}

/** The handles that have warned, so that the run's messages are not searched again at every step. */
const warned = new WeakSet<Handle>();

function warnOfShiftedIndexes(handle: Handle, call: string): void {
  if (warned.has(handle)) return;
  const { key, name, unitClass } = handle.declared;
  handle.scope.warnOnce(
    'shifted-index',
    `${key}.${call} uses a whole row of ${name}, in which some ${unitClass} units have another unit.index than in a ` +
      'straight run: a fork, or a run that was reset or rewound, added units that took those indexes first. ' +
      'A result that depends on positions in the row, such as random draws along it, may differ. ' +
      'Loop over the units instead, or run the cells that make the simulation again.',
  );
  warned.add(handle);
}

function hasUnit({ classInfo, scope }: Handle, unit: Unit): boolean {
  return unit.classInfo === classInfo && scope.store.landscape.has(unit);
}

/** Whether a row has exactly one slot for each unit, and no other. */
function isComplete({ classInfo, scope }: Handle, units: readonly Unit[], row: Float64Array): boolean {
  return row.length === units.length && units.length === scope.store.landscape.rowLength(classInfo);
}

function checkLength(handle: Handle, call: string, units: readonly Unit[], row: ArrayLike<number>): void {
  const needed = units.reduce((most, { index }) => Math.max(most, index + 1), 0);
  if (typeof row === 'object' && row?.length >= needed) return;
  const given = typeof row === 'object' && row?.length >= 0 ? `a row of ${count(row.length, 'number')}` : describe(row);
  handle.fail(
    'bad-value',
    `gave ${given} to ${handle.declared.key}.${call}`,
    `It needs a number for each unit.index of ${handle.classInfo.name}, as in new Float64Array(${needed}).`,
  );
}

function forEachUnitUntraced({ scope }: Handle, units: readonly Unit[], visit: (unit: Unit) => void): void {
  const { tracer } = scope.store;
  if (tracer) tracer.untraced(() => units.forEach(visit));
  else units.forEach(visit);
}
