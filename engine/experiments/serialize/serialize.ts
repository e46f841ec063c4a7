import { ThalwegError } from '../../errors.js';
import { Unit } from '../../landscape/unit.js';
import { recipeOf } from '../../library/recipes.js';
import type { PluggableFunction } from '../../model/function.js';
import { Handle } from '../../model/handle.js';
import { Simulation } from '../../run/simulation.js';
import { experimentHost } from '../host.js';
import { assignSharedSlots, type VariableUse } from './shared-variables.js';
import { bodyOf, describeUnreadable, DEFAULT_PROTOTYPES } from './data.js';
import type { FunctionInternals } from '../../host/code.js';
import { host } from '../../host/index.js';
import type { Node, Serialized, Encoded, Property, CapturedVariable } from './nodes.js';
import { builtInReference, isObject } from './references.js';
import { isClass, readSource, textOf, type Source } from '../../code/source.js';

/** A value to send, under the name by which the user knows it. */
export interface Root {
  readonly label: string;
  readonly value: unknown;
  /** True if it reads a member's results. It may then not use a fork, which a worker would mistake for the member. */
  readonly readsResults?: boolean;
}

/** A value that was reached, with the entry that refers to it, so that an error can show the path. */
interface Entry {
  readonly value: unknown;
  readonly label: string | number;
  readonly from?: Entry;
  readonly node: number;
}

const CURE_TAKE_DATA = 'Take the numbers that you need out of it first, and use those.';
const CURE_REWRITE = 'Write it as a plain function or method, with what it needs in constants.';

/**
 * Serializes values with everything that they refer to, so that another thread or machine can rebuild them. The user's
 * own values are all read before the first `await`, so later changes to them have no effect.
 */
export async function serialize(sim: Simulation, roots: readonly Root[]): Promise<Serialized> {
  return new Serializer(sim).serialize(roots);
}

class Serializer {
  private readonly urls = host.scriptUrls();
  private readonly entries: Entry[] = [];
  private readonly seen = new Map<unknown, Entry>();
  private readonly nodes: Node[] = [];
  private readonly uses: (VariableUse & { entry: Entry })[] = [];
  private readonly sources = new Map<string, Source | string>();
  /** Methods and accessors. A worker gets these by evaluating their class, so they are not sent one by one. */
  private readonly methods = new Map<unknown, { holder: object; key: PropertyKey; field: 'value' | 'get' | 'set' }>();
  private readonly indexedPrototypes = new Set<object>();
  private readonly checkedPrototypes = new Set<object>();
  /** Functions of packages. Finding their exports needs an `await`, so they are handled last. */
  private readonly installedFunctions: [Entry, FunctionInternals][] = [];
  private visited = 0;
  private readingResults = false;

  constructor(private readonly sim: Simulation) {}

  async serialize(roots: readonly Root[]): Promise<Serialized> {
    const encodedRoots = roots.map(({ label, value, readsResults = false }) => {
      this.readingResults = readsResults;
      const encoded = this.encode(value, label);
      this.visitPending();
      return encoded;
    });
    for (const [entry, internals] of this.installedFunctions) {
      const to = await host.findExport(entry.value, this.urlOf(internals.location!.scriptId));
      this.nodes[entry.node] = to ? { kind: 'reference', to } : this.functionNode(entry, internals);
      this.visitPending();
    }
    const ambiguous = assignSharedSlots(this.uses);
    if (ambiguous) {
      const what = `a function that assigns to ${ambiguous.variable.name}, a variable that others may share`;
      this.refuse(ambiguous.entry, what, 'Keep what changes in state, or in a field of an object.');
    }
    return { roots: encodedRoots, nodes: this.nodes };
  }

  private urlOf(scriptId: string): string {
    return this.urls.get(scriptId) ?? '';
  }

  private visitPending(): void {
    while (this.visited < this.entries.length) {
      const entry = this.entries[this.visited++];
      const node = this.nodeOf(entry);
      if (node) this.nodes[entry.node] = node;
    }
  }

  private encode(given: unknown, label: string | number, from?: Entry): Encoded {
    if (!isObject(given) && typeof given !== 'symbol') return given as Encoded;
    const value = experimentHost.substitute(given);
    let entry = this.seen.get(value);
    if (!entry) {
      entry = { value, label, from, node: this.entries.length };
      this.entries.push(entry);
      this.seen.set(value, entry);
      if (isObject(value) && !host.isProxy(value)) this.indexMethods(Object.getPrototypeOf(value));
    }
    return { node: entry.node };
  }

  private indexMethods(prototype: object | null): void {
    if (!prototype || this.indexedPrototypes.has(prototype)) return;
    this.indexedPrototypes.add(prototype);
    this.indexMethods(Object.getPrototypeOf(prototype));
    const owner = constructorOf(prototype);
    if (!owner || !isClass(owner)) return;
    const classText = textOf(owner);
    for (const holder of [prototype, owner]) {
      for (const key of Reflect.ownKeys(holder)) {
        const descriptor = Object.getOwnPropertyDescriptor(holder, key)!;
        for (const field of descriptor.enumerable ? [] : (['value', 'get', 'set'] as const)) {
          const fn: unknown = descriptor[field];
          if (typeof fn === 'function' && fn !== owner && classText.includes(textOf(fn)))
            this.methods.set(fn, { holder, key, field });
        }
      }
    }
  }

