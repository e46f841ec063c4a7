import type { PluggableFunction } from '../model/function.js';

/** A function of the library, ready for `sim.register`. Its `id` names it in `sim.setParams`. */
export type LibraryFunction = PluggableFunction;
