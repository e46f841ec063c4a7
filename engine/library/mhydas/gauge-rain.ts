import { defineFunction } from '../../model/function.js';
import type { LibraryFunction } from '../function.js';
import { withRecipe } from '../with-recipe.js';
import { indexAtOrAfter, interpolateAt, type Records } from '../records.js';
import { checkCoverage, nowAndEnd, secondsOf, stepInterval } from '../run-dates.js';
import { missingSeriesMessage, seriesIndexOf, toSources } from '../sources.js';
import type { SeriesByUnit, Sources } from '../sources.js';
import { MOUSSA_2002 } from './references.js';
import { RAIN } from './variables.js';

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
    domain: 'hydrology',
    status: 'stable',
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
      const { units, state, begin, fail } = context;
      const missingSeries = missingSeriesMessage(gauges, units);
      if (missingSeries) fail(missingSeries);
      for (const gauge of gauges.records) checkCoverage(context, gauge, nowAndEnd(context), 'before');
      state.totals = gauges.records.map((gauge) => cumulativeDepths(gauge, secondsOf(begin)));
    },

    runStep(context, { rain }) {
      const { units, params, state, fail } = context;
      const [start, end] = stepInterval(context);
      const depths = gauges.records.map(({ dates }, i) => depthBetween({ dates, values: state.totals[i] }, start, end));
      for (const field of units) {
        const depth = depths[seriesIndexOf(gauges, field) ?? fail(missingSeriesMessage(gauges, units)!)];
        rain.set(field, depth < params.threshold ? 0 : depth);
      }
    },
  });
  return withRecipe('gaugeRain', gauges, fn);
}

/** G: the depth in mm that has fallen up to each record, counted from the last record before the run. */
function cumulativeDepths(gauge: Records, begin: number): Float64Array {
  const first = indexAtOrAfter(gauge, begin) - 1;
  let total = 0;
  return Float64Array.from(gauge.values, (depth, k) =>
    k >= first && Number.isFinite(depth) ? (total += depth) : total,
  );
}

/** P = G(end) − G(start), in metres, where G is a straight line between two records. */
function depthBetween(cumulative: { dates: number[]; values: Float64Array }, start: number, end: number): number {
  const lastDate = cumulative.dates[cumulative.dates.length - 1];
  // G is rounded as in OpenFLUID, so that a depth equal to the threshold is kept or dropped as it is there.
  const G = (date: number): number => interpolateAt(cumulative, Math.min(date, lastDate));
  return (G(end) - G(start)) / 1000;
}
