import { checkOptions, nonEmptyText } from '../../arguments.js';
import type { Simulation } from '../../run/simulation.js';
import type { World } from '../../run/world.js';
import { simulationWorld } from '../simulation-argument.js';
import { printWarning, type Warn } from '../text/places.js';

const TEXT_OPTIONS = ['unitClass', 'toClass', 'parentClass', 'projection', 'encoding', 'layer'];

/** Checks the arguments that the GIS calls share, and does the work. Its warnings are shown only if it succeeds. */
export async function gisCall<T>(
  call: string,
  sim: Simulation,
  options: object,
  known: string[],
  work: (world: World, warn: Warn) => Promise<T>,
): Promise<T> {
  const world = simulationWorld(sim, call);
  checkOptions(options, known, call);
  for (const [name, value] of Object.entries(options)) {
    if (value !== undefined && TEXT_OPTIONS.includes(name)) nonEmptyText(value, `The option ${name}`);
  }
  const warnings = new Set<string>();
  const result = await work(world, (text) => void warnings.add(text));
  for (const text of warnings) printWarning(text);
  return result;
}
