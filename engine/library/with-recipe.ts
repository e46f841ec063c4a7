import { origins } from '../code/origins.js';
import type { LibraryFunction } from './function.js';

/** Records which factory of recipes.ts made a function, and from what. `input` must be plain data that never changes. */
export function withRecipe(factory: string, input: object, fn: LibraryFunction): LibraryFunction {
  origins.set(fn, { maker: factory, input });
  return fn;
}
