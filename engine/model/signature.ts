import { checkOptions, describe, someText, suggest, ThalwegError } from '../errors.js';
import { toDuration } from '../time/durations.js';
import { copyValue, hasType, TYPE_WORDS, type ValueType } from '../values.js';
import { keyOf } from '../variables/store.js';
import type { AttributeDeclaration, VariableDeclaration } from './declarations.js';
import type { PluggableFunction } from './function.js';
import { readParams, type Param } from './params.js';

/** The hooks, in the order in which they run. */
export const STAGES = [
  'initParams',
  'prepareData',
  'checkConsistency',
  'initializeRun',
  'runStep',
  'finalizeRun',
] as const;

/** The name of a hook. */
export type Stage = (typeof STAGES)[number];

const ROLES = ['attributes', 'requires', 'uses', 'updates', 'produces'] as const;

/** The part of a signature in which something is declared. */
export type Role = (typeof ROLES)[number];

/** An attribute or a variable of a signature, with its defaults filled in. */
export interface Declared extends VariableDeclaration, AttributeDeclaration {
  /** The name of its handle. */
  readonly key: string;
  /** The part of the signature that holds it. */
  readonly role: Role;
  /** The name under which it is shared. */
  readonly name: string;
  /** The class whose units have it. */
  readonly unitClass: string;
  /** Its physical measure; empty if none was declared. */
  readonly measure: string;
}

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

/** Checks what can be checked of a function on its own. */
export function readSignature(fn: PluggableFunction): Signature {
  if (typeof fn !== 'object' || fn === null) {
    const hint =
      typeof fn === 'function' ? 'If that is a class, pass an instance.' : `Write { id: '…', runStep() { … } }.`;
    throw new ThalwegError(
      'bad-signature',
      `register needs an object with an id and a runStep, not ${describe(fn)}. ${hint}`,
    );
  }
  const id = someText(fn.id, `A function's id`);
  const hooks = Object.fromEntries([...STAGES, 'state' as const].map((name) => [name, fn[name]]));
  for (const [name, hook] of Object.entries(hooks)) {
    if (typeof hook === 'function' || (hook === undefined && name !== 'runStep')) continue;
    const example = name === 'state' ? 'state: () => ({ total: 0 })' : `${name}(context, handles) { … }`;
    throw new ThalwegError('bad-signature', `The ${name} of ${id} must be a function, as in ${example}.`);
  }
  const unitClass = fn.unitClass === undefined ? undefined : someText(fn.unitClass, `The unitClass of ${id}`);
  const declared = ROLES.flatMap((role) => {
    const part = fn[role] ?? {};
    if (typeof part !== 'object' || Array.isArray(part)) {
      throw new ThalwegError(
        'bad-signature',
        `The ${role} of ${id} must give each name its measure, as in { q: 'm3/s' }.`,
      );
    }
    return Object.entries(part).map(([key, given]) => readDeclaration(id, unitClass, role, key, given));
  });
  refuseRepeats(id, declared);
  return {
    fn,
    id,
    unitClass,
    period: fn.period === undefined ? undefined : toDuration(fn.period, `The period of ${id}`),
    params: readParams(id, fn.params ?? {}),
    declared,
    requiresFiles: [...(fn.requiresFiles ?? [])],
    hooks: hooks as Signature['hooks'],
  };
}

function readDeclaration(id: string, ownClass: string | undefined, role: Role, key: string, given: unknown): Declared {
  const place = `${role}.${key} of ${id}`;
  const refuse = (text: string): never => {
    throw new ThalwegError('bad-signature', `${place} ${text}`);
  };
  const long = (typeof given === 'string' ? { measure: given } : given) as VariableDeclaration;
  if (typeof long !== 'object' || long === null)
    refuse(`must be a measure such as 'm3/s', or '' for none, not ${describe(given)}.`);
  checkOptions(long, FIELDS[role], place);
  const { name = key, unitClass = ownClass, measure = '', type, initial } = long;
  someText(name, `The name of ${place}`);
  if (name.endsWith('[]')) refuse(`has [] in its name. Declare a vector as { type: 'vector' }.`);
  if (unitClass === undefined) refuse(`belongs to no class. Give ${id} a unitClass.`);
  if (typeof measure !== 'string') refuse(`has the measure ${describe(measure)}. A measure is text, such as 'm3/s'.`);
  if (type !== undefined && !Object.hasOwn(TYPE_WORDS, type)) {
    refuse(`has the unknown type ${describe(type)}. ${suggest(type, Object.keys(TYPE_WORDS))}`);
  }
  const declared = { ...long, key, role, name, unitClass: unitClass!, measure };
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

function refuseRepeats(id: string, declared: readonly Declared[]): void {
  const variable = (each: Declared): string => JSON.stringify([each.unitClass, keyOf(each.name, each.type)]);
  declared.forEach((one, i) => {
    for (const other of declared.slice(0, i)) {
      const twice = writes(one) && writes(other) && variable(one) === variable(other);
      if (one.key !== other.key && !twice) continue;
      throw new ThalwegError(
        'bad-signature',
        `${id} declares ${twice ? one.name : one.key} in both ${other.role} and ${one.role}. Keep one: a function can ` +
          `read what it writes. For two things of one name, give one another key: { other: { name: '${one.name}' } }.`,
      );
    }
  });
}
