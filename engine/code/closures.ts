// The variables that a function takes from outside itself, with their present values.
import { getOrAdd } from '../arrays.js';
import type { Author, FunctionInternals } from '../host/code.js';
import { host } from '../host/index.js';
import { namesAssigned } from './assignments.js';
import { readSource, textOf, type Source } from './source.js';

/** A variable from outside a function. */
export interface FreeVariable {
  readonly name: string;
  readonly value: unknown;
  /** The object of which it is the property `key`, if it is one. Any other variable can be read, but not set. */
  readonly holder?: object;
  readonly key?: string;
}

/** What is known of a function for good. */
interface Facts {
  readonly author: Author | 'language';
  /** Undefined if its text cannot be read. */
  readonly source?: Source;
  /** Whether it is bound, or uses a variable that is not global. It must then be inspected each time. */
  readonly hasClosure: boolean;
}

interface Script {
  inspections: number;
  /** The names that it assigns to, once it has been read. */
  assigned?: Set<string>;
}

/** These belong to the machine, although they are listed like a user's globals. */
const HOST_GLOBALS = `global performance crypto fetch navigator structuredClone atob btoa queueMicrotask require
  setTimeout clearTimeout setInterval clearInterval setImmediate clearImmediate`.split(/\s+/);
/** Many functions have the same text, such as the arrow functions of one class's instances. */
const MAX_SOURCES = 2000;

const sources = new Map<string, Source | undefined>();
const known = new WeakMap<object, Facts>();
/** The scripts in which hooks were written. To learn the author of any other takes many milliseconds. */
const hookScripts = new Set<string>();

/** To inspect a closure takes a tenth of a millisecond. After so many in one script, it pays to read that script. */
const INSPECTIONS_BEFORE_READING = 100;
const scripts = new Map<string, Script>();
/** The closures whose variables never get another value. */
const settled = new WeakMap<object, FunctionInternals>();

function closureOf(fn: object, names: readonly string[]): FunctionInternals {
  if (settled.has(fn)) return settled.get(fn)!;
  const { scopes, location, bound } = host.internalsOf(fn)!;
  // Only what this function uses, so that nothing else is kept alive.
  const found = names.flatMap((name) => {
    const scope = scopes.find(({ description, object }) => description !== 'Global' && Object.hasOwn(object, name));
    return scope ? [[name, scope.object[name], scope.description] as const] : [];
  });
  const internals = { scopes: [{ description: 'Closure', object: Object.fromEntries(found) }], bound };
  const script = location && getOrAdd(scripts, location.scriptId, (): Script => ({ inspections: 0 }));
  if (script && ++script.inspections === INSPECTIONS_BEFORE_READING) {
    const text = host.scriptText(location.scriptId);
    script.assigned = text === undefined ? undefined : namesAssigned(text);
  }
  // A constant reads as undefined until its declaration has run, and other scripts can reach a script's own scope.
  const isFinal = ([name, value, scope]: (typeof found)[number]): boolean =>
    value !== undefined && scope !== 'Script' && script?.assigned?.has(name) === false;
  if (found.every(isFinal)) settled.set(fn, internals);
  return internals;
}

function sourceOf(text: string): Source | undefined {
  if (!sources.has(text)) {
    if (sources.size >= MAX_SOURCES) sources.clear();
    const source = host.readsCode ? readSource(text) : undefined;
    sources.set(text, typeof source === 'string' ? undefined : source);
  }
  return sources.get(text);
}

const isUsersGlobal = (name: string): boolean =>
  Object.prototype.propertyIsEnumerable.call(globalThis, name) && !HOST_GLOBALS.includes(name);

function learn(fn: object, isHook: boolean): Facts {
  const text = textOf(fn);
  const internals = host.internalsOf(fn);
  if (internals?.bound) return { author: 'user', hasClosure: true };
  if (/\{\s*\[native code\]\s*\}$/.test(text)) return { author: 'language', hasClosure: false };
  const script = internals?.location?.scriptId;
  if (isHook && script) hookScripts.add(script);
  const author = script === undefined || hookScripts.has(script) ? 'user' : host.authorOf(script);
  if (author !== 'user') return { author, hasClosure: false };
  const source = sourceOf(text);
  const local = internals?.scopes.filter(({ description }) => description !== 'Global') ?? [];
  const hasClosure = [...(source?.free.keys() ?? [])].some((name) =>
    local.some(({ object }) => Object.hasOwn(object, name)),
  );
  return { author, source, hasClosure };
}

/** Who wrote a function and, if it was the user, what its text tells. A hook is always the user's. */
export function factsOf(fn: object, isHook = false): Facts {
  let facts = known.get(fn);
  if (!facts) known.set(fn, (facts = learn(fn, isHook)));
  return facts;
}

/** The outside variables of a user's function, without the language's own. A bound function gives its three parts. */
export function freeVariablesOf(fn: object): FreeVariable[] {
  const { source, hasClosure } = factsOf(fn);
  const internals = hasClosure ? closureOf(fn, [...(source?.free.keys() ?? [])]) : undefined;
  if (internals?.bound) {
    const { target, self, args } = internals.bound;
    return [target, self, ...args].map((value) => ({ name: (fn as { name: string }).name, value }));
  }
  const free = [...(source?.free.keys() ?? [])];
  const throughGlobal = free.includes('globalThis') ? textOf(fn).matchAll(/\bglobalThis\.([\w$]+)/g) : [];
  const properties = [...new Set(Array.from(throughGlobal, ([, key]) => key))].filter(
    (key) => !(key in globalThis) || isUsersGlobal(key),
  );
  const variables = free.flatMap((key): FreeVariable[] => {
    const name = host.nameOf(key);
    const scope = internals?.scopes.find(({ object }) => Object.hasOwn(object, key));
    if (scope) return [{ name, value: scope.object[key] }];
    return isUsersGlobal(key) ? [{ name, value: Reflect.get(globalThis, key), holder: globalThis, key }] : [];
  });
  return [
    ...variables,
    ...properties.map((key) => ({
      name: `globalThis.${key}`,
      value: Reflect.get(globalThis, key),
      holder: globalThis,
      key,
    })),
  ];
}
