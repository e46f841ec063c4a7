import { Simulation } from '../../engine/api.js';
import { notebookName, ownValue } from '../names.js';
import { isIdentifier } from './script.js';
import { host } from '../../engine/host/index.js';

const MAX_LIST_ITEMS = 50;

const isProxy = (value: unknown): boolean => typeof value === 'object' && value !== null && host.isProxy(value);

/** The simulations that the notebook's variables hold, directly or in a list, by the code that names each. */
export function findSimulations(): Map<string, Simulation> {
  const names = new Map<Simulation, string>();
  const note = (value: unknown, name: string): void => {
    if (!isProxy(value) && value instanceof Simulation && !names.has(value)) names.set(value, name);
  };
  const variables = Object.keys(globalThis).filter(isIdentifier);
  for (const name of variables) note(ownValue(globalThis, name), notebookName(name));
  for (const name of variables) {
    const list = ownValue(globalThis, name);
    if (isProxy(list) || !Array.isArray(list)) continue;
    for (let i = 0; i < Math.min(list.length, MAX_LIST_ITEMS); i++)
      note(ownValue(list, i), `${notebookName(name)}[${i}]`);
  }
  return new Map([...names].map(([sim, name]) => [name, sim]));
}
