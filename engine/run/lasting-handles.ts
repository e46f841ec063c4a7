// A set-up hook may keep its handles, in the state or in a closure. They must then serve whichever fork or replay is
// running the function, and not only the one in which the hook ran.
import type { Handle } from '../model/handle.js';

type Method = (...args: unknown[]) => unknown;

const METHODS = 'get previous sumFrom at has latest between cell set overwrite getAll previousAll setAll'.split(' ');

/** A handle that passes each call on to the one that `current` gives. */
export function lastingHandle(handle: Handle, current: () => Handle): Handle {
  const lasting = Object.create(handle) as Record<string, Method>;
  for (const name of METHODS.filter((each) => each in handle))
    lasting[name] = (...args) => (current() as unknown as Record<string, Method>)[name](...args);
  Object.defineProperty(lasting, 'column', { get: () => Reflect.get(current(), 'column') });
  return lasting as unknown as Handle;
}
