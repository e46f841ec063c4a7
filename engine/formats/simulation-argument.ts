import { ThalwegError } from '../errors.js';
import { describe } from '../message-text.js';
import { Simulation } from '../run/simulation.js';
import type { World } from '../run/world.js';

/** The world of a call's first argument. A common mistake is to give the file first. */
export function simulationWorld(sim: Simulation, call: string, second = 'file'): World {
  if (sim instanceof Simulation) return sim.world;
  const text = `${call} needs a simulation and then a ${second}, and was given ${describe(sim)} first.`;
  throw new ThalwegError('bad-option', text);
}
