import { origins } from '../code/origins.js';
import { ThalwegError } from '../errors.js';
import { describe } from '../message-text.js';
import type { PluggableFunction } from '../model/function.js';
import type { LibraryFunction } from './function.js';
import { makeColumns } from './generators/columns.js';
import { makeFixed } from './generators/fixed.js';
import { makeRandom } from './generators/random.js';
import { makeSeries } from './generators/series.js';
import { makeGaugeRain } from './mhydas/gauge-rain.js';
import { hayamiField } from './mhydas/hayami-field.js';
import { hayamiReach } from './mhydas/hayami-reach.js';
import './mhydas/migrations.js';
import { morelSeytoux } from './mhydas/morel-seytoux.js';
import { primitives } from './primitives.js';
import { bucketSoil } from './teaching/bucket-soil.js';
import { degreeDaySnow } from './teaching/degree-day-snow.js';
import { linearReservoir } from './teaching/linear-reservoir.js';
import { makePlaceholder } from './placeholder.js';

/** The library functions that take no options, and so need no factory. */
export const FUNCTIONS_BY_ID: ReadonlyMap<string, LibraryFunction> = new Map(
  [morelSeytoux, hayamiField, hayamiReach, ...Object.values(primitives)].map((fn) => [fn.id, fn]),
);
for (const [id, fn] of FUNCTIONS_BY_ID) origins.set(fn, { maker: 'ready', input: { id } });

// Recipes are stored in users' files: never rename a key here, and let each factory go on accepting its old inputs.
const FACTORIES = {
  ready: ({ id }: { id: string }) => FUNCTIONS_BY_ID.get(id),
  fixed: makeFixed,
  random: makeRandom,
  series: makeSeries,
  columns: makeColumns,
  gaugeRain: makeGaugeRain,
  linearReservoir,
  degreeDaySnow,
  bucketSoil,
  unusable: makePlaceholder,
};

type Factories = typeof FACTORIES;

/** A library function as plain data, which survives `structuredClone`. Values from `setParams` are no part of it. */
export type Recipe = {
  [M in keyof Factories]: { version: 1; maker: M; input: Parameters<Factories[M]>[0] };
}[keyof Factories];

/** The recipe of a library function; undefined for any other, and for a changed copy of one. */
export function recipeOf(fn: PluggableFunction): Recipe | undefined {
  const origin = origins.get(fn);
  return origin && (structuredClone({ version: 1, ...origin }) as Recipe);
}

/** Creates a library function from its recipe. */
export function fromRecipe(recipe: Recipe): LibraryFunction {
  const known = recipe?.version === 1 && Object.hasOwn(FACTORIES, recipe.maker) && recipe.input;
  const fn = known ? FACTORIES[recipe.maker](structuredClone(recipe.input) as never) : undefined;
  if (fn) return fn;
  throw new ThalwegError(
    'unknown-recipe',
    `This Thalweg cannot make the stored library function ${describe(recipe?.maker)}. ` +
      'It is damaged, or was saved by a later release: update Thalweg.',
  );
}
