// Values that need not be copied, since every worker has them: the language, Node, Thalweg and installed packages.
import { ThalwegError } from '../../errors.js';
import { host } from '../../host/index.js';
import type { Reference } from '../../host/serialization.js';

export const isObject = (value: unknown): value is object =>
  typeof value === 'function' || (typeof value === 'object' && value !== null);

let builtIns: Map<unknown, Reference> | undefined;

/** Where a worker finds a built-in value; undefined for any other value. */
export const builtInReference = (value: unknown): Reference | undefined => (builtIns ??= indexBuiltIns()).get(value);

/** The host's built-ins with their members and prototypes. The search is breadth first, so each has its shortest path. */
function indexBuiltIns(): Map<unknown, Reference> {
  const index = new Map<unknown, Reference>();
  const queue = host.builtIns();
  for (const [item, reference] of queue) {
    if (index.has(item) || !(isObject(item) || typeof item === 'symbol')) continue;
    index.set(item, reference);
    const { from, path } = reference;
    if (!isObject(item) || (path.length > (from === 'global' ? 1 : 0) && path.at(-1) !== 'prototype')) {
      if (typeof item === 'function') queue.push([item.prototype, { ...reference, path: [...path, 'prototype'] }]);
      continue;
    }
    for (const [key, { value: inner }] of Object.entries(Object.getOwnPropertyDescriptors(item))) {
      // The data of the process, such as its arguments, is not the same in a worker.
      if (path[0] !== 'process' || typeof inner === 'function')
        queue.push([inner, { ...reference, path: [...path, key] }]);
    }
  }
  return index;
}

/** Loads what a reference stands for. The value is wrapped, since it may have a `then` of its own. */
export async function resolveReference(reference: Reference): Promise<{ value: unknown }> {
  let value = reference.from === 'global' ? globalThis : (await host.loadModule(reference)).exports;
  for (const key of reference.path) {
    value = Reflect.get(Object(value), key);
    if (value !== undefined) continue;
    throw new ThalwegError(
      'cannot-travel',
      `The model uses ${reference.path.join('.')}, which a worker does not have. If you added it, make it a function of your own.`,
    );
  }
  return { value };
}
