import { checkFlags, checkOptions } from '../arguments.js';
import { ThalwegError } from '../errors.js';
import { describe, suggest } from '../message-text.js';
import { readAs, splitList } from '../value-text.js';
import { copyValue, findNonFinite, TYPE_WORDS } from '../values.js';
import type { ParamDeclaration, ParamTypes, ParamValue } from './declarations.js';

/** A declared parameter, with its type filled in. */
export interface Param extends ParamDeclaration {
  readonly type: keyof ParamTypes;
}

/** Parameter values by name, such as `{ k: 0.3 }`. */
export type ParamValues = Readonly<Record<string, ParamValue>>;

const FIELDS = ['default', 'type', 'optional', 'measure', 'description', 'min', 'above', 'max'];
const PARAM_TYPE_WORDS: Record<keyof ParamTypes, string> = {
  double: TYPE_WORDS.double,
  integer: TYPE_WORDS.integer,
  boolean: TYPE_WORDS.boolean,
  string: TYPE_WORDS.string,
  'double[]': TYPE_WORDS.vector,
  'integer[]': 'a list of whole numbers',
  'string[]': 'a list of words',
};

/** Checks the parameters of a signature, and converts their defaults. */
export function readParams(id: string, declared: object): Map<string, Param> {
  return new Map(Object.entries(declared).map(([name, given]) => [name, readParam(id, name, given)]));
}

function readParam(id: string, name: string, given: unknown): Param {
  const place = `The parameter ${name} of ${id}`;
  const isLongForm = typeof given === 'object' && given !== null && !Array.isArray(given) && !ArrayBuffer.isView(given);
  const longForm = (isLongForm ? given : { default: given }) as ParamDeclaration;
  checkOptions(longForm, FIELDS, place);
  checkFlags(longForm, ['optional'], place);
  const type = longForm.type ?? typeOfDefault(longForm.default);
  if (!Object.keys(PARAM_TYPE_WORDS).includes(type)) {
    const hint = suggest(type, Object.keys(PARAM_TYPE_WORDS));
    throw new ThalwegError('bad-signature', `${place} has the unknown type ${describe(type)}. ${hint}`);
  }
  for (const bound of ['min', 'above', 'max'] as const) {
    const { [bound]: value = 0 } = longForm;
    if (typeof value === 'number' && !Number.isNaN(value)) continue;
    throw new ThalwegError('bad-signature', `${place} has ${bound}: ${describe(value)}. Give a number.`);
  }
  const param = { ...longForm, type };
  return longForm.default === undefined
    ? param
    : { ...param, default: convertParam(id, name, param, longForm.default) };
}

/** A given value as the declared type; an error if it does not read as that, or is out of bounds. */
export function convertParam(id: string, name: string, param: Param, given: unknown): ParamValue {
  const refuse = (wanted: string): never => {
    throw new ThalwegError(
      'bad-parameter',
      `The parameter ${name} of ${id} is ${describe(given)}. It must be ${wanted}.`,
    );
  };
  const hint = typeof given === 'string' && /^-?\d+,\d+$/.test(given) ? ', with a decimal point' : '';
  const value = convert(given, param.type) ?? refuse(PARAM_TYPE_WORDS[param.type] + hint);
  const { min = -Infinity, above = -Infinity, max = Infinity } = param;
  for (const number of [value].flat()) {
    if (typeof number !== 'number') break;
    if (number < min) refuse(`at least ${min}`);
    if (number <= above) refuse(`above ${above}`);
    if (number > max) refuse(`at most ${max}`);
  }
  return value;
}

/** The values that a function receives: its own, else the global ones, else its defaults. Undeclared ones are not converted. */
export function resolveParams(
  id: string,
  declared: ReadonlyMap<string, Param>,
  own: ParamValues,
  globals: ParamValues,
): ParamValues {
  const values = new Map<string, ParamValue | undefined>(Object.entries({ ...globals, ...own }));
  for (const [name, param] of declared) {
    const given = values.get(name) ?? param.default;
    if (given === undefined ? !param.optional : given === '' && param.default === undefined && !param.optional) {
      throw new ThalwegError(
        'missing-parameter',
        `${id} needs the parameter ${name}, which has no default. Give it with sim.setParams('${id}', { ${name}: … }).`,
      );
    }
    values.set(name, given === undefined ? undefined : convertParam(id, name, param, given));
  }
  return Object.freeze(Object.fromEntries(values)) as ParamValues;
}

/** A copy of a value that no function has declared yet. */
export function copyParam(name: string, given: unknown): ParamValue {
  const type = typeOfDefault(given as ParamValue);
  const value = convert(given, type);
  if (value !== undefined) return value;
  throw new ThalwegError(
    'bad-parameter',
    `The parameter ${name} is ${describe(given)}. Give a number, text, true, false or a list.`,
  );
}

function typeOfDefault(value: ParamValue | undefined): keyof ParamTypes {
  if (typeof value === 'object' && value !== null) return typeof value[0] === 'string' ? 'string[]' : 'double[]';
  return typeof value === 'string' ? 'string' : typeof value === 'boolean' ? 'boolean' : 'double';
}

function convert(given: unknown, type: keyof ParamTypes): ParamValue | undefined {
  const value = copyValue(given);
  if (value === undefined || findNonFinite(value) !== undefined) return undefined;
  if (type === 'string[]') {
    const words = typeof value === 'string' ? splitList(value) : value;
    return Array.isArray(words) && words.every((word) => typeof word === 'string')
      ? Object.freeze(words as string[])
      : undefined;
  }
  if (type !== 'double[]' && type !== 'integer[]') return readAs(value, type) as ParamValue | undefined;
  const numbers = readAs(value, 'vector') as number[] | undefined;
  return numbers && (type === 'double[]' || numbers.every(Number.isInteger)) ? Object.freeze(numbers) : undefined;
}
