import type { World } from '../../run/world.js';
import type { DatasetDescription, RunSection } from '../description.js';
import type { Warn } from '../text/places.js';
import { resultFiles } from './result-files.js';
import { OBSERVERS } from './observers.js';
import { reportFiles } from './reports.js';
import { planSet } from './output-sets.js';
import { strftime } from './strftime.js';

/** Reads a dataset's outputs and, if the user has named an output folder, has them written as the run goes. */
export function attachOutputs(
  world: World,
  { observers, outputSets }: DatasetDescription,
  run: RunSection,
  warn: Warn,
): void {
  const enabled = observers.filter((observer) => observer.enabled);
  const unsupported = new Set<string>();
  for (const { id, place } of enabled) {
    if (OBSERVERS.has(id) || unsupported.has(id)) continue;
    unsupported.add(id);
    warn(
      `${place}: Thalweg does not have the observer ${id}, so its files are not written. The results are not affected.`,
    );
  }
  if (!world.settings.writesLogs) return;
  const letters = Array.from({ length: 6 }, () => String.fromCharCode(65 + Math.floor(Math.random() * 26))).join('');
  const simulationId = run.simulationId || `${strftime('%Y%m%d', new Date())}-${letters}`;
  const planners = [
    ...outputSets.map((set) => planSet(set, simulationId)),
    ...enabled.flatMap((observer) => OBSERVERS.get(observer.id)?.(observer) ?? []),
  ];
  world.subscribe(resultFiles(world, planners));
  world.subscribe(reportFiles(world, run.version ?? '2.x', simulationId));
}
