import { messageOf, ThalwegError } from '../../errors.js';
import type { LibraryFunction } from '../../library/function.js';
import { GAUGE_RAIN_ID, makeGaugeRain } from '../../library/mhydas/gauge-rain.js';
import { fromRecipe, FUNCTIONS_BY_ID, type Recipe } from '../../library/recipes.js';
import { makePlaceholder } from '../../library/placeholder.js';
import type { ModelItem } from '../description.js';
import { fileError } from '../text/places.js';
import { EXTRA_PARAMS, RAIN_FILES } from './names.js';
import { generatorId, readGenerator } from './read-generator.js';
import { readSources, type ItemContext } from './read-inputs.js';

/**
 * The library's function for an item of a dataset's model; none if the library lacks it. A fault in its parameters or
 * files does not stop the dataset from opening: the function then fails the check, with the place of the fault.
 */
export async function resolveItem(
  item: ModelItem,
  context: ItemContext,
): Promise<{ id: string; fn?: LibraryFunction }> {
  const attributes =
    item.kind === 'generator' ? item.attributes : storedIn<Record<string, string>>(item, EXTRA_PARAMS.generator);
  const id = item.kind === 'function' ? item.id : generatorId(item);
  const located = { ...context, options: { ...context.options, from: item.place } };
  try {
    if (attributes) return { id, fn: await readGenerator(id, attributes, item, located) };
    if (id === GAUGE_RAIN_ID) return { id, fn: makeGaugeRain(await readSources(RAIN_FILES, located)) };
    const recipe = storedIn<Recipe>(item, EXTRA_PARAMS.recipe);
    return { id, fn: recipe ? fromRecipe(recipe) : FUNCTIONS_BY_ID.get(id) };
  } catch (thrown) {
    if (!(thrown instanceof ThalwegError)) throw thrown;
    const message = `${thrown.message}\nThen open the dataset again; or replace the item, or drop it with sim.unregister('${id}').`;
    return {
      id,
      fn: makePlaceholder({ id, code: thrown.code, message, ...(item.kind === 'generator' && { attributes }) }),
    };
  }
}

function storedIn<T>({ params, place }: ModelItem, name: string): T | undefined {
  try {
    return params[name] === undefined ? undefined : (JSON.parse(params[name]) as T);
  } catch (thrown) {
    throw fileError(
      'bad-parameter',
      place,
      `the parameter ${name} is damaged (${messageOf(thrown)}). Save the dataset again.`,
    );
  }
}
