import { basename, dirname, portablePath, resolve } from '../../host/paths.js';
import { checkOptions, nonEmptyText } from '../../arguments.js';
import { ThalwegError } from '../../errors.js';
import { fromRecipe, recipeOf } from '../../library/recipes.js';
import type { PluggableFunction } from '../../model/function.js';
import { capture, revive } from '../../run/capture/capture.js';
import type { Simulation } from '../../run/simulation.js';
import { simulationWorld } from '../simulation-argument.js';
import { datasetInfoOf, setDatasetInfo, type DatasetInfo } from '../fluidx/dataset-info.js';
import { printWarning } from '../text/places.js';
import { checksumOfItem, inputsOf, remember } from './provenance.js';
import type { Manifest } from './schema.js';

/** Where a loaded simulation finds and writes files. */
export interface LoadOptions {
  /** Where its functions find their files. By default, where they did, as seen from the saved file. */
  inputDir?: string;
  /** Where its functions write files; `output` by default. */
  outputDir?: string;
}

/** Writes a simulation as it stands into one file, whole or not at all: `await saveSimulation(sim, 'storm.thalweg')`. */
export async function saveSimulation(sim: Simulation, file: string): Promise<void> {
  const world = simulationWorld(sim, 'saveSimulation');
  const path = resolve(nonEmptyText(file, `The file's name`));
  // Everything is captured before the first await, since the simulation may run on after that.
  const data = capture(sim);
  const info = datasetInfoOf(world);
  const extras = {
    inputDir: portablePath(dirname(path), world.settings.environment.inputDir),
    inputs: inputsOf(world, dirname(path)),
    functions: world.model.items.map((item) => ({
      checksum: checksumOfItem(world, item),
      recipe: item.signature && recipeOf(item.signature.fn),
    })),
    dataset: info && withoutFolders(info),
  };
  const { writeArchive } = await import('./write.js');
  await writeArchive(path, data, extras);
}

/** Opens a saved simulation, and runs no code from it. To go on with the run, register your own functions again. */
export async function loadSimulation(file: string, options: LoadOptions = {}): Promise<Simulation> {
  checkOptions(options, ['inputDir', 'outputDir'], 'loadSimulation');
  for (const [name, dir] of Object.entries(options)) if (dir !== undefined) nonEmptyText(dir, name);
  const folder = dirname(resolve(nonEmptyText(file, `The file's name`)));
  const { damaged, readArchive } = await import('./read.js');
  const { data, manifest } = await readArchive(file);
  const { inputDir = resolve(folder, manifest.options.inputDir), outputDir } = options;
  let sim: Simulation;
  try {
    sim = revive(data, { functions: () => libraryFunctions(manifest, file), options: { inputDir, outputDir } });
    if (sim.stepsDone > sim.steps || (sim.finished && sim.stepsDone < sim.steps))
      throw new Error(`${sim.stepsDone} of ${sim.steps} steps are done`);
    const now = sim.world.clock.timeAfter(sim.stepsDone);
    if (data.variables.some(({ times }) => times.at(-1)! > now)) throw new Error('it has values beyond its last step');
  } catch (cause) {
    throw damaged(file, cause);
  }
  const { dataset, functions, inputs } = manifest;
  if (dataset) {
    const dormant = dataset.dormant.map(({ item, enabled, after }) => ({ item, enabled, after }));
    setDatasetInfo(sim.world, { ...dataset, dormant, dir: resolve(inputDir) });
  }
  const provenance = {
    functions: new Map(functions.map(({ id, checksum }) => [id, checksum])),
    inputs: new Map(inputs.map(({ path, checksum }) => [resolve(folder, path), checksum])),
  };
  remember(sim.world, provenance, file);
  return sim;
}

/** Places are only used in messages, where a file's name is enough. The author's folders stay private. */
function withoutFolders({ datastore, observers, outputSets, dormant }: DatasetInfo): Omit<DatasetInfo, 'dir'> {
  const short = <T extends { place: string }>(item: T): T => ({ ...item, place: basename(item.place) });
  return {
    ...{ datastore: datastore.map(short), observers: observers.map(short), outputSets: outputSets.map(short) },
    dormant: dormant.map((each) => ({ ...each, item: short(each.item) })),
  };
}

/** A function from a later release cannot be made here. It is left out, so that the results can still be read. */
function libraryFunctions({ functions }: Manifest, file: string): PluggableFunction[] {
  return functions.flatMap(({ id, recipe }) => {
    try {
      return recipe ? fromRecipe(recipe) : [];
    } catch (thrown) {
      if (!(thrown instanceof ThalwegError) || thrown.code !== 'unknown-recipe') throw thrown;
      printWarning(`${file} was loaded without its function ${id}. ${thrown.message}`);
      return [];
    }
  });
}
