import { readFileSync } from 'node:fs';
import { isAbsolute, relative, resolve, sep } from 'node:path';
import { messageOf, ThalwegError } from '../../errors.js';
import { host } from '../../host/index.js';
import { describe } from '../../message-text.js';
import type { Simulation } from '../../run/simulation.js';

/** The files that the functions declare, and some more, by their names in the input folder. */
export function inputFiles({ world }: Simulation, more: readonly string[] = []): Map<string, Uint8Array> {
  if (!Array.isArray(more) || more.some((name) => typeof name !== 'string'))
    throw new ThalwegError('bad-option', `files is ${describe(more)}. Give a list of names, such as ['rain.csv'].`);
  const { inputDir } = world.settings.environment;
  const declared = world.model.items.flatMap(({ signature }) => [
    ...signature!.requiresFiles,
    ...(signature!.fn.usesFiles ?? []).filter((name) => host.isFile(inputDir, name)),
  ]);
  return new Map(
    [...declared, ...more].map((name) => {
      const path = resolve(inputDir, name);
      const parts = relative(inputDir, path).split(sep);
      if (parts[0] === '..' || isAbsolute(name)) {
        const text = `${name} cannot go to the queue, since it is not named from inside the input folder ${inputDir}. Put it there.`;
        throw new ThalwegError('bad-path', text);
      }
      try {
        return [parts.join('/'), readFileSync(path)];
      } catch (cause) {
        const text = `${name} cannot go to the queue (${messageOf(cause)}). Put it in ${inputDir}.`;
        throw new ThalwegError('missing-file', text, { cause });
      }
    }),
  );
}
