import { ThalwegError } from '../../errors.js';
import { describe } from '../../message-text.js';
import { defineFunction } from '../../model/function.js';
import type { Duration } from '../../time/durations.js';
import type { LibraryFunction } from '../function.js';
import { madeBy } from '../with-recipe.js';
import { ABOUT, declare, filled, idOf, readTarget, type GeneratorTarget } from './target.js';
import { drawFrom, twister, type Twister } from './mersenne-twister.js';

/** The variable that `randomGenerator` makes, and how it is drawn. */
export interface RandomGeneratorOptions extends GeneratorTarget {
  /** The least value. */
  min?: number;
  /** The upper bound, which only a whole number can reach. */
  max?: number;
  /** What is drawn; `'double'` by default. `'boolean'` takes no bounds. */
  type?: 'double' | 'integer' | 'boolean';
  /** Gives the draws that OpenFLUID 2.2 makes from this seed. Without it they follow the simulation's `randomSeed`. */
  seed?: number;
  /** How often it runs, such as `'1h'`; every step by default. */
  period?: Duration;
  /** Makes a vector of this length, or a matrix of `[columns, rows]`. */
  size?: number | readonly [cols: number, rows: number];
  /** False to draw each cell of a vector or matrix, in place of one number for all. */
  identicalcells?: boolean;
}

/** Draws a variable uniformly on every unit: `randomGenerator({ unitClass: 'SU', name: 'rain', min: 0, max: 5 })`. */
export function randomGenerator(options: RandomGeneratorOptions): LibraryFunction {
  const others = ['min', 'max', 'type', 'seed', 'period', 'size', 'identicalcells'];
  return makeRandom(readTarget(options, others, 'randomGenerator'));
}

export function makeRandom(input: RandomGeneratorOptions): LibraryFunction {
  const { unitClass, measure, period, size, type = 'double' } = input;
  if (!(size === undefined ? ['double', 'integer', 'boolean'] : ['double']).includes(type)) {
    throw new ThalwegError(
      'bad-option',
      `A random generator cannot have the type ${describe(type)}. Give 'double' or, without a size, 'integer' or 'boolean'.`,
    );
  }
  const bound = { type: type === 'integer' ? type : 'double', measure, optional: type === 'boolean' } as const;
  const fn = defineFunction({
    ...ABOUT,
    id: idOf(input),
    description: `Draws ${input.name} at random.`,
    method: 'random',
    references: [
      'Nishimura T. (2000). Tables of 64-bit Mersenne twisters. ACM Transactions on Modeling and Computer Simulation 10, 348–357.',
    ],
    unitClass,
    period,
    params: {
      min: { ...bound, default: input.min, description: 'The least value' },
      max: { ...bound, default: input.max, description: 'The upper bound' },
      seed: { type: 'integer', default: input.seed ?? -1, description: 'If negative, randomSeed fixes the draws' },
      identicalcells: { type: 'boolean', default: input.identicalcells ?? true, description: 'One draw for all cells' },
    },
    state: () => ({ stream: undefined as Twister | undefined }),
    produces: { variable: declare(input, type, { startsAtZero: true }) },
    initParams({ params: { min, max }, fail }) {
      if (min > max) fail(`The parameter min (${min}) is above max (${max}). Swap them.`);
    },
    runStep({ units, params: { min, max, seed, identicalcells }, state, random }, { variable }) {
      if (seed >= 0 && state.stream?.seed !== seed) state.stream = twister(seed);
      const draw = (): number | boolean => {
        const u = seed < 0 ? random() : drawFrom(state.stream!);
        if (type === 'boolean') return u < 0.5;
        return type === 'integer' ? min + Math.floor(u * (max - min + 1)) : min + u * (max - min);
      };
      for (const u of units) {
        const shared = identicalcells ? draw() : undefined;
        variable.set(
          u,
          filled(size, () => shared ?? draw()),
        );
      }
    },
  });
  return madeBy('random', input, fn);
}
