import { host } from '../../host/index.js';
import { fromRecipe } from '../../library/recipes.js';
import type { Simulation } from '../../run/simulation.js';
import { PARENT } from '../../code/source.js';
import type { Code, Node, Packed, Part } from './nodes.js';
import { resolveReference } from './references.js';

export interface Unpacked {
  readonly roots: readonly unknown[];
  /** Puts every object and variable back as it was packed, so that no member sees what another left there. */
  restore(): void;
}

type Binder = [assign: (values: unknown[]) => void, make: (parent: unknown) => object];

/** Makes packed values again, with `sim` and its units in the place of the sender's. */
export async function unpack({ roots, nodes }: Packed, sim: Simulation): Promise<Unpacked> {
  const made: unknown[] = new Array(nodes.length);
  const binders = new Map<Code, Binder[0]>();
  const cells: unknown[] = [];
  for (const [i, node] of nodes.entries())
    if (node.is === 'reference') made[i] = (await resolveReference(node.to)).value;

  const value = (part: Part): unknown =>
    typeof part === 'object' && part !== null ? (made[part.node] ??= create(nodes[part.node])) : part;

  function create(node: Node): unknown {
    switch (node.is) {
      case 'code':
        return compile(node);
      case 'recipe':
        return fromRecipe(node.recipe);
      case 'simulation':
        return sim;
      case 'unit':
        return sim.world.landscape.registry.units[node.serial];
      case 'symbol':
        return node.registered ? Symbol.for(node.description!) : Symbol(node.description);
      case 'member':
        return Object.getOwnPropertyDescriptor(value(node.of), value(node.key) as PropertyKey)![node.field];
      case 'bound':
        return (value(node.target) as (...args: unknown[]) => unknown).bind(value(node.self), ...node.args.map(value));
      case 'array':
        return [];
      case 'set':
        return new Set();
      case 'map':
        return new Map();
      case 'date':
        return new Date(node.ms);
      case 'number':
        return Object(node.value);
      case 'url':
        return new URL(node.href);
      case 'regexp':
        return new RegExp(node.source, node.flags);
      case 'error':
        return new Error();
      case 'buffer':
        return new ArrayBuffer(node.bytes.length);
      case 'bytes':
        return host.allocateBuffer(node.bytes.length);
      case 'view':
        return new globalThis[node.type as 'Uint8Array'](value(node.buffer) as ArrayBuffer, node.at, node.length);
      default:
        return {};
    }
  }

  function compile(node: Code & Node): unknown {
    const { text, form, strict, variables, place } = node;
    const copied = variables.filter(({ cell }) => cell === undefined);
    const shared = Object.create(null);
    for (const { name, cell } of variables) {
      if (cell !== undefined)
        Object.defineProperty(shared, name, { get: () => cells[cell], set: (v) => (cells[cell] = v) });
    }
    const names = copied.map(({ name }) => name).join(', ');
    const binder =
      `return function () { ${strict ? `'use strict';` : ''} ${names && `let ${names};`} ` +
      `return [($thalwegValues) => { [${names}] = $thalwegValues; }, (${PARENT}) => (${form === 'method' ? `{${text}}` : text})]; }`;
    // `with` slows every look-up that passes it, so only a function that shares a variable pays for it.
    const body = copied.length < variables.length ? `with ($thalwegShared) ${binder}` : binder;
    const outer = host.compileFunction(body, '$thalwegShared', `${place} (in a worker)`);
    const [assign, make] = (outer(shared) as () => Binder).call(value(node.self));
    binders.set(node, assign);
    // The computed keys of a class are read as it is made.
    const isKey = (part: Part): boolean =>
      typeof part !== 'object' || part === null || ['symbol', 'reference'].includes(nodes[part.node].is);
    if (form === 'class') assign(copied.map((each) => (isKey(each.value) ? value(each.value) : undefined)));
    const result = make(value(node.prototype));
    if (form !== 'method') return result;
    const { value: method, get, set } = Object.values(Object.getOwnPropertyDescriptors(result))[0];
    return method ?? get ?? set;
  }

  function fill(node: Node, target: object): void {
    if (node.is === 'array') {
      const list = target as unknown[];
      list.length = Math.min(list.length, node.items.length);
      for (let i = 0; i < node.items.length; i++) list[i] = value(node.items[i]);
      list.length = node.length;
    } else if (node.is === 'set') {
      Set.prototype.clear.call(target);
      for (const item of node.items) Set.prototype.add.call(target, value(item));
    } else if (node.is === 'map') {
      Map.prototype.clear.call(target);
      for (const [key, item] of node.items) Map.prototype.set.call(target, value(key), value(item));
    } else if (node.is === 'date') Date.prototype.setTime.call(target, node.ms);
    else if (node.is === 'buffer') new Uint8Array(target as ArrayBuffer).set(node.bytes);
    else if (node.is === 'bytes') (target as Uint8Array).set(node.bytes);
    else if (node.is === 'code') {
      binders.get(node)!(node.variables.filter(({ cell }) => cell === undefined).map((each) => value(each.value)));
      for (const each of node.variables) if (each.cell !== undefined) cells[each.cell] = value(each.value);
    }
    if (node.properties) fillProperties(node, target);
  }

  function fillProperties({ is, properties = [] }: Node, target: object): void {
    const keys = properties.map(({ key }) => value(key) as PropertyKey);
    if (is === 'object') {
      const present = Reflect.ownKeys(target);
      // The order of the keys counts too.
      if (present.length !== keys.length || present.some((key, i) => key !== keys[i]))
        for (const key of present) Reflect.deleteProperty(target, key);
    } else if (is !== 'array') {
      for (const key of Object.keys(target)) if (!keys.includes(key)) Reflect.deleteProperty(target, key);
    }
    properties.forEach(({ value: part, accessors, enumerable, writable }, i) => {
      const present = Object.getOwnPropertyDescriptor(target, keys[i]);
      if (present && (accessors ? present.get === value(accessors.get) : Object.is(present.value, value(part)))) return;
      const content = accessors
        ? { get: value(accessors.get), set: value(accessors.set) }
        : { value: value(part), writable };
      const configurable = present?.configurable ?? true;
      Object.defineProperty(target, keys[i], { ...content, enumerable, configurable } as PropertyDescriptor);
    });
  }

  const objects = nodes.map((_, node) => value({ node }) as object);
  nodes.forEach((node, i) => {
    if (node.prototype !== undefined) Object.setPrototypeOf(objects[i], value(node.prototype) as object | null);
    fill(node, objects[i]);
    if (node.frozen) Object.freeze(objects[i]);
  });
  return {
    roots: roots.map(value),
    restore: () => nodes.forEach((node, i) => (node.frozen && node.is === 'array') || fill(node, objects[i])),
  };
}
