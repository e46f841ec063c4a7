// Finds simulations in the notebook's variables. No getter of the user's is run.
import { host } from '../../engine/host/index.js';
import { Simulation, simulationOf, Unit } from '../../engine/internal.js';
import { globalName, notebookName, ownValue } from '../names.js';

const MAX_MEMBERS = 200;
const MAX_DEPTH = 2;
/** A name that is not a property, as `q` is in `unit.q`. */
const IDENTIFIER = /(?<![^.]\.|[\p{ID_Continue}$])[\p{ID_Start}$_][\p{ID_Continue}$]*/gu;

/** A value, with the code that gives it. */
type Named = [name: string, value: unknown];

/** The variables that cells add to the global object from now on. */
export class Variables {
  private readonly reserved = new Set(Object.getOwnPropertyNames(globalThis));

  /** The simulations in the variables and their members, each under its shortest name. */
  simulations(): Map<Simulation, string> {
    const found = new Map<Simulation, string>();
    const keys = Object.getOwnPropertyNames(globalThis).filter((key) => !this.reserved.has(key));
    for (const [name, value] of valuesIn(keys))
      if (value instanceof Simulation && !found.has(value)) found.set(value, name);
    return found;
  }

  /** The variables that some code names, itself or through the notebook's functions, and the simulations behind them. */
  usedBy(code: string): { names: Set<string>; simulations: Set<Simulation> } {
    const [names, simulations] = [new Set<string>(), new Set<Simulation>()];
    const texts = new Set([code]);
    for (const text of texts) {
      const keys = [...new Set(text.match(IDENTIFIER))]
        .flatMap((name) => [name, globalName(name)])
        .filter((key) => !names.has(key) && !this.reserved.has(key) && Object.hasOwn(globalThis, key));
      for (const key of keys) names.add(key);
      for (const [, value] of valuesIn(keys)) {
        if (value instanceof Simulation) simulations.add(value);
        else if (value instanceof Unit) simulations.add(simulationOf(value));
        else if (typeof value === 'function') texts.add(Function.prototype.toString.call(value));
      }
    }
    return { names, simulations };
  }
}

/** The objects and functions in some globals and in their members, the nearest first. */
function* valuesIn(keys: string[]): Generator<Named> {
  let level = keys.map((key): Named => [notebookName(key), ownValue(globalThis, key)]);
  for (let depth = 0; depth <= MAX_DEPTH; depth++) {
    level = level.filter(([, value]) => Object(value) === value && !host.isProxy(value as object));
    yield* level;
    if (depth < MAX_DEPTH) level = level.flatMap(([name, value]) => membersOf(value as object, name));
  }
}

function membersOf(holder: object, name: string): Named[] {
  if (Array.isArray(holder)) {
    const length = Math.min(holder.length, MAX_MEMBERS);
    return Array.from({ length }, (_, i) => [`${name}[${i}]`, ownValue(holder, i)]);
  }
  if (holder instanceof Map) {
    const members: Named[] = [];
    for (const [key, value] of entriesOf(holder)) {
      members.push([`${name}.get(${typeof key === 'object' ? members.length : String(key)})`, value]);
      if (members.length >= MAX_MEMBERS) break;
    }
    return members;
  }
  const keys = Object.getPrototypeOf(holder) === Object.prototype ? Object.keys(holder) : [];
  return keys.slice(0, MAX_MEMBERS).map((key) => [`${name}.${key}`, ownValue(holder, key)]);
}

function entriesOf(map: Map<unknown, unknown>): Iterable<[unknown, unknown]> {
  try {
    return Map.prototype.entries.call(map);
  } catch {
    // It only inherits from Map.
    return [];
  }
}
