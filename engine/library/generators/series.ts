import { ThalwegError } from '../../errors.js';
import { describe } from '../../message-text.js';
import type { Context } from '../../model/context.js';
import { defineFunction } from '../../model/function.js';
import type { VariableWriter } from '../../model/handles.js';
import type { Value } from '../../values.js';
import type { LibraryFunction } from '../function.js';
import { withRecipe } from '../with-recipe.js';
import {
  totalBetween,
  formatSeconds,
  latestValueAt,
  interpolateAt,
  expectedNextDate,
  valueAt,
  type Records,
} from '../records.js';
import { checkCoverage, nowAndEnd, secondsOf, stepInterval } from '../run-dates.js';
import {
  listSeries,
  missingSeriesMessage,
  seriesIndexOf,
  toSources,
  type SeriesByUnit,
  type Sources,
} from '../sources.js';
import {
  GENERATOR_METADATA,
  declareVariable,
  valueOfSize,
  generatorId,
  readTarget,
  type GeneratorTarget,
} from './target.js';
import { scheduleNextRecord, warnOfUnusedRecords } from './injection.js';

/** The variable that `seriesGenerator` makes, and what the series means. */
export interface SeriesGeneratorOptions extends GeneratorTarget {
  /**
   * `'accumulate'` for a depth per record, such as rain: each step gets what fell in it, and the total is kept.
   * `'interp'` for a level or a rate: a straight line between records. `'hold'`: each value is kept until the next.
   * `'inject'`: values on their own dates only.
   */
  method: 'accumulate' | 'interp' | 'hold' | 'inject';
  /**
   * For `'accumulate'`: whether a depth is dated at the `'end'` of the time in which it fell, as by a gauge, or at its
   * `'start'`, as daily totals are. By default `'start'` if every date is at midnight, else `'end'`.
   */
  dated?: 'start' | 'end';
  /** Lower values are raised to this. */
  thresholdmin?: number;
  /** Higher values are lowered to this. */
  thresholdmax?: number;
  /** Fills a vector of this length with the value. */
  size?: number;
}

export interface SeriesInput extends Omit<SeriesGeneratorOptions, 'dated'> {
  /** For `'accumulate'`, each depth is dated at the end of the time in which it fell. */
  sources: Sources;
  /** True if units may be left without a series, as in a 2.x dataset. */
  partial?: boolean;
}

export const SERIES_METHODS: readonly string[] = ['accumulate', 'interp', 'hold', 'inject'];

/**
 * Drives a variable with a series, which is converted into `measure` if it has a measure of its own:
 * `seriesGenerator(await readSeries('rain.csv'), { unitClass: 'SU', name: 'rain', measure: 'mm', method: 'accumulate' })`.
 */
export function seriesGenerator(series: SeriesByUnit, options: SeriesGeneratorOptions): LibraryFunction {
  const otherOptions = ['method', 'dated', 'thresholdmin', 'thresholdmax', 'size'];
  const { dated, ...target } = readTarget(options, otherOptions, 'seriesGenerator');
  if (!SERIES_METHODS.includes(target.method)) {
    throw new ThalwegError(
      'bad-option',
      `The method of seriesGenerator is ${describe(target.method)}. Give 'accumulate' for a depth per record, such as ` +
        `rain; 'interp' or 'hold' for a level or a rate; or 'inject' for values on their own dates only.`,
    );
  }
  if (dated !== undefined && (target.method !== 'accumulate' || !['start', 'end'].includes(dated))) {
    throw new ThalwegError('bad-option', `In seriesGenerator, dated is 'start' or 'end', and goes with 'accumulate'.`);
  }
  const measure = target.measure ?? listSeries(series).find((each) => each?.measure)?.measure ?? '';
  const sources = toSources(series, measure, 'seriesGenerator');
  if (target.method === 'accumulate') sources.records = sources.records.map((each) => datedAtEnd(each, dated));
  return makeSeries({ ...target, measure, sources });
}

