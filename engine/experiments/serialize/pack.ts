import { ThalwegError } from '../../errors.js';
import { Unit } from '../../landscape/unit.js';
import { recipeOf } from '../../library/recipes.js';
import type { PluggableFunction } from '../../model/function.js';
import { Handle } from '../../model/handle.js';
import { Simulation } from '../../run/simulation.js';
import { experimentHost } from '../host.js';
import { shareCells, type Use } from './shared-variables.js';
import { bodyOf, opaqueKind, USUAL } from './data.js';
import type { FunctionInternals } from '../../host/code.js';
import { host } from '../../host/index.js';
import type { Node, Packed, Part, Property, Variable } from './nodes.js';
import { builtInReference, isObject } from './references.js';
import { isClass, readSource, textOf, type Source } from '../../code/source.js';

/** A value to send, under the name by which the user knows it. */
export interface Root {
  readonly label: string;
  readonly value: unknown;
  /** True if it reads results, where a related simulation would be taken for the member. */
  readonly measures?: boolean;
}

/** A value that was reached, and by which way. */
interface Entry {
  readonly value: unknown;
  readonly label: string | number;
  readonly from?: Entry;
  readonly node: number;
}

const KEEP_DATA = 'Take the numbers that you need out of it first, and use those.';
const REWRITE = 'Write it as a plain function or method, with what it needs in constants.';

/**
 * Describes values with all that they reach, so that another thread or machine can make them again. Whatever the user
 * wrote is read before the first `await`, and so as it stands at the call.
 */
export async function pack(sim: Simulation, roots: readonly Root[]): Promise<Packed> {
  return new Packer(sim).pack(roots);
}

class Packer {
  private readonly urls = host.scriptUrls();
  private readonly entries: Entry[] = [];
  private readonly seen = new Map<unknown, Entry>();
  private readonly nodes: Node[] = [];
  private readonly uses: (Use & { entry: Entry })[] = [];
  private readonly sources = new Map<string, Source | string>();
  /** The functions that a class makes by itself. */
  private readonly methods = new Map<unknown, { holder: object; key: PropertyKey; field: 'value' | 'get' | 'set' }>();
  private readonly indexed = new Set<object>();
  private readonly cleared = new Set<object>();
  private readonly installed: [Entry, FunctionInternals][] = [];
  private done = 0;
  private measuring = false;

  constructor(private readonly sim: Simulation) {}

  async pack(roots: readonly Root[]): Promise<Packed> {
    const parts = roots.map(({ label, value, measures = false }) => {
      this.measuring = measures;
      const part = this.part(value, label);
      this.drain();
      return part;
    });
    for (const [entry, internals] of this.installed) {
      const to = await host.findExport(entry.value, this.urlOf(internals.location!.scriptId));
      this.nodes[entry.node] = to ? { is: 'reference', to } : this.code(entry, internals);
      this.drain();
    }
    const unsure = shareCells(this.uses);
    if (unsure) {
      const what = `a function that assigns to ${unsure.variable.name}, a variable that others may share`;
      this.refuse(unsure.entry, what, 'Keep what changes in state, or in a field of an object.');
    }
    return { roots: parts, nodes: this.nodes };
  }

  private urlOf(scriptId: string): string {
    return this.urls.get(scriptId) ?? '';
  }

  private drain(): void {
    while (this.done < this.entries.length) {
      const entry = this.entries[this.done++];
      const node = this.nodeOf(entry);
      if (node) this.nodes[entry.node] = node;
    }
  }

  private part(given: unknown, label: string | number, from?: Entry): Part {
    if (!isObject(given) && typeof given !== 'symbol') return given as Part;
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
    if (!prototype || this.indexed.has(prototype)) return;
    this.indexed.add(prototype);
    this.indexMethods(Object.getPrototypeOf(prototype));
    const owner = ownerOf(prototype);
    if (!owner || !isClass(owner)) return;
    const whole = textOf(owner);
    for (const holder of [prototype, owner]) {
      for (const key of Reflect.ownKeys(holder)) {
        const descriptor = Object.getOwnPropertyDescriptor(holder, key)!;
        for (const field of descriptor.enumerable ? [] : (['value', 'get', 'set'] as const)) {
          const fn: unknown = descriptor[field];
          if (typeof fn === 'function' && fn !== owner && whole.includes(textOf(fn)))
            this.methods.set(fn, { holder, key, field });
        }
      }
    }
  }

