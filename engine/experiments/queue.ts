import { ThalwegError } from '../errors.js';
import { host } from '../host/index.js';
import type { Executor } from '../host/workers.js';
import { describe } from '../message-text.js';
import type { Simulation } from '../run/simulation.js';
import type { ExperimentSetup, Result, Task } from './setup.js';
import type { ExperimentOptions } from './types.js';

/** Connects to the queue of `options`. Workers get the files that the functions declare, and those of `options.files`. */
export function openQueue(
  { world }: Simulation,
  setup: ExperimentSetup,
  options: ExperimentOptions,
): Promise<Executor<Task, Result>> {
  const { queue, secret, files = [] } = options;
  if (!Array.isArray(files) || files.some((name) => typeof name !== 'string'))
    throw new ThalwegError('bad-option', `files is ${describe(files)}. Give a list of names, such as ['rain.csv'].`);
  const { inputDir } = world.settings.environment;
  const declared = world.model.items.flatMap(({ signature }) => [
    ...signature!.requiresFiles,
    ...(signature!.fn.usesFiles ?? []).filter((name) => host.isFile(inputDir, name)),
  ]);
  const request = { url: queue!, secret, setup: setup, inputDir, files: [...declared, ...files] };
  return host.openQueue(request) as Promise<Executor<Task, Result>>;
}
