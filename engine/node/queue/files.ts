import { readFileSync } from 'node:fs';
import { isAbsolute, relative, resolve, sep } from 'node:path';
import { messageOf, ThalwegError } from '../../errors.js';

/** The contents of files, by their names in the input folder. */
export function readInputFiles(inputDir: string, names: readonly string[]): Map<string, Uint8Array> {
  return new Map(
    names.map((name) => {
      const path = resolve(inputDir, name);
      const parts = relative(inputDir, path).split(sep);
      if (parts[0] === '..' || isAbsolute(name)) {
        const text = `${name} cannot be sent to the queue, since it is not named from inside the input folder ${inputDir}. Put it there.`;
        throw new ThalwegError('bad-path', text);
      }
      try {
        return [parts.join('/'), readFileSync(path)];
      } catch (cause) {
        const text = `${name} cannot be sent to the queue (${messageOf(cause)}). Put it in ${inputDir}.`;
        throw new ThalwegError('missing-file', text, { cause });
      }
    }),
  );
}