  private nodeOf(entry: Entry): Node | undefined {
    const item = entry.value as object | symbol;
    const encode = (value: unknown, label: string | number = ''): Encoded => this.encode(value, label, entry);
    const unreadable = isObject(item) && describeUnreadable(item);
    if (unreadable)
      this.refuse(entry, unreadable, item === globalThis ? 'Use the variable by its own name.' : CURE_TAKE_DATA);
    const builtIn = builtInReference(item);
    if (builtIn) return { kind: 'reference', to: builtIn };
    if (typeof item === 'symbol')
      return { kind: 'symbol', description: item.description, registered: Symbol.keyFor(item) !== undefined };
    if (item instanceof Unit || item instanceof Simulation) return this.simulationNode(entry, item);
    if (item instanceof Handle) this.refuse(entry, 'a handle', 'Take handles from the second argument of each hook.');
    if (typeof item === 'function') {
      const method = this.methods.get(item);
      if (method)
        return { kind: 'classMember', of: encode(method.holder), key: encode(method.key), field: method.field };
      const internals = host.internalsOf(item);
      if (!internals) this.refuse(entry, 'a function whose variables cannot be read here', 'Run it under Node.');
      const { bound, location } = internals;
      if (bound) {
        const args = bound.args.map((arg) => encode(arg));
        return { kind: 'bound', self: encode(bound.self, 'this'), target: encode(bound.target), args };
      }
      const url = location && this.urlOf(location.scriptId);
      if (url === undefined || url.startsWith('node:'))
        this.refuse(entry, 'a built-in function that is tied to this process', 'Call it first, and use its result.');
      if (!host.isInstalled(url)) return this.functionNode(entry, internals);
      return void this.installedFunctions.push([entry, internals]);
    }
    const owner = constructorOf(item);
    if (owner) {
      const location = host.internalsOf(owner)?.location;
      const properties =
        location && host.isInstalled(this.urlOf(location.scriptId)) ? undefined : this.properties(entry);
      const prototype = properties && encode(Object.getPrototypeOf(item));
      return {
        kind: 'classMember',
        of: encode(owner, owner.name),
        key: 'prototype',
        field: 'value',
        properties,
        prototype,
      };
    }
    const recipe = Object.hasOwn(item, 'runStep') && recipeOf(item as PluggableFunction);
    if (recipe) return { kind: 'recipe', recipe };
    if (host.builtInTypeOf(item) === 'Module') {
      const nodeModule = builtInReference(Reflect.get(item, 'default'));
      if (nodeModule?.from === 'node') return { kind: 'reference', to: nodeModule };
    }
    const body = bodyOf(item, encode);
    if (!(body.kind in DEFAULT_PROTOTYPES)) return body;
    const prototype = Object.getPrototypeOf(item) as object | null;
    const hasDefaultPrototype = prototype === DEFAULT_PROTOTYPES[body.kind];
    if (!hasDefaultPrototype && prototype) this.checkInstance(entry, prototype, body.kind === 'object');
    const skip = body.kind === 'array' ? body.items.length : 0;
    const properties = this.properties(entry, skip, body.kind === 'array' ? ['length'] : []);
    return {
      ...body,
      ...(!hasDefaultPrototype && { prototype: encode(prototype) }),
      ...((properties.length > 0 || body.kind === 'object') && { properties }),
      ...(Object.isFrozen(item) && { frozen: true }),
    };
  }

  private checkInstance(entry: Entry, prototype: object, plain: boolean): void {
    if (this.checkedPrototypes.has(prototype)) return;
    const name = constructorOf(prototype)?.name ?? 'object';
    // An instance of a built-in class such as WeakMap holds more than its properties show.
    if (plain && extendsBuiltIn(prototype)) this.refuse(entry, `a ${name}`, CURE_TAKE_DATA);
    const [privateName] = host.privateFields(entry.value as object).keys();
    if (privateName) {
      const cure = 'Declare the field as private, without #, or make the object inside the function.';
      this.refuse(entry, `a ${name} with the private field ${privateName}`, cure);
    }
    this.checkedPrototypes.add(prototype);
  }

  private simulationNode(entry: Entry, item: Unit | Simulation): Node {
    const landscape = this.sim.world.landscape;
    const home = item instanceof Unit ? item.home : item.world.landscape;
    const meansMember =
      home === landscape || !this.readingResults || (item instanceof Unit && home === landscape.registry.root);
    if (home.registry === landscape.registry && meansMember)
      return item instanceof Unit ? { kind: 'unit', serial: item.serial } : { kind: 'simulation' };
    const what = item instanceof Unit ? `${item} of another simulation` : 'another simulation';
    const cure = `For its results, take a series or a number from it first. For the member's, use the function's argument.`;
    return this.refuse(entry, what, cure);
  }

