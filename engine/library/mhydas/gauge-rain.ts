import { defineFunction } from '../../model/function.js';
import type { LibraryFunction } from '../function.js';
import { madeBy } from '../origins.js';
import { firstFrom, interpolated, type Records } from '../records.js';
import { checkCover, datesOf, sourceOf, spanOfStep, toSources, unservedUnits } from '../sources.js';
import type { SeriesByUnit, Sources } from '../sources.js';
import { ABOUT, MOUSSA_2002, RAIN } from './about.js';

export const GAUGE_RAIN_ID = 'water.atm-surf.rain-su.files';

/**
 * MHYDAS's rain on each `SU`, from one gauge or a gauge for each unit id: `gaugeRain(await readSeries('gauge.txt'))`.
 * A record is the depth fallen since the one before, in mm unless the series has another measure.
 */
export function gaugeRain(gauges: SeriesByUnit): LibraryFunction {
  return makeGaugeRain(toSources(gauges, 'mm', 'gaugeRain'));
}

export function makeGaugeRain(gauges: Sources): LibraryFunction {
  const fn = defineFunction({
    ...ABOUT,
    id: GAUGE_RAIN_ID,
    name: 'Rain from gauges',
    description: 'Gives each field the rain that fell at its gauge during the step.',
    process: 'rainfall',
    method: 'linear interpolation of the cumulative depth',
    references: [MOUSSA_2002],
    unitClass: 'SU',
    params: { threshold: { default: 1e-5, min: 0, measure: 'm', description: 'Less rain in a step counts as none' } },
    produces: { rain: { ...RAIN, initial: 0 } },
    state: () => ({ totals: [] as Float64Array[] }),

    checkConsistency(context) {
      const unserved = unservedUnits(gauges, context.units);
      if (unserved) context.fail(unserved);
      for (const gauge of gauges.records) checkCover(context, gauge, datesOf(context), 'before');
      context.state.totals = gauges.records.map((gauge) => runningTotals(gauge, context.begin.getTime() / 1000));
    },

    runStep(context, { rain }) {
      const { units, params, state, fail } = context;
      const depths = depthsIn(spanOfStep(context), gauges, state.totals);
      for (const u of units) {
        const depth = depths[sourceOf(gauges, u) ?? fail(unservedUnits(gauges, units)!)];
        rain.set(u, depth < params.threshold ? 0 : depth);
      }
    },
  });
  return madeBy('gaugeRain', gauges, fn);
}

/** The depth fallen up to each record, counted from the last one before the run. */
function runningTotals(gauge: Records, begin: number): Float64Array {
  const first = firstFrom(gauge, begin) - 1;
  let total = 0;
  return Float64Array.from(gauge.values, (depth, k) =>
    k >= first && Number.isFinite(depth) ? (total += depth) : total,
  );
}

/** The depth at each gauge between two dates, in metres. */
function depthsIn([from, to]: [number, number], { records }: Sources, totals: Float64Array[]): Float64Array {
  return Float64Array.from(records, ({ dates }, i) => {
    // Rounding as OpenFLUID does puts a depth that equals the threshold on the same side of it.
    const G = (date: number): number => interpolated({ dates, values: totals[i] }, Math.min(date, dates.at(-1)!));
    return (G(to) - G(from)) / 1000;
  });
}