function datedAtEnd(records: Records, dated: 'start' | 'end' | undefined): Records {
  const { label, dates, values } = records;
  const atStart = dated ? dated === 'start' : dates.every((date) => date % 86_400 === 0);
  return atStart && dates.length > 1
    ? { label, dates: [...dates, expectedNextDate(records)], values: [0, ...values] }
    : records;
}

export function makeSeries(input: SeriesInput): LibraryFunction {
  const { unitClass, measure, method, sources, size, partial } = input;

  function write(context: Context<object, Bounds>, variable: VariableWriter<Value>, fallback?: number): void {
    const { low, high } = context.state;
    const values = sources.records.map((records) => valueNow(context, records, method));
    for (const u of context.units) {
      const found = values[seriesIndexOf(sources, u) ?? -1];
      const value = found === undefined ? fallback : Math.max(low, Math.min(high, found));
      if (value !== undefined) variable.set(u, size === undefined ? value : valueOfSize(size, () => value));
    }
    if (method === 'inject' && context.timeRule === '2.x') scheduleNextRecord(context, sources.records);
  }

  const fn = defineFunction({
    ...GENERATOR_METADATA,
    id: generatorId(input),
    description: `Takes ${input.name} from a series.`,
    method,
    unitClass,
    params: {
      thresholdmin: { default: input.thresholdmin, optional: true, measure, description: 'The least value' },
      thresholdmax: { default: input.thresholdmax, optional: true, measure, description: 'The greatest value' },
    },
    // The bounds are copied here, since reading parameters in initializeRun makes the engine warn when they change.
    state: (): Bounds => ({ low: -Infinity, high: Infinity }),
    produces: {
      variable: declareVariable(input, 'double', {
        startsAtZero: method === 'accumulate',
        sparse: method === 'inject' || partial,
      }),
    },
    checkConsistency(context) {
      const { thresholdmin: low = -Infinity, thresholdmax: high = Infinity } = context.params;
      if (low > high) context.fail(`The parameter thresholdmin (${low}) is above thresholdmax (${high}). Swap them.`);
      Object.assign(context.state, { low, high });
      const missingSeries = missingSeriesMessage(sources, context.units);
      if (missingSeries) (partial ? context.warn : context.fail)(missingSeries);
      for (const records of sources.records) checkRecords(context, records, method);
    },
    initializeRun(context, { variable }) {
      if (method === 'inject') warnOfUnusedRecords(context, sources.records);
      if (context.timeRule === '2.x' && method !== 'accumulate') write(context, variable, 0);
    },
    runStep: (context, { variable }) => write(context, variable),
  });
  return withRecipe('series', input, fn);
}

interface Bounds {
  low: number;
  high: number;
}

function valueNow(context: Context, records: Records, method: SeriesInput['method']): number | undefined {
  if (method === 'accumulate') return totalBetween(records, ...stepInterval(context));
  const [now] = nowAndEnd(context);
  if (method === 'interp') return interpolateAt(records, now);
  return method === 'hold' ? latestValueAt(records, now) : valueAt(records, now);
}

function checkRecords(context: Context, records: Records, method: SeriesInput['method']): void {
  const { timeRule, steps, deltaT, begin, fail } = context;
  const [now, end] = nowAndEnd(context);
  const last = timeRule === '1.6' ? secondsOf(begin) + (steps - 1) * deltaT : end;
  if (method === 'accumulate') checkCoverage(context, records, [now, end], 'before');
  else if (method === 'interp') checkCoverage(context, records, [now, last], 'both');
  else if (method === 'hold') {
    // The last value is valid for as long as the one before it was.
    const lastNeeded = last < expectedNextDate(records) ? Math.min(last, records.dates.at(-1)!) : last;
    checkCoverage(context, records, [Math.min(now, lastNeeded), lastNeeded], 'after');
  } else if (timeRule === '1.6') {
    for (let date = now; date <= last; date += deltaT) {
      if (valueAt(records, date) !== undefined) continue;
      fail(
        `${records.label} has no value at ${formatSeconds(date)}, the date of a step. Add one, or use the method interp.`,
      );
    }
  }
}
