import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { ThalwegError } from '../../../engine/index.js';
import type { LibraryFunction } from '../../../engine/library/function.js';
import { NodeModuleLoader } from '../modules/loader.js';
import { each, wait, wake } from '../../cells/awaits.js';
import { RUNTIME } from '../../names.js';
import { mapStacks } from '../stacks.js';

/** The functions that some files export, by name or by default, alone or in lists. */
export async function loadFunctions(files: readonly string[]): Promise<LibraryFunction[]> {
  if (files.length === 0) return [];
  const modules = startLoader();
  const functions = new Set<LibraryFunction>();
  for (const file of files) {
    if (!existsSync(file))
      throw new ThalwegError('missing-file', `The file of functions ${file} was not found. Correct the name.`);
    const found = Object.values(await modules.load(resolve(file)))
      .flat()
      .filter(isFunction);
    if (found.length === 0) {
      const example = `export const runoff = defineFunction({ id: 'runoff', runStep() { … } })`;
      throw new ThalwegError('no-function', `${file} exports no function of a model. Write, for example, ${example}.`);
    }
    for (const fn of found) {
      if ([...functions].some((other) => other !== fn && other.id === fn.id)) {
        throw new ThalwegError(
          'duplicate-function',
          `${file} exports a second function with the id ${fn.id}. Export only one.`,
        );
      }
      functions.add(fn);
    }
  }
  return [...functions];
}

const isFunction = (value: unknown): value is LibraryFunction =>
  typeof value === 'object' && value !== null && 'runStep' in value;

/** The loader of a notebook's imports, with no language thread. */
function startLoader(): NodeModuleLoader {
  Object.defineProperty(globalThis, RUNTIME, { value: { wait, wake, each } });
  mapStacks();
  return new NodeModuleLoader(undefined, resolve('command'));
}