  private nodeOf(entry: Entry): Node | undefined {
    const item = entry.value as object | symbol;
    const part = (value: unknown, label: string | number = ''): Part => this.part(value, label, entry);
    const opaque = isObject(item) && opaqueKind(item);
    if (opaque) this.refuse(entry, opaque, item === globalThis ? 'Use the variable by its own name.' : KEEP_DATA);
    const known = builtInReference(item);
    if (known) return { is: 'reference', to: known };
    if (typeof item === 'symbol')
      return { is: 'symbol', description: item.description, registered: Symbol.keyFor(item) !== undefined };
    if (item instanceof Unit || item instanceof Simulation) return this.ofSimulation(entry, item);
    if (item instanceof Handle) this.refuse(entry, 'a handle', 'Take handles from the second argument of each hook.');
    if (typeof item === 'function') {
      const method = this.methods.get(item);
      if (method) return { is: 'member', of: part(method.holder), key: part(method.key), field: method.field };
      const internals = host.internalsOf(item);
      if (!internals) this.refuse(entry, 'a function whose variables cannot be read here', 'Run it under Node.');
      const { bound, location } = internals;
      if (bound) {
        const args = bound.args.map((arg) => part(arg));
        return { is: 'bound', self: part(bound.self, 'this'), target: part(bound.target), args };
      }
      const url = location && this.urlOf(location.scriptId);
      if (url === undefined || url.startsWith('node:'))
        this.refuse(entry, 'a built-in function that is tied to this process', 'Call it first, and use its result.');
      if (!host.isInstalled(url)) return this.code(entry, internals);
      return void this.installed.push([entry, internals]);
    }
    const owner = ownerOf(item);
    if (owner) {
      const own = host.internalsOf(owner)?.location;
      const properties = own && host.isInstalled(this.urlOf(own.scriptId)) ? undefined : this.properties(entry);
      const prototype = properties && part(Object.getPrototypeOf(item));
      return { is: 'member', of: part(owner, owner.name), key: 'prototype', field: 'value', properties, prototype };
    }
    const recipe = Object.hasOwn(item, 'runStep') && recipeOf(item as PluggableFunction);
    if (recipe) return { is: 'recipe', recipe };
    if (host.builtInTypeOf(item) === 'Module') {
      const whole = builtInReference(Reflect.get(item, 'default'));
      if (whole?.from === 'node') return { is: 'reference', to: whole };
    }
    const body = bodyOf(item, part);
    if (!(body.is in USUAL)) return body;
    const prototype = Object.getPrototypeOf(item) as object | null;
    const usual = prototype === USUAL[body.is];
    if (!usual && prototype) this.checkInstance(entry, prototype, body.is === 'object');
    const skip = body.is === 'array' ? body.items.length : 0;
    const properties = this.properties(entry, skip, body.is === 'array' ? ['length'] : []);
    return {
      ...body,
      ...(!usual && { prototype: part(prototype) }),
      ...((properties.length > 0 || body.is === 'object') && { properties }),
      ...(Object.isFrozen(item) && { frozen: true }),
    };
  }

  private checkInstance(entry: Entry, prototype: object, plain: boolean): void {
    if (this.cleared.has(prototype)) return;
    const name = ownerOf(prototype)?.name ?? 'object';
    for (let above = prototype; plain && above && above !== Object.prototype; above = Object.getPrototypeOf(above)) {
      if (builtInReference(above)) this.refuse(entry, `a ${name}`, KEEP_DATA);
    }
    const [hidden] = host.privateNames(entry.value as object);
    if (hidden) {
      const cure = 'Declare the field as private, without #, or make the object inside the function.';
      this.refuse(entry, `a ${name} with the private field ${hidden}`, cure);
    }
    this.cleared.add(prototype);
  }

  private ofSimulation(entry: Entry, item: Unit | Simulation): Node {
    const own = this.sim.world.landscape;
    const home = item instanceof Unit ? item.home : item.world.landscape;
    const stands = home === own || !this.measuring || (item instanceof Unit && home === own.registry.root);
    if (home.registry === own.registry && stands)
      return item instanceof Unit ? { is: 'unit', serial: item.serial } : { is: 'simulation' };
    const what = item instanceof Unit ? `${item} of another simulation` : 'another simulation';
    const cure = `For its results, take a series or a number from it first. For the member's, use the function's argument.`;
    return this.refuse(entry, what, cure);
  }

