import { cpSync, existsSync, readdirSync, readFileSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline/promises';
import { discardTemporary, temporaryPath } from '../../../engine/node/temporary-files.js';
import { ROOT } from '../package.js';
import { CommandError } from './command-error.js';

const COURSE = join(ROOT, 'notebooks');

/** The course's files, with `/` between folders. What a run of it leaves in the package's folder is not among them. */
export function courseFiles(): string[] {
  const below = (folder: string): string[] =>
    readdirSync(join(COURSE, folder), { withFileTypes: true }).flatMap((entry) =>
      entry.name.startsWith('.')
        ? []
        : entry.isDirectory()
          ? below(`${folder}/${entry.name}`)
          : `${folder}/${entry.name}`,
    );
  return [...readdirSync(COURSE).filter((name) => /^\d\d-.*\.ipynb$|^checks\.ts$/.test(name)), ...below('data')].sort();
}

/** The course as JSON text by path, from which the launcher's card copies it. */
export function packCourse(): string {
  return JSON.stringify(
    Object.fromEntries(courseFiles().map((file) => [file, readFileSync(join(COURSE, file), 'utf8')])),
  );
}

/** Puts the course in a folder that is empty, after asking if there is someone to ask. Gives its first notebook. */
export async function offerCourse(folder: string): Promise<string | undefined> {
  if (readdirSync(folder).some((name) => !name.startsWith('.'))) return undefined;
  if (process.stdin.isTTY) {
    const terminal = createInterface({ input: process.stdin, output: process.stdout });
    const answer = await terminal.question('This folder is empty. Copy the Thalweg course into it? [Y/n] ');
    terminal.close();
    if (/^\s*n/i.test(answer)) return undefined;
  }
  const files = courseFiles();
  // The copy is hidden until it is whole, so that a failed one leaves the folder empty, to be filled the next time.
  const copy = temporaryPath(folder);
  try {
    for (const file of files) cpSync(join(COURSE, file), join(copy, file));
    for (const name of readdirSync(copy))
      if (!existsSync(join(folder, name))) renameSync(join(copy, name), join(folder, name));
  } catch (error) {
    const reason = (error as NodeJS.ErrnoException).code;
    throw new CommandError(
      `Could not copy the course into ${folder} (${reason}): choose a folder that you may write in and that has room, or give --no-course.`,
    );
  } finally {
    discardTemporary(copy);
  }
  console.log('The course is in %s.', folder);
  return join(folder, files[0]);
}
