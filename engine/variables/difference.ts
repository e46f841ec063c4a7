import type { Unit } from '../landscape/unit.js';
import type { Value } from '../values.js';
import type { Column, VariableInfo } from './column.js';
import { readSlot, type Block } from './slots.js';
import { keyOf, type Store } from './store.js';

/** A place where two runs disagree. A value is undefined where that run has none. */
export interface Disagreement {
  readonly time: number;
  readonly unit: Unit;
  readonly info: VariableInfo;
  readonly values: readonly [Value | undefined, Value | undefined];
}

type Row = { block: Block; offset: number } | undefined;

/** Whether two values are the same bit for bit. */
export function sameValue(a: Value | undefined, b: Value | undefined): boolean {
  if (typeof a !== 'object' || typeof b !== 'object' || a === null || b === null) return Object.is(a, b);
  const [left, right] = [a, b] as Record<string, Value>[];
  const keys = Object.keys(left);
  const sameShape = Array.isArray(a) === Array.isArray(b) && keys.length === Object.keys(right).length;
  return sameShape && keys.every((key) => sameValue(left[key], right[key]));
}

/**
 * The earliest disagreement from one time to another, among the times that both stores keep. Ties go to the oldest
 * variable, and then to the first unit in process order. With `commonOnly`, a variable that differs in measure or that one lacks is skipped.
 */
export function firstDifference(
  a: Store,
  b: Store,
  from: number,
  to: number,
  commonOnly = false,
): Disagreement | undefined {
  const start = Math.max(from, a.droppedThrough + 1, b.droppedThrough + 1);
  const counterpart = (store: Store, { info }: Column): Column | undefined =>
    store.byKey(store.landscape.registry.unitClass(info.unitClass), keyOf(info.name, info.type));
  const pairs = [
    ...a.columns.map((column) => [column, counterpart(b, column)]),
    ...b.columns.filter((column) => !counterpart(a, column)).map((column) => [undefined, column]),
  ];
  let first: Disagreement | undefined;
  for (const [left, right] of pairs) {
    if (commonOnly && left?.info.measure !== right?.info.measure) continue;
    const { info } = (left ?? right)!;
    const units = unitPairs(a, b, info.unitClass);
    const [leftRows, rightRows] = [left, right].map((column) => rowsOf(column, start, first ? first.time - 1 : to));
    for (const time of Float64Array.from(new Set([...leftRows.keys(), ...rightRows.keys()])).sort()) {
      const [leftRow, rightRow] = [leftRows.get(time), rightRows.get(time)];
      if (leftRow?.block === rightRow?.block && leftRow?.offset === rightRow?.offset) continue;
      const found = units.find(([x, y]) => !sameValue(valueIn(leftRow, x), valueIn(rightRow, y)));
      if (!found) continue;
      first = {
        time,
        unit: (found[0] ?? found[1])!,
        info,
        values: [valueIn(leftRow, found[0]), valueIn(rightRow, found[1])],
      };
      break;
    }
  }
  return first;
}

function unitPairs({ landscape: a }: Store, { landscape: b }: Store, unitClass: string): (Unit | undefined)[][] {
  const [left, right] = [a, b].map((landscape) => landscape.ordered(landscape.registry.unitClass(unitClass)));
  const pairs: (Unit | undefined)[][] = left.map((unit) => [unit, b.registry.find(unitClass, unit.id)]);
  return pairs.concat(
    right.filter((unit) => !a.find(unitClass, unit.id)).map((unit) => [a.registry.find(unitClass, unit.id), unit]),
  );
}

function rowsOf(column: Column | undefined, from: number, to: number): Map<number, Row> {
  const rows = new Map<number, Row>();
  column?.history.forEach(column.history.rowFrom(from), column.history.rowFrom(to + 1), (time, block, offset) =>
    rows.set(time, { block, offset }),
  );
  return rows;
}

function valueIn(row: Row, unit: Unit | undefined): Value | undefined {
  return row && unit && unit.index < row.block.width ? readSlot(row.block, row.offset + unit.index) : undefined;
}
