import { ThalwegError } from '../../errors.js';
import { describe } from '../../message-text.js';
import type { Context } from '../../model/context.js';
import type { ParamValue } from '../../model/declarations.js';
import { defineFunction } from '../../model/function.js';
import type { Duration } from '../../time/durations.js';
import { readAs } from '../../value-text.js';
import { copyValue, hasType, type Value } from '../../values.js';
import type { LibraryFunction } from '../function.js';
import { withRecipe } from '../with-recipe.js';
import {
  GENERATOR_METADATA,
  declareVariable,
  valueOfSize,
  generatorId,
  readTarget,
  typeOfSize,
  type GeneratorTarget,
  type Size,
} from './target.js';

/** The variable that `fixedGenerator` makes, and how often. */
export interface FixedGeneratorOptions extends GeneratorTarget {
  /** How often it runs, such as `'1h'`; every step by default. */
  period?: Duration;
  /** Fills a vector of this length, or a matrix of `[columns, rows]`, with the number. */
  size?: number | readonly [cols: number, rows: number];
}

export interface FixedInput extends FixedGeneratorOptions {
  type: 'double' | 'integer' | 'boolean' | 'string';
  /** Absent for a generator of a dataset, which gets it as a parameter. */
  fixedvalue?: ParamValue;
}

/**
 * Gives a variable one value on every unit: `fixedGenerator(2, { unitClass: 'SU', name: 'rain', measure: 'mm' })`.
 * The value is the parameter `fixedvalue`.
 */
export function fixedGenerator(
  value: number | boolean | string | readonly number[] | readonly (readonly number[])[],
  options: FixedGeneratorOptions,
): LibraryFunction {
  const target = readTarget(options, ['period', 'size'], 'fixedGenerator');
  const copy = copyValue(value) ?? null;
  if (typeof copy === 'number') {
    return makeFixed({ ...target, type: 'double', fixedvalue: Array.isArray(target.size) ? String(copy) : copy });
  }
  if ((typeof copy === 'string' || typeof copy === 'boolean') && target.size === undefined) {
    return makeFixed({ ...target, type: typeof copy as 'string' | 'boolean', fixedvalue: copy });
  }
  if (hasType(copy, 'vector') || hasType(copy, 'matrix')) {
    const size = sizeOf(copy as Value[]);
    const fixedvalue = typeof size === 'number' ? (copy as number[]) : JSON.stringify(copy);
    return makeFixed({ size, ...target, type: 'double', fixedvalue });
  }
  throw new ThalwegError(
    'bad-value',
    `fixedGenerator was given ${describe(value)}. Give a number, a list of numbers or rows of them; ` +
      'or, without a size, text, true or false.',
  );
}

export function makeFixed(input: FixedInput): LibraryFunction {
  const { unitClass, period, size, type, fixedvalue } = input;
  // A parameter cannot hold a matrix, so a matrix is passed as text, as in a dataset.
  const paramType = size === undefined ? type : typeof size === 'number' ? 'double[]' : 'string';
  const fn = defineFunction({
    ...GENERATOR_METADATA,
    id: generatorId(input),
    description: `Gives ${input.name} a fixed value.`,
    method: 'fixed',
    unitClass,
    period,
    params: { fixedvalue: { type: paramType, default: fixedvalue, measure: input.measure, description: 'The value' } },
    produces: { variable: declareVariable(input, type, { startsAtZero: true }) },
    checkConsistency(context) {
      fixedValueOf(context, size);
    },
    runStep(context, { variable }) {
      const value = fixedValueOf(context, size);
      for (const u of context.units) variable.set(u, value);
    },
  });
  return withRecipe('fixed', input, fn);
}

function fixedValueOf({ params, fail }: Context<{ fixedvalue: ParamValue }>, size: Size | undefined): Value {
  const given = params.fixedvalue as Value;
  if (size === undefined) return given;
  const elements = readAs(given, typeOfSize(size)) as Value[] | undefined;
  if (elements?.flat().length === 1) return valueOfSize(size, () => elements.flat()[0]);
  if (elements && String(sizeOf(elements)) === String(size)) return elements;
  const expected =
    typeof size === 'number' ? `a list of ${size}` : `${size[1]} rows of ${size[0]}, as in [[1,2],[3,4]]`;
  return fail(`The parameter fixedvalue is ${describe(given)}. Give one number, or ${expected}.`);
}

function sizeOf(elements: Value[]): Size {
  return Array.isArray(elements[0]) ? [elements[0].length, elements.length] : elements.length;
}
