import { range, sum } from 'd3-array';
import type { Simulation, Unit } from '../../../engine/index.js';
import { readCell } from '../../../engine/variables/cells.js';
import type { Column } from '../../../engine/variables/column.js';
import { thin } from '../chart/thin.js';
import type { Scale, Trace } from '../map/data.js';
import { levelScale, numberScale, scaleOfValues } from '../map/scale.js';
import { membersOf } from '../map/sheet.js';
import type { Subject } from './subjects.js';

const SAMPLE = 20_000;
const MOST_POINTS = 1500;
const WATER = /^((m3|m³|m\^3|l|mm)(\/\w+)?|m)$/i;

/** A subject over the run as it stands. Times are the engine's: seconds from the beginning. */
export interface Reading {
  scale: Scale;
  times: number[];
  /** The time at which the values add up to the most. */
  peak: number | undefined;
  /** Each class shows the last row that it wrote at or before the time. */
  frame(units: readonly Unit[], time: number | undefined): Float64Array;
  trace(unit: Unit): Trace | undefined;
}

export function read(sim: Simulation, subject: Subject): Reading {
  return subject.attribute ? readAttribute(sim, subject) : readVariable(sim, subject);
}

function readAttribute(sim: Simulation, { label, names }: Subject): Reading {
  const { attributes } = sim.world.landscape;
  const valueOf = (unit: Unit): unknown => {
    const value = names.has(unit.kind.name) ? attributes.get(unit, names.get(unit.kind.name)!) : undefined;
    return typeof value === 'object' ? undefined : value;
  };
  const all = ([] as unknown[]).concat(...[...names.keys()].map((unitClass) => membersOf(sim, unitClass).map(valueOf)));
  const { scale, code } = scaleOfValues(label, all);
  const frame = (units: readonly Unit[]): Float64Array => new Float64Array(units.map((unit) => code(valueOf(unit))));
  return { scale, times: [], peak: undefined, frame, trace: () => undefined };
}

function readVariable(sim: Simulation, { label, names, measure }: Subject): Reading {
  const { store, landscape, clock } = sim.world;
  const columns = new Map(
    [...names].flatMap(([unitClass, name]) => {
      const column = store.byKey(landscape.kind(unitClass), name);
      return column ? [[column.kind, column] as const] : [];
    }),
  );
  const { sums, low, high, sample, tally } = scan([...columns.values()], store.droppedThrough + 1);
  const levels = tally.size > 0 ? levelScale(label, tally) : undefined;
  const code = levels?.code ?? ((value: unknown): number => (typeof value === 'number' ? value : NaN));
  let peak: number | undefined;
  for (const [time, total] of sums) if (total >= (sums.get(peak!) ?? -Infinity)) peak = time;
  return {
    scale: levels?.scale ?? numberScale(label, sample, low, high, WATER.test(measure)),
    times: [...sums.keys()].sort((a, b) => a - b),
    peak,
    frame(units, time) {
      const values = new Float64Array(units.length).fill(NaN);
      for (const [kind, { history }] of time === undefined ? [] : columns) {
        const row = history.rowFrom(time! + 1) - 1;
        if (row < history.rowFrom(store.droppedThrough + 1)) continue;
        history.forEach(row, row + 1, (_, block, at) => {
          for (let i = 0; i < units.length; i++) {
            const unit = units[i];
            if (unit.kind !== kind || unit.index >= block.width) continue;
            values[i] = levels ? code(readCell(block, at + unit.index)) : block.numbers[at + unit.index];
          }
        });
      }
      return values;
    },
    trace(unit) {
      const column = columns.get(unit.kind);
      const found = column && store.between(column, unit.index, 0, Infinity).filter(({ time }) => sums.has(time));
      return (
        found &&
        traceOf(
          String(unit),
          found.map(({ time }) => +clock.dateOf(time)),
          found.map(({ value }) => code(value)),
        )
      );
    },
  };
}

interface Scan {
  sums: Map<number, number>;
  low: number;
  high: number;
  sample: number[];
  /** Of the texts and booleans. */
  tally: Map<unknown, number>;
}

/** One pass over all the kept values, so that the colours mean the same in every frame. */
function scan(columns: Column[], from: number): Scan {
  const found: Scan = { sums: new Map(), low: Infinity, high: -Infinity, sample: [], tally: new Map() };
  const { sums, sample, tally } = found;
  const size = sum(columns, ({ history, kind }) => (history.length - history.rowFrom(from)) * kind.units.length);
  const gap = Math.max(1, size / SAMPLE);
  let next = 0;
  for (const { history } of columns) {
    history.forEach(history.rowFrom(from), history.length, (time, { numbers, boxed, width }, at) => {
      let { low, high } = found;
      let total = 0;
      for (let i = at; i < at + width; i++) {
        const value = numbers[i];
        if (value - value !== 0) continue;
        if (value < low) low = value;
        if (value > high) high = value;
        total += Math.abs(value);
      }
      Object.assign(found, { low, high });
      sums.set(time, (sums.get(time) ?? 0) + total);
      for (; next < width; next += gap)
        if (Number.isFinite(numbers[at + Math.floor(next)])) sample.push(numbers[at + Math.floor(next)]);
      next -= width;
      for (const i of boxed ? range(at, at + width) : []) {
        const value = boxed![i];
        if (typeof value === 'string' || typeof value === 'boolean') tally.set(value, (tally.get(value) ?? 0) + 1);
      }
    });
  }
  return found.low <= found.high ? found : { ...found, low: 0, high: 0 };
}

/** Thinned, with its peaks. */
export function traceOf(name: string, times: number[], values: number[]): Trace {
  const kept = thin({ times, values }, MOST_POINTS);
  return { name, times: new Float64Array(kept.times), values: new Float64Array(kept.values) };
}
