import type { LibraryFunction } from './function.js';

/** The maker of each function that a factory has returned, by its name in recipes.ts, and what the maker was given. */
export const origins = new WeakMap<object, { maker: string; input: object }>();

/** Notes how a function was made. `input` must be plain data that nobody changes afterwards. */
export function madeBy(maker: string, input: object, fn: LibraryFunction): LibraryFunction {
  origins.set(fn, { maker, input });
  return fn;
}
