import { defineFunction } from '../../model/function.js';
import type { LibraryFunction } from '../function.js';
import { withRecipe } from '../with-recipe.js';
import { checkPrecipitation } from './precipitation.js';
import { readOptions, type TeachingModelOptions } from './options.js';

/**
 * A soil on each unit that fills with rain, dries, and spills when full: `bucketSoil({ unitClass: 'SU' })`.
 * It takes `rain` (mm), and `pet` (mm/d) if some function makes it; it makes `soilWater`, `evaporation` and `runoff`
 * (mm). Parameters: `capacity`, `pet`, `stressBelow`.
 */
export function bucketSoil(
  options: TeachingModelOptions<'rain' | 'pet' | 'soilWater' | 'evaporation' | 'runoff'>,
): LibraryFunction {
  const resolved = readOptions(options, 'bucketSoil', ['rain', 'pet', 'soilWater', 'evaporation', 'runoff']);
  const { id, unitClass, names, initial } = resolved;
  const fn = defineFunction({
    domain: 'hydrology',
    status: 'stable',
    id,
    name: 'Bucket soil',
    description: 'Holds rain up to a capacity, and evaporates less as it dries.',
    process: 'soil water balance',
    references: ['Manabe S. (1969). Climate and the ocean circulation, I. Monthly Weather Review 97, 739–774.'],
    unitClass,
    params: {
      capacity: { default: 150, above: 0, measure: 'mm', description: 'The most water that the soil holds' },
      pet: { default: 2, min: 0, measure: 'mm/d', description: 'Potential evaporation, unless it is a variable' },
      stressBelow: {
        default: 0.75,
        above: 0,
        max: 1,
        measure: '-',
        description: 'Evaporation slows below this share of the capacity',
      },
    },
    requires: { rain: { name: names.rain, measure: 'mm', description: 'Water that reaches the ground in the step' } },
    uses: { pet: { name: names.pet, measure: 'mm/d', description: 'Potential evaporation' } },
    produces: {
      soilWater: { name: names.soilWater, measure: 'mm', initial, description: 'Water held at the end of the step' },
      evaporation: { name: names.evaporation, measure: 'mm', initial: 0, description: 'Evaporation in the step' },
      runoff: { name: names.runoff, measure: 'mm', initial: 0, description: 'What spills in the step' },
    },
    checkConsistency({ fail }, { pet }) {
      if (names.pet !== 'pet' && !pet.exists)
        fail(`No function produces ${names.pet}. Register one, or correct names.pet.`);
    },
    runStep({ units, params, deltaT, fail }, { rain, pet, soilWater, evaporation, runoff }) {
      const { capacity, stressBelow } = params;
      for (const u of units) {
        const water = soilWater.previous(u) + checkPrecipitation(rain.get(u), names.rain, u, fail);
        const potential = ((pet.exists ? pet.get(u) : params.pet) * deltaT) / 86_400;
        const evaporated = Math.min(water, potential * Math.min(1, water / (stressBelow * capacity)));
        const stored = Math.min(capacity, water - evaporated);
        soilWater.set(u, stored);
        evaporation.set(u, evaporated);
        runoff.set(u, water - evaporated - stored);
      }
    },
  });
  return withRecipe('bucketSoil', resolved, fn);
}
