import { ThalwegError } from '../../errors.js';
import type { Simulation } from '../../run/simulation.js';
import { registerLiveOutput } from '../live.js';
import { checkSimulation } from '../options.js';
import { show } from '../sink.js';
import { storedCopy } from './stored-copy.js';
import { exploreService } from './service.js';
import { readSettings, type ExploreOptions } from './settings.js';
import { converter, quantitiesFor } from './contents.js';

/**
 * A map, a chart and a time slider in one output, which follows the simulation as it is stepped. Press play to see the
 * run, click a unit to chart it and see what drains to it, and shift-click to compare.
 */
export function explore(sim: Simulation, options: ExploreOptions = {}): void {
  checkSimulation(sim, 'explore()');
  const settings = readSettings(sim, options);
  const [first] = quantitiesFor(sim, settings);
  const incompatible = first && !first.attribute && settings.observed.find((series) => !converter(series, first, true));
  if (incompatible) {
    throw new ThalwegError(
      'measure-clash',
      `explore() cannot draw measurements in ${incompatible.measure} beside ${first.label}. Name their variable with { color }.`,
    );
  }
  const token: string = registerLiveOutput(sim, () => exploreService(sim, settings, () => token));
  show(storedCopy(sim, settings, token));
}
