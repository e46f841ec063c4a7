import { checkOptions, nonEmptyText } from '../../arguments.js';
import { ThalwegError } from '../../errors.js';
import { describe } from '../../message-text.js';
import type { Value, ValueType } from '../../values.js';

/** The variable that a generator makes. */
export interface GeneratorTarget {
  /** The class whose units get it, such as `'SU'`. */
  unitClass: string;
  /** Its name, such as `'rain'`. */
  name: string;
  /** Its physical measure, such as `'mm'`. */
  measure?: string;
  /** The generator's name in the model; `generator.<unitClass>.<name>` by default. */
  id?: string;
}

/** A vector's length, or a matrix's columns and rows. */
export type Size = number | readonly [cols: number, rows: number];

const MAX_ELEMENTS = 1_000_000;

export const GENERATOR_METADATA = { domain: 'generators', status: 'stable' };

/** Checks a generator's options, and copies them. */
export function readTarget<T extends GeneratorTarget & { size?: Size }>(
  options: T,
  otherOptions: string[],
  call: string,
): T {
  checkOptions(options, ['unitClass', 'name', 'measure', 'id', ...otherOptions], call);
  nonEmptyText(options.unitClass, `The unitClass of ${call}`);
  nonEmptyText(options.name, `The name of the variable that ${call} makes`);
  const { size = 1 } = options;
  const dimensions = Array.isArray(size) && size.length === 2 ? size : [size];
  if (!dimensions.every((side) => Number.isSafeInteger(side) && side > 0)) {
    throw new ThalwegError(
      'bad-option',
      `The size of ${call} is ${describe(size)}. Give a vector's length, or a matrix's [columns, rows].`,
    );
  }
  return structuredClone(options);
}

export const generatorId = ({ id, unitClass, name }: GeneratorTarget): string => id ?? `generator.${unitClass}.${name}`;

export const typeOfSize = (size: Size | undefined, scalar: ValueType = 'double'): ValueType =>
  size === undefined ? scalar : typeof size === 'number' ? 'vector' : 'matrix';

/** A scalar, vector or matrix whose elements come from `element`. A matrix is filled column by column. */
export function valueOfSize(size: Size | undefined, element: () => Value): Value {
  if (size === undefined) return element();
  if (typeof size === 'number') return Array.from({ length: size }, element);
  const [cols, rows] = size;
  const columns = Array.from({ length: cols }, () => Array.from({ length: rows }, element));
  return Array.from({ length: rows }, (_, row) => columns.map((column) => column[row]));
}

/** The declaration of a generator's variable. Its handle is typed for any value, since the type is the user's choice. */
export function declareVariable(
  { name, measure = '', size }: Omit<GeneratorTarget, 'id'> & { size?: Size },
  scalar: ValueType,
  options: { startsAtZero?: boolean; sparse?: boolean },
): { name: string; measure: string; type: 'any'; initial?: Value; sparse?: boolean } {
  if ([size ?? 1].flat().reduce((product, side) => product * side) > MAX_ELEMENTS) {
    throw new ThalwegError('too-large', `${name} has the size ${describe(size)}. Give it a million cells at most.`);
  }
  const zero = valueOfSize(size, () => (scalar === 'string' ? '' : scalar === 'boolean' ? false : 0));
  const type = typeOfSize(size, scalar) as 'any';
  return { name, measure, type, sparse: options.sparse, initial: options.startsAtZero ? zero : undefined };
}
