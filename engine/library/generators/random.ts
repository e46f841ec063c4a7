import { ThalwegError } from '../../errors.js';
import { describe } from '../../message-text.js';
import { defineFunction } from '../../model/function.js';
import type { Duration } from '../../time/durations.js';
import type { LibraryFunction } from '../function.js';
import { withRecipe } from '../with-recipe.js';
import {
  GENERATOR_METADATA,
  declareVariable,
  valueOfSize,
  generatorId,
  readTarget,
  type GeneratorTarget,
} from './target.js';
import { nextRandom, createTwister, type MersenneTwister } from './mersenne-twister.js';

/** The variable that `randomGenerator` makes, and how it is drawn. */
export interface RandomGeneratorOptions extends GeneratorTarget {
  /** The least value. */
  min?: number;
  /** The upper bound. It can be drawn only if `type` is `'integer'`. */
  max?: number;
  /** What is drawn; `'double'` by default. `'boolean'` takes no bounds. */
  type?: 'double' | 'integer' | 'boolean';
  /** Gives the draws that OpenFLUID 2.2 makes from this seed. Without it they follow the simulation's `randomSeed`. */
  seed?: number;
  /** How often it runs, such as `'1h'`; every step by default. */
  period?: Duration;
  /** Makes a vector of this length, or a matrix of `[columns, rows]`. */
  size?: number | readonly [cols: number, rows: number];
  /** False to draw each element of a vector or matrix separately. By default they all get the same number. */
  identicalcells?: boolean;
}

/** Draws a variable uniformly on every unit: `randomGenerator({ unitClass: 'SU', name: 'rain', min: 0, max: 5 })`. */
export function randomGenerator(options: RandomGeneratorOptions): LibraryFunction {
  const otherOptions = ['min', 'max', 'type', 'seed', 'period', 'size', 'identicalcells'];
  return makeRandom(readTarget(options, otherOptions, 'randomGenerator'));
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
    ...GENERATOR_METADATA,
    id: generatorId(input),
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
      identicalcells: {
        type: 'boolean',
        default: input.identicalcells ?? true,
        description: 'One draw for all elements',
      },
    },
    state: () => ({ stream: undefined as MersenneTwister | undefined }),
    produces: { variable: declareVariable(input, type, { startsAtZero: true }) },
    initParams({ params: { min, max }, fail }) {
      if (min > max) fail(`The parameter min (${min}) is above max (${max}). Swap them.`);
    },
    runStep({ units, params: { min, max, seed, identicalcells }, state, random }, { variable }) {
      if (seed >= 0 && state.stream?.seed !== seed) state.stream = createTwister(seed);
      const draw = (): number | boolean => {
        const uniform = seed < 0 ? random() : nextRandom(state.stream!);
        if (type === 'boolean') return uniform < 0.5;
        return type === 'integer' ? min + Math.floor(uniform * (max - min + 1)) : min + uniform * (max - min);
      };
      for (const u of units) {
        const shared = identicalcells ? draw() : undefined;
        variable.set(
          u,
          valueOfSize(size, () => shared ?? draw()),
        );
      }
    },
  });
  return withRecipe('random', input, fn);
}
