import type { Unit } from '../../landscape/unit.js';
import { readRun } from '../../run/reader.js';
import type { Simulation } from '../../run/simulation.js';
import { readSlot } from '../../variables/slots.js';
import { levelScale, numberScale, scaleOfValues } from '../map/scale.js';
import { membersOf } from '../select.js';
import type { Trace } from '../stored/explore.js';
import type { MapScale } from '../stored/map.js';
import { downsample, type Points } from '../downsample.js';
import { summarizeColumns } from './column-summary.js';
import type { Quantity } from './quantities.js';

const MAX_POINTS = 1500;
const WATER_MEASURE = /^((m3|m³|m\^3|l|mm)(\/\w+)?|m)$/i;

/** The values of a quantity over the run so far. Times are in seconds from the beginning. */
export interface QuantityData {
  scale: MapScale;
  times: number[];
  /** The time at which the values add up to the most. */
  peak: number | undefined;
  /** Each class shows the last row that it wrote at or before the time. */
  frame(units: readonly Unit[], time: number | undefined): Float64Array;
  trace(unit: Unit): Trace | undefined;
}

export function readQuantity(sim: Simulation, quantity: Quantity): QuantityData {
  return quantity.attribute ? readAttribute(sim, quantity) : readVariable(sim, quantity);
}

function readAttribute(sim: Simulation, { label, names }: Quantity): QuantityData {
  const { attributes } = readRun(sim).landscape;
  const valueOf = (unit: Unit): unknown => {
    const value = names.has(unit.classInfo.name) ? attributes.get(unit, names.get(unit.classInfo.name)!) : undefined;
    return typeof value === 'object' ? undefined : value;
  };
  const all = ([] as unknown[]).concat(...[...names.keys()].map((unitClass) => membersOf(sim, unitClass).map(valueOf)));
  const { scale, code } = scaleOfValues(label, all);
  const frame = (units: readonly Unit[]): Float64Array => new Float64Array(units.map((unit) => code(valueOf(unit))));
  return { scale, times: [], peak: undefined, frame, trace: () => undefined };
}

function readVariable(sim: Simulation, { label, names, measure }: Quantity): QuantityData {
  const { store, landscape, clock } = readRun(sim);
  const columns = new Map(
    [...names].flatMap(([unitClass, name]) => {
      const column = store.byKey(landscape.unitClass(unitClass), name);
      return column ? [[column.classInfo, column] as const] : [];
    }),
  );
  const { times, peak, low, high, sample, levelCounts } = summarizeColumns(
    [...columns.values()],
    store.droppedThrough + 1,
  );
  const levels = levelCounts.size > 0 ? levelScale(label, levelCounts) : undefined;
  const code = levels?.code ?? ((value: unknown): number => (typeof value === 'number' ? value : NaN));

  return {
    scale: levels?.scale ?? numberScale(label, sample, low, high, WATER_MEASURE.test(measure)),
    times,
    peak,
    frame(units, time) {
      const values = new Float64Array(units.length).fill(NaN);
      for (const [classInfo, { history }] of time === undefined ? [] : columns) {
        const row = history.rowFrom(time! + 1) - 1;
        if (row < history.rowFrom(store.droppedThrough + 1)) continue;
        history.forEach(row, row + 1, (_, block, at) => {
          for (let i = 0; i < units.length; i++) {
            const unit = units[i];
            if (unit.classInfo !== classInfo || unit.index >= block.width) continue;
            values[i] = levels ? code(readSlot(block, at + unit.index)) : block.numbers[at + unit.index];
          }
        });
      }
      return values;
    },
    trace(unit) {
      const column = columns.get(unit.classInfo);
      if (!column) return undefined;
      const points: Points = { times: [], values: [] };
      const { history } = column;
      history.forEach(history.rowFrom(store.droppedThrough + 1), history.length, (time, block, at) => {
        const value = unit.index < block.width ? readSlot(block, at + unit.index) : undefined;
        if (value === undefined) return;
        points.times.push(time);
        points.values.push(code(value));
      });
      const trace = traceOf(String(unit), points);
      return { ...trace, times: trace.times.map((time) => +clock.dateOf(time)) };
    },
  };
}

/** A downsampled line that keeps its peaks. */
export function traceOf(name: string, points: Points): Trace {
  const kept = downsample(points, MAX_POINTS);
  return { name, times: new Float64Array(kept.times), values: new Float64Array(kept.values) };
}
