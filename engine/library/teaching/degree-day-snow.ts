import { defineFunction } from '../../model/function.js';
import type { LibraryFunction } from '../function.js';
import { withRecipe } from '../with-recipe.js';
import { checkPrecipitation } from './precipitation.js';
import { readOptions, type TeachingModelOptions } from './options.js';

/**
 * A snowpack on each unit that melts in proportion to the degrees above a threshold: `degreeDaySnow({ unitClass: 'SU' })`.
 * It takes `precipitation` (mm) and `temperature` (degC); it makes `snow`, `melt`, and `rain`, which is all the liquid
 * water that reaches the ground (mm). Parameters: `meltFactor`, `meltAbove`, `snowBelow`.
 */
export function degreeDaySnow(
  options: TeachingModelOptions<'precipitation' | 'temperature' | 'snow' | 'melt' | 'rain'>,
): LibraryFunction {
  const resolved = readOptions(options, 'degreeDaySnow', ['precipitation', 'temperature', 'snow', 'melt', 'rain']);
  const { id, unitClass, names, initial } = resolved;
  const fn = defineFunction({
    domain: 'hydrology',
    status: 'stable',
    id,
    name: 'Degree-day snow',
    description: 'Stores what falls in the cold as snow, and melts it by so much for each degree and day.',
    process: 'snow accumulation and melt',
    references: [
      'Hock R. (2003). Temperature index melt modelling in mountain areas. Journal of Hydrology 282, 104–115.',
    ],
    unitClass,
    params: {
      meltFactor: { default: 3, min: 0, measure: 'mm/(degC d)', description: 'Melt for each degree and day' },
      meltAbove: { default: 0, measure: 'degC', description: 'Snow melts above this temperature' },
      snowBelow: { default: 0, measure: 'degC', description: 'Precipitation is snow below this temperature' },
    },
    requires: {
      precipitation: { name: names.precipitation, measure: 'mm', description: 'Rain and snow in the step' },
      temperature: { name: names.temperature, measure: 'degC', description: 'Air temperature' },
    },
    produces: {
      snow: { name: names.snow, measure: 'mm', initial, description: 'Water in the snowpack at the end of the step' },
      melt: { name: names.melt, measure: 'mm', initial: 0, description: 'Melt in the step' },
      rain: { name: names.rain, measure: 'mm', initial: 0, description: 'Rain and melt that reach the ground' },
    },
    runStep({ units, params, deltaT, fail }, { precipitation, temperature, snow, melt, rain }) {
      const days = deltaT / 86_400;
      for (const u of units) {
        const depth = checkPrecipitation(precipitation.get(u), names.precipitation, u, fail);
        const T = temperature.get(u);
        const snowfall = T < params.snowBelow ? depth : 0;
        const snowpack = snow.previous(u) + snowfall;
        const melted = Math.min(snowpack, params.meltFactor * Math.max(0, T - params.meltAbove) * days);
        snow.set(u, snowpack - melted);
        melt.set(u, melted);
        rain.set(u, depth - snowfall + melted);
      }
    },
  });
  return withRecipe('degreeDaySnow', resolved, fn);
}
