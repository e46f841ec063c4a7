import { warn } from '../warnings.js';
import type { World } from '../world.js';

/** Says that a function's results rest on a variable which is not part of its state. `consequence` ends a sentence. */
export function warnOfOutsideMemory(world: World, id: string, variable: string, consequence: string): void {
  warn('outside-state', world, id, outsideMemoryText(id, variable, consequence));
}

export function outsideMemoryText(id: string, variable: string, consequence: string): string {
  return (
    `${id} changes ${variable}, which lies outside its state, and ${consequence}. So the results may not be those of a ` +
    `straight run. Keep it in state: () => ({ … }), then call sim.reset() and run again.`
  );
}
