import { ThalwegError } from '../errors.js';
import type { LibraryFunction } from './function.js';
import { withRecipe } from './with-recipe.js';

/** A function or generator of a dataset that could not be created, and the error that says why. */
export interface PlaceholderInput {
  id: string;
  code: string;
  message: string;
  /** For a generator: its XML attributes in the dataset, so that it can be saved unchanged. */
  attributes?: Record<string, string>;
}

/** A function that only fails the check. With it the dataset still opens, and the user can replace the item. */
export function makePlaceholder(input: PlaceholderInput): LibraryFunction {
  const throwError = (): never => {
    throw new ThalwegError(input.code, input.message);
  };
  return withRecipe('unusable', input, {
    id: input.id,
    description: input.message,
    initParams: throwError,
    runStep: throwError,
  });
}
