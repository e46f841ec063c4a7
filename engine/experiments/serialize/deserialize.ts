import { host } from '../../host/index.js';
import { fromRecipe } from '../../library/recipes.js';
import type { Simulation } from '../../run/simulation.js';
import { PARENT } from '../../code/source.js';
import type { FunctionNode, Node, Serialized, Encoded } from './nodes.js';
import { resolveReference } from './references.js';

export interface Deserialized {
  readonly roots: readonly unknown[];
  /** Puts every object and variable back as it was sent, so that no member sees another's changes. */
  restore(): void;
}

/** A compiled function's source: one way to set its captured variables, and one to create the function. */
type CompiledFunction = [assign: (values: unknown[]) => void, make: (parent: unknown) => object];

/** Rebuilds serialized values. `sim` and its units replace the sender's. */
export async function deserialize({ roots, nodes }: Serialized, sim: Simulation): Promise<Deserialized> {
  const created: unknown[] = new Array(nodes.length);
  const variableSetters = new Map<FunctionNode, CompiledFunction[0]>();
  const slots: unknown[] = [];
  for (const [i, node] of nodes.entries())
    if (node.kind === 'reference') created[i] = (await resolveReference(node.to)).value;

  const decode = (encoded: Encoded): unknown =>
    typeof encoded === 'object' && encoded !== null ? (created[encoded.node] ??= create(nodes[encoded.node])) : encoded;

  function create(node: Node): unknown {
    switch (node.kind) {
      case 'function':
        return compile(node);
      case 'recipe':
        return fromRecipe(node.recipe);
      case 'simulation':
        return sim;
      case 'unit':
        return sim.world.landscape.registry.units[node.serial];
      case 'symbol':
        return node.registered ? Symbol.for(node.description!) : Symbol(node.description);
      case 'classMember':
        return Object.getOwnPropertyDescriptor(decode(node.of), decode(node.key) as PropertyKey)![node.field];
      case 'bound':
        return (decode(node.target) as (...args: unknown[]) => unknown).bind(
          decode(node.self),
          ...node.args.map(decode),
        );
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
        return new globalThis[node.type as 'Uint8Array'](
          decode(node.buffer) as ArrayBuffer,
          node.byteOffset,
          node.length,
        );
      default:
        return {};
    }
  }

  function compile(node: FunctionNode & Node): unknown {
    const { text, form, strict, variables, filename } = node;
    const copied = variables.filter(({ slot }) => slot === undefined);
    const shared = Object.create(null);
    for (const { name, slot } of variables) {
      if (slot !== undefined)
        Object.defineProperty(shared, name, { get: () => slots[slot], set: (v) => (slots[slot] = v) });
    }
    const names = copied.map(({ name }) => name).join(', ');
    const factory =
      `return function () { ${strict ? `'use strict';` : ''} ${names && `let ${names};`} ` +
      `return [($thalwegValues) => { [${names}] = $thalwegValues; }, (${PARENT}) => (${form === 'method' ? `{${text}}` : text})]; }`;
    // `with` slows the access to every outer variable, so it is used only if some variable is shared.
    const body = copied.length < variables.length ? `with ($thalwegShared) ${factory}` : factory;
    const outer = host.compileFunction(body, '$thalwegShared', `${filename} (in a worker)`);
    const [assign, make] = (outer(shared) as () => CompiledFunction).call(decode(node.self));
    variableSetters.set(node, assign);
    // The computed keys of a class are read when the class is defined.
    const isKey = (encoded: Encoded): boolean =>
      typeof encoded !== 'object' || encoded === null || ['symbol', 'reference'].includes(nodes[encoded.node].kind);
    if (form === 'class') assign(copied.map((each) => (isKey(each.value) ? decode(each.value) : undefined)));
    const result = make(decode(node.prototype));
    if (form !== 'method') return result;
    const { value: method, get, set } = Object.values(Object.getOwnPropertyDescriptors(result))[0];
    return method ?? get ?? set;
  }

  function fill(node: Node, target: object): void {
    if (node.kind === 'array') {
      const list = target as unknown[];
      list.length = Math.min(list.length, node.items.length);
      for (let i = 0; i < node.items.length; i++) list[i] = decode(node.items[i]);
      list.length = node.length;
    } else if (node.kind === 'set') {
      Set.prototype.clear.call(target);
      for (const item of node.items) Set.prototype.add.call(target, decode(item));
    } else if (node.kind === 'map') {
      Map.prototype.clear.call(target);
      for (const [key, item] of node.items) Map.prototype.set.call(target, decode(key), decode(item));
    } else if (node.kind === 'date') Date.prototype.setTime.call(target, node.ms);
    else if (node.kind === 'buffer') new Uint8Array(target as ArrayBuffer).set(node.bytes);
    else if (node.kind === 'bytes') (target as Uint8Array).set(node.bytes);
    else if (node.kind === 'function') {
      variableSetters.get(node)!(
        node.variables.filter(({ slot }) => slot === undefined).map((each) => decode(each.value)),
      );
      for (const each of node.variables) if (each.slot !== undefined) slots[each.slot] = decode(each.value);
    }
    if (node.properties) fillProperties(node, target);
  }

  function fillProperties({ kind, properties = [] }: Node, target: object): void {
    const keys = properties.map(({ key }) => decode(key) as PropertyKey);
    if (kind === 'object') {
      const existing = Reflect.ownKeys(target);
      // The order of the keys counts too.
      if (existing.length !== keys.length || existing.some((key, i) => key !== keys[i]))
        for (const key of existing) Reflect.deleteProperty(target, key);
    } else if (kind !== 'array') {
      for (const key of Object.keys(target)) if (!keys.includes(key)) Reflect.deleteProperty(target, key);
    }
    properties.forEach(({ value: encoded, accessors, enumerable, writable }, i) => {
      const existing = Object.getOwnPropertyDescriptor(target, keys[i]);
      if (existing && (accessors ? existing.get === decode(accessors.get) : Object.is(existing.value, decode(encoded))))
        return;
      const content = accessors
        ? { get: decode(accessors.get), set: decode(accessors.set) }
        : { value: decode(encoded), writable };
      const configurable = existing?.configurable ?? true;
      Object.defineProperty(target, keys[i], { ...content, enumerable, configurable } as PropertyDescriptor);
    });
  }

  const objects = nodes.map((_, node) => decode({ node }) as object);
  nodes.forEach((node, i) => {
    if (node.prototype !== undefined) Object.setPrototypeOf(objects[i], decode(node.prototype) as object | null);
    fill(node, objects[i]);
    if (node.frozen) Object.freeze(objects[i]);
  });
  return {
    roots: roots.map(decode),
    restore: () => nodes.forEach((node, i) => (node.frozen && node.kind === 'array') || fill(node, objects[i])),
  };
}
