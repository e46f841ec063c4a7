import type { None, PluggableFunction } from '../model/function.js';

/** A function of the library, ready for `sim.register`. Its `id` names it in `sim.setParams`. */
export type LibraryFunction = PluggableFunction<None, unknown, None, None, None, None, None>;
