import { checkFlags, checkOptions, nonEmptyText } from '../arguments.js';
import { ThalwegError } from '../errors.js';
import { describe, suggest } from '../message-text.js';
import { toDuration } from '../time/durations.js';
import { copyValue, hasType, TYPE_WORDS, type ValueType } from '../values.js';
import { keyOf } from '../variables/store.js';
import type { DeclarationInfo, VariableDeclaration } from './declarations.js';
import type { PluggableFunction } from './function.js';
import { readParams, type Param } from './params.js';

/** The name of a hook. */
export type Stage = 'initParams' | 'prepareData' | 'checkConsistency' | 'initializeRun' | 'runStep' | 'finalizeRun';

/** The hooks, in the order in which they run. */
export const STAGES = [
  'initParams',
  'prepareData',
  'checkConsistency',
  'initializeRun',
  'runStep',
  'finalizeRun',
] as const satisfies Stage[];

/** An attribute or a variable of a signature. */
export type Declared = DeclarationInfo;

/** The part of a signature in which something is declared. */
export type Role = Declared['role'];

const ROLES: readonly Role[] = ['attributes', 'requires', 'uses', 'updates', 'produces'];

/** What was read from a function when it was registered; later changes to the object have no effect. */
export interface Signature {
  readonly fn: PluggableFunction;
  readonly id: string;
  readonly unitClass: string | undefined;
  readonly period: number | undefined;
  readonly params: ReadonlyMap<string, Param>;
  readonly declared: readonly Declared[];
  readonly requiresFiles: readonly string[];
  readonly hooks: Pick<PluggableFunction, Stage | 'state'>;
}

const COMMON_FIELDS = ['name', 'unitClass', 'measure', 'type', 'description'];
const FIELDS: Record<Role, string[]> = {
  attributes: [...COMMON_FIELDS, 'optional'],
  requires: [...COMMON_FIELDS, 'initial', 'previous'],
  uses: [...COMMON_FIELDS, 'initial', 'previous'],
  updates: [...COMMON_FIELDS, 'initial', 'sparse', 'allowNonFinite'],
  produces: [...COMMON_FIELDS, 'initial', 'sparse', 'allowNonFinite'],
};

export const writes = ({ role }: Declared): boolean => role === 'produces' || role === 'updates';

/** A key that is the same for all the declarations of one variable. */
export const variableKey = ({ unitClass, name, type }: Declared): string =>
  JSON.stringify([unitClass, keyOf(name, type)]);

/** Reads a function's declarations, with the checks that need neither the landscape nor the other functions. */
export function readSignature(fn: PluggableFunction): Signature {
  if (typeof fn !== 'object' || fn === null) {
    const hint =
      typeof fn === 'function' ? 'If that is a class, pass an instance.' : `Write { id: '…', runStep() { … } }.`;
    throw new ThalwegError(
      'bad-signature',
      `register needs an object with an id and a runStep, not ${describe(fn)}. ${hint}`,
    );
  }
  const id = nonEmptyText(fn.id, `A function's id`);
  const hooks = readHooks(id, fn);
  const unitClass = fn.unitClass === undefined ? undefined : nonEmptyText(fn.unitClass, `The unitClass of ${id}`);
  const partOf = (part: Role | 'params', wanted: string): object => {
    const given = fn[part] ?? {};
    if (typeof given === 'object' && !Array.isArray(given)) return given;
    throw new ThalwegError('bad-signature', `The ${part} of ${id} must give each name its ${wanted}.`);
  };
  const declared = ROLES.flatMap((role) =>
    Object.entries(partOf(role, `measure, as in { q: 'm3/s' }`)).map(([key, given]) =>
      readDeclaration(id, unitClass, role, key, given),
    ),
  );
  refuseDuplicates(id, declared);
  const files = fn.requiresFiles ?? [];
  if (!Array.isArray(files)) {
    throw new ThalwegError('bad-signature', `The requiresFiles of ${id} must be a list, as in ['rain.csv'].`);
  }
  return {
    fn,
    id,
    unitClass,
    period: fn.period === undefined ? undefined : toDuration(fn.period, `The period of ${id}`),
    params: readParams(id, partOf('params', 'default value, as in { k: 0.2 }')),
    declared,
    requiresFiles: files.map((file) => nonEmptyText(file, `Each of the requiresFiles of ${id}`)),
    hooks,
  };
}