  private functionNode(entry: Entry, { scopes, location }: FunctionInternals): Node {
    const fn = entry.value as { prototype?: object };
    const sourceText = textOf(fn);
    if (!this.sources.has(sourceText)) this.sources.set(sourceText, readSource(sourceText));
    const source = this.sources.get(sourceText)!;
    if (typeof source === 'string') this.refuse(entry, source, CURE_REWRITE);
    const variables: CapturedVariable[] = [];
    for (const [name, assigns] of source.free) {
      const scope = scopes.find(({ object }) => Object.hasOwn(object, name));
      if (!scope) continue;
      const value = scope.description === 'Global' ? Reflect.get(globalThis, name) : scope.object[name];
      const variable = { name, value: this.encode(value, host.nameOf(name), entry) };
      variables.push(variable);
      this.uses.push({ variable, value, assigns, scope, location: location!, entry });
    }
    const { text, form } = source;
    const hasOwnPrototype = fn.prototype !== undefined && constructorOf(Object(fn.prototype)) === fn;
    if (hasOwnPrototype) {
      this.indexMethods(fn.prototype!);
      this.encode(fn.prototype, '', entry);
    }
    const automatic = hasOwnPrototype || host.builtInTypeOf(fn) === 'GeneratorFunction' ? ['prototype'] : [];
    return {
      kind: 'function',
      ...{ text, form, variables, strict: !Object.hasOwn(fn, 'caller') },
      filename: this.urlOf(location!.scriptId),
      properties: this.properties(entry, 0, ['length', 'arguments', 'caller', ...automatic]),
      ...(form === 'class' && { prototype: this.encode(Object.getPrototypeOf(fn), '', entry) }),
      ...(source.usesThis && { self: { node: this.thisOf(entry, sourceText).node } }),
    };
  }

  /** V8 does not reveal an arrow function's `this`. If the function is a class field, it is the object that has it. */
  private thisOf(entry: Entry, sourceText: string): Entry {
    const definesIt = (holder: object | null): boolean =>
      holder !== null &&
      ([holder, constructorOf(holder)].some(
        (candidate) => isClass(candidate) && textOf(candidate).includes(sourceText),
      ) ||
        definesIt(Object.getPrototypeOf(holder)));
    const holds = (holder: object): boolean =>
      Object.values(Object.getOwnPropertyDescriptors(holder)).some(({ value }) => value === entry.value);
    const holders = this.entries.filter(
      ({ value }) => isObject(value) && !host.isProxy(value) && definesIt(value) && holds(value),
    );
    return holders.length === 1 ? holders[0] : this.refuse(entry, 'an arrow function that uses this', CURE_REWRITE);
  }

  private properties(entry: Entry, skip = 0, omit: PropertyKey[] = []): Property[] {
    const holder = entry.value as object;
    return Reflect.ownKeys(holder)
      .slice(skip)
      .flatMap((key) => {
        const { value, get, set, enumerable = false, writable = false } = Object.getOwnPropertyDescriptor(holder, key)!;
        const comesWithClass = this.methods.get(value ?? get ?? set)?.holder === holder;
        if (omit.includes(key) || comesWithClass) return [];
        const encode = (inner: unknown): Encoded => this.encode(inner, String(key), entry);
        const isData = !(get || set) || (key === 'stack' && host.builtInTypeOf(holder) === 'Error');
        const content = isData ? { value: encode(value) } : { accessors: { get: encode(get), set: encode(set) } };
        return { key: encode(key), enumerable, writable, ...content };
      });
  }

  private refuse(entry: Entry, what: string, cure: string): never {
    const path: string[] = [];
    for (let at: Entry | undefined = entry; at; at = at.from) {
      // These fields of a signature are internal, and would mean nothing to the user.
      const internal = at.from && !at.from.from && (at.label === 'fn' || at.label === 'hooks');
      if (at.label !== '' && !internal) path.unshift(typeof at.label === 'number' ? `item ${at.label}` : at.label);
    }
    const place = path.length > 1 ? `${path[0]} uses ${path.slice(1).join(' → ')}, which` : path[0];
    throw new ThalwegError('cannot-travel', `${place} is ${what}, and cannot be sent to a worker. ${cure}`);
  }
}

/** The class or function of which an object is the prototype. */
function constructorOf(prototype: object): { name: string; prototype: object } | undefined {
  const owner: unknown = Object.getOwnPropertyDescriptor(prototype, 'constructor')?.value;
  return typeof owner === 'function' && owner.prototype === prototype ? owner : undefined;
}

const extendsBuiltIn = (prototype: object | null): boolean =>
  prototype !== null &&
  prototype !== Object.prototype &&
  (builtInReference(prototype) !== undefined || extendsBuiltIn(Object.getPrototypeOf(prototype)));