  private code(entry: Entry, { scopes, location }: FunctionInternals): Node {
    const fn = entry.value as { prototype?: object };
    const written = textOf(fn);
    if (!this.sources.has(written)) this.sources.set(written, readSource(written));
    const source = this.sources.get(written)!;
    if (typeof source === 'string') this.refuse(entry, source, REWRITE);
    const variables: Variable[] = [];
    for (const [name, assigns] of source.free) {
      const scope = scopes.find(({ object }) => Object.hasOwn(object, name));
      if (!scope) continue;
      const value = scope.description === 'Global' ? Reflect.get(globalThis, name) : scope.object[name];
      const variable = { name, value: this.part(value, host.nameOf(name), entry) };
      variables.push(variable);
      this.uses.push({ variable, value, assigns, scope, location: location!, entry });
    }
    const { text, form } = source;
    const hasOwnPrototype = fn.prototype !== undefined && ownerOf(Object(fn.prototype)) === fn;
    if (hasOwnPrototype) {
      this.indexMethods(fn.prototype!);
      this.part(fn.prototype, '', entry);
    }
    const made = hasOwnPrototype || host.builtInTypeOf(fn) === 'GeneratorFunction' ? ['prototype'] : [];
    return {
      is: 'code',
      ...{ text, form, variables, strict: !Object.hasOwn(fn, 'caller') },
      place: this.urlOf(location!.scriptId),
      properties: this.properties(entry, 0, ['length', 'arguments', 'caller', ...made]),
      ...(form === 'class' && { prototype: this.part(Object.getPrototypeOf(fn), '', entry) }),
      ...(source.usesThis && { self: { node: this.holderOf(entry, written).node } }),
    };
  }

  /** V8 does not tell an arrow function's `this`. In a field that its class wrote, it is the object itself. */
  private holderOf(entry: Entry, written: string): Entry {
    const wrote = (holder: object | null): boolean =>
      holder !== null &&
      ([holder, ownerOf(holder)].some((made) => isClass(made) && textOf(made).includes(written)) ||
        wrote(Object.getPrototypeOf(holder)));
    const holds = (holder: object): boolean =>
      Object.values(Object.getOwnPropertyDescriptors(holder)).some(({ value }) => value === entry.value);
    const holders = this.entries.filter(
      ({ value }) => isObject(value) && !host.isProxy(value) && wrote(value) && holds(value),
    );
    return holders.length === 1 ? holders[0] : this.refuse(entry, 'an arrow function that uses this', REWRITE);
  }

  private properties(entry: Entry, skip = 0, omit: PropertyKey[] = []): Property[] {
    const holder = entry.value as object;
    return Reflect.ownKeys(holder)
      .slice(skip)
      .flatMap((key) => {
        const { value, get, set, enumerable = false, writable = false } = Object.getOwnPropertyDescriptor(holder, key)!;
        const comesWithClass = this.methods.get(value ?? get ?? set)?.holder === holder;
        if (omit.includes(key) || comesWithClass) return [];
        const part = (inner: unknown): Part => this.part(inner, String(key), entry);
        const isData = !(get || set) || (key === 'stack' && host.builtInTypeOf(holder) === 'Error');
        const content = isData ? { value: part(value) } : { accessors: { get: part(get), set: part(set) } };
        return { key: part(key), enumerable, writable, ...content };
      });
  }

  private refuse(entry: Entry, what: string, cure: string): never {
    const way: string[] = [];
    for (let at: Entry | undefined = entry; at; at = at.from) {
      // The parts of a signature are no names of the user's.
      const ours = at.from && !at.from.from && (at.label === 'fn' || at.label === 'hooks');
      if (at.label !== '' && !ours) way.unshift(typeof at.label === 'number' ? `item ${at.label}` : at.label);
    }
    const place = way.length > 1 ? `${way[0]} uses ${way.slice(1).join(' → ')}, which` : way[0];
    throw new ThalwegError('cannot-travel', `${place} is ${what}, and cannot be sent to a worker. ${cure}`);
  }
}

/** The class or function of which an object is the prototype. */
function ownerOf(prototype: object): { name: string; prototype: object } | undefined {
  const owner: unknown = Object.getOwnPropertyDescriptor(prototype, 'constructor')?.value;
  return typeof owner === 'function' && owner.prototype === prototype ? owner : undefined;
}