function readHooks(id: string, fn: PluggableFunction): Signature['hooks'] {
  const hooks = [...STAGES, 'state' as const].map((name) => {
    const hook = fn[name];
    // A class may have any methods, so the compiler would not report that this one is never called.
    const british = name.replace('ize', 'ise');
    if (hook === undefined && british !== name && british in fn) {
      throw new ThalwegError('bad-signature', `The ${british} of ${id} would never run. Spell it ${name}.`);
    }
    if (typeof hook === 'function' || (hook === undefined && name !== 'runStep')) return [name, hook];
    const example = name === 'state' ? 'state: () => ({ total: 0 })' : `${name}(context, handles) { … }`;
    throw new ThalwegError('bad-signature', `The ${name} of ${id} must be a function, as in ${example}.`);
  });
  return Object.fromEntries(hooks) as Signature['hooks'];
}

function readDeclaration(id: string, ownClass: string | undefined, role: Role, key: string, given: unknown): Declared {
  const place = `${role}.${key} of ${id}`;
  const refuse = (text: string): never => {
    throw new ThalwegError('bad-signature', `${place} ${text}`);
  };
  const longForm = (typeof given === 'string' ? { measure: given } : given) as VariableDeclaration;
  if (typeof longForm !== 'object' || longForm === null)
    refuse(`must be a measure such as 'm3/s', or '' for none, not ${describe(given)}.`);
  checkOptions(longForm, FIELDS[role], place);
  checkFlags(longForm, ['optional', 'previous', 'sparse', 'allowNonFinite'], place);
  const { name = key, unitClass = ownClass, measure = '', description = '', type, initial } = longForm;
  nonEmptyText(name, `The name of ${place}`);
  if (name.endsWith('[]')) refuse(`has [] in its name. Declare a vector as { type: 'vector' }.`);
  if (unitClass === undefined) refuse(`belongs to no class. Give ${id} a unitClass.`);
  nonEmptyText(unitClass, `The unitClass of ${place}`);
  if (typeof measure !== 'string') refuse(`has the measure ${describe(measure)}. A measure is text, such as 'm3/s'.`);
  if (typeof description !== 'string') refuse(`has the description ${describe(description)}. Give text.`);
  if (type !== undefined && !Object.keys(TYPE_WORDS).includes(type)) {
    refuse(`has the unknown type ${describe(type)}. ${suggest(type, Object.keys(TYPE_WORDS))}`);
  }
  const declared = { ...longForm, key, role, name, unitClass: unitClass!, measure };
  if (initial === undefined || typeof initial === 'function') return declared;
  const copy = copyValue(initial);
  if (copy === undefined || !hasType(copy, typeOf(declared))) {
    refuse(
      `has the initial value ${describe(initial)}, which is not ${TYPE_WORDS[typeOf(declared)]}. Change it, or declare its type.`,
    );
  }
  return { ...declared, initial: copy };
}

/** The type of the values that the handle gives. */
export function typeOf({ type }: Declared): ValueType {
  return type ?? 'double';
}

function refuseDuplicates(id: string, declared: readonly Declared[]): void {
  const byKey = new Map<string, Declared>();
  const written = new Map<string, Declared>();
  for (const one of declared) {
    const writtenTwice = writes(one) ? written.get(variableKey(one)) : undefined;
    const other = writtenTwice ?? byKey.get(one.key);
    if (other) {
      throw new ThalwegError(
        'bad-signature',
        `${id} declares ${writtenTwice ? one.name : one.key} in both ${other.role} and ${one.role}. Keep one: a function can ` +
          `read what it writes. For two things of one name, give one another key: { other: { name: '${one.name}' } }.`,
      );
    }
    byKey.set(one.key, one);
    if (writes(one)) written.set(variableKey(one), one);
  }
}
