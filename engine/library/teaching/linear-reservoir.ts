import { defineFunction } from '../../model/function.js';
import type { LibraryFunction } from '../function.js';
import { withRecipe } from '../with-recipe.js';
import { checkAttributes } from '../check-attributes.js';
import { readOptions, type TeachingModelOptions } from './options.js';

/**
 * A store on each unit that drains in proportion to what it holds: `linearReservoir({ unitClass: 'SU' })`.
 * It takes `runoff` (mm) over the attribute `area` (m2), and `q` from upstream; it makes `q` (m3/s) and `storage` (m3).
 * Parameter: `residenceTime` (h).
 */
export function linearReservoir(options: TeachingModelOptions<'runoff' | 'area' | 'q' | 'storage'>): LibraryFunction {
  const resolved = readOptions(options, 'linearReservoir', ['runoff', 'area', 'q', 'storage']);
  const { id, unitClass, names, initial } = resolved;
  const fn = defineFunction({
    domain: 'hydrology',
    status: 'stable',
    id,
    name: 'Linear reservoir',
    description: 'Solves dS/dt = inflow − S/k exactly for an inflow that is steady within each step.',
    process: 'routing',
    references: ['Nash J. E. (1957). The form of the instantaneous unit hydrograph. IAHS Publication 45(3), 114–121.'],
    unitClass,
    params: { residenceTime: { default: 6, above: 0, measure: 'h', description: 'k, the storage over the outflow' } },
    attributes: { area: { name: names.area, measure: 'm2' } },
    requires: { runoff: { name: names.runoff, measure: 'mm', description: 'The depth that enters in the step' } },
    produces: {
      q: { name: names.q, measure: 'm3/s', initial: 0, description: 'Mean outflow over the step' },
      storage: { name: names.storage, measure: 'm3', initial, description: 'Water held at the end of the step' },
    },
    checkConsistency(context, { area }) {
      checkAttributes(context, 'at least 0', { [names.area]: area });
    },
    runStep({ units, params, deltaT }, { area, runoff, q, storage }) {
      const k = params.residenceTime * 3600;
      // The fractions of the storage, and of the step's inflow, that leave within the step.
      const storedFraction = -Math.expm1(-deltaT / k);
      const inflowFraction = 1 - (k * storedFraction) / deltaT;
      for (const u of units) {
        const stored = storage.previous(u);
        const inflowVolume = (runoff.get(u) / 1000) * area.get(u) + q.sumFrom(u) * deltaT;
        const outflowVolume = storedFraction * stored + inflowFraction * inflowVolume;
        q.set(u, outflowVolume / deltaT);
        storage.set(u, stored + inflowVolume - outflowVolume);
      }
    },
  });
  return withRecipe('linearReservoir', resolved, fn);
}
