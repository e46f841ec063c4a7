import { checkOptions, describe, someText, ThalwegError } from '../../errors.js';
import { Simulation } from '../../run/simulation.js';
import type { World } from '../../run/world.js';
import { printWarning, type Warn } from '../text/file.js';

const TEXT_OPTIONS = ['unitClass', 'toClass', 'parentClass', 'projection', 'encoding', 'layer'];

/** Checks the arguments that the GIS calls share, and does the work. Its warnings are shown only if it succeeds. */
export async function gisCall<T>(
  call: string,
  sim: Simulation,
  options: object,
  known: string[],
  work: (world: World, warn: Warn) => Promise<T>,
): Promise<T> {
  if (!(sim instanceof Simulation)) {
    throw new ThalwegError(
      'bad-option',
      `${call} needs a simulation and then a file, and was given ${describe(sim)} first.`,
    );
  }
  checkOptions(options, known, call);
  for (const [name, value] of Object.entries(options)) {
    if (value !== undefined && TEXT_OPTIONS.includes(name)) someText(value, `The option ${name}`);
  }
  const warnings = new Set<string>();
  const result = await work(sim.world, (text) => void warnings.add(text));
  for (const text of warnings) printWarning(text);
  return result;
}
