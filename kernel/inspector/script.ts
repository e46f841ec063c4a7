// The panel's actions as the code that does the same.
import type { Simulation } from '../../engine/api.js';
import type { SimulationState } from './protocol.js';

/** A line of code, given the name that its simulation has by then. */
export type Line = (sim: string) => string;

interface Entry {
  after?: string;
  line: Line;
  /** For steps that later ones may be added to: how many, and below zero if they go back. */
  steps?: number;
}

const scripts = new WeakMap<Simulation, Entry[]>();

export const isIdentifier = (name: string): boolean => /^[\p{ID_Start}$_][\p{ID_Continue}$]*$/u.test(name);

/** A value as code. Text stays text whatever it holds. */
export function literal(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(literal).join(', ')}]`;
  if (typeof value !== 'string') return Object.is(value, -0) ? '-0' : String(value);
  const escaped = value
    .replace(/['\\]/g, '\\$&')
    .replace(/[\p{C}\u2028\u2029]/gu, (letter) => `\\u{${letter.codePointAt(0)!.toString(16)}}`);
  return `'${escaped}'`;
}

/** The key of an object literal. A plain `__proto__` would set the prototype instead. */
export const key = (name: string): string =>
  name === '__proto__' ? `[${literal(name)}]` : isIdentifier(name) ? name : literal(name);

function entriesOf(sim: Simulation): Entry[] {
  if (!scripts.has(sim)) scripts.set(sim, []);
  return scripts.get(sim)!;
}

export function recordLine(sim: Simulation, after: string | undefined, line: Line): void {
  entriesOf(sim).push({ after, line });
}

/**
 * Records a move, as one line with the moves before it in the same direction. After a `breakpoint` a new line must
 * begin, since the code would stop there too; `run` is a move that went as far as it could.
 */
export function recordSteps(
  sim: Simulation,
  after: string | undefined,
  moved: number,
  end?: 'breakpoint' | 'run',
): void {
  const entries = entriesOf(sim);
  const last = entries.at(-1);
  const joins = last?.steps !== undefined && last.after === after && last.steps * moved > 0;
  const steps = moved + (joins ? entries.pop()!.steps! : 0);
  const call =
    end === 'run' ? 'run()' : `${steps > 0 ? 'step' : 'rewind'}(${Math.abs(steps) === 1 ? '' : Math.abs(steps)})`;
  entries.push({ after, line: (name) => `${name}.${call};`, steps: end ? undefined : steps });
}

export function clearScript(sim: Simulation): void {
  scripts.delete(sim);
}

/** One piece of code for each run of actions between two cells. */
export function scriptOf(sim: Simulation, name: string): SimulationState['script'] {
  const pieces: SimulationState['script'] = [];
  for (const { after, line } of scripts.get(sim) ?? []) {
    const last = pieces.at(-1);
    if (last && last.after === after) last.code += `\n${line(name)}`;
    else pieces.push({ after, code: line(name) });
  }
  return pieces;
}
