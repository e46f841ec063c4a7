import { origins } from '../code/origins.js';
import type { LibraryFunction } from './function.js';

/** Notes how a function was made. `input` must be plain data that nobody changes afterwards. */
export function madeBy(maker: string, input: object, fn: LibraryFunction): LibraryFunction {
  origins.set(fn, { maker, input });
  return fn;
}
