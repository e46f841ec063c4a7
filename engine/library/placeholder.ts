import { ThalwegError } from '../errors.js';
import type { LibraryFunction } from './function.js';
import { madeBy } from './with-recipe.js';

/** A dataset's item that could not be made, and why. */
export interface UnusableInput {
  id: string;
  code: string;
  message: string;
  /** The item's attributes in the dataset if it is a generator, so that it can be saved as it came. */
  attributes?: Record<string, string>;
}

/** Holds an item's place and fails the check, so that the dataset still opens and the item can be replaced. */
export function makeUnusable(input: UnusableInput): LibraryFunction {
  const refuse = (): never => {
    throw new ThalwegError(input.code, input.message);
  };
  return madeBy('unusable', input, { id: input.id, description: input.message, initParams: refuse, runStep: refuse });
}
