// Atomic writing of several files of one folder. The folder itself is never swapped, since it may hold the user's
// other files or be a working directory. The new files are written into a hidden folder inside it, and one rename of
// that folder to PENDING commits them all. Then they are moved into place. If the process is killed during those
// moves, whoever next reads or writes the folder completes them.
import fs from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import { ThalwegError } from '../errors.js';
import { isNotFound, writeError } from '../host/file-errors.js';
import type { Chunk, FileChanges } from '../host/files.js';
import { isInside } from '../host/paths.js';
import { checkReplaceable, createLike, followLinks, writeChunks } from './replace-file.js';
import { discardTemporary, forgetTemporary, temporaryPath } from './temporary-files.js';

const PENDING = '.thalweg-pending';
/** Its two subfolders: the new files, and an empty file for each that is to be removed. */
const [WRITE, REMOVE] = ['write', 'remove'];

export function replaceFiles(folder: string, changes: FileChanges): void {
  let [temporary, current]: (string | undefined)[] = [];
  try {
    const dir = followLinks(folder);
    const isNew = !fs.existsSync(dir);
    if (isNew) fs.mkdirSync(dirname(dir), { recursive: true });
    else recoverFolder(dir);
    fs.mkdirSync((temporary = temporaryPath(isNew ? dirname(dir) : dir)));
    for (const [name, content] of changes) {
      current = resolve(dir, name);
      if (hasContent(current, content)) continue;
      checkInside(dir, current);
      const staged = join(temporary, isNew ? '' : content === undefined ? REMOVE : WRITE, relative(dir, current));
      fs.mkdirSync(dirname(staged), { recursive: true });
      createLike(staged, checkReplaceable(current));
      if (!isNew) fs.accessSync(nearestExisting(dirname(current)), fs.constants.W_OK);
      writeChunks(staged, content ?? '', true);
    }
    current = undefined;
    fs.renameSync(temporary, isNew ? dir : join(dir, PENDING));
    forgetTemporary(temporary);
  } catch (cause) {
    if (temporary) discardTemporary(temporary);
    throw writeError(current ?? folder, cause, `Nothing in ${folder} was changed.`);
  }
  recoverFolder(folder);
}

export function recoverFolder(dir: string): void {
  const pending = join(dir, PENDING);
  if (!fs.existsSync(pending) || !fs.lstatSync(pending, { throwIfNoEntry: false })?.isDirectory()) return;
  let current = dir;
  try {
    // All that can be done beforehand is, so that the renames follow each other at once.
    const moves = [REMOVE, WRITE].flatMap((action) =>
      filesUnder(join(pending, action)).map((staged) => {
        const target = (current = resolve(dir, relative(join(pending, action), staged)));
        checkInside(dir, target);
        fs.mkdirSync(dirname(target), { recursive: true });
        return { action, staged, target };
      }),
    );
    for (const { action, staged, target } of moves) {
      current = target;
      unlessGone(() => (action === WRITE ? fs.renameSync(staged, target) : fs.unlinkSync(target)));
    }
    fs.rmSync(pending, { recursive: true, force: true });
  } catch (cause) {
    const outcome = `The rest of the last save is kept in ${pending}, and is put in place when the dataset is next opened or saved.`;
    throw writeError(current, cause, outcome);
  }
}

/** Another process may be completing the same moves. */
function unlessGone<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch (thrown) {
    if (isNotFound(thrown)) return undefined;
    throw thrown;
  }
}

/** The ordinary files at any depth. Links are not followed. */
function filesUnder(path: string): string[] {
  const stats = fs.lstatSync(path, { throwIfNoEntry: false });
  if (!stats?.isDirectory()) return stats?.isFile() ? [path] : [];
  return (unlessGone(() => fs.readdirSync(path)) ?? []).flatMap((name) => filesUnder(join(path, name)));
}

function hasContent(path: string, content: Chunk | undefined): boolean {
  const stats = fs.statSync(path, { throwIfNoEntry: false });
  if (!stats || content === undefined) return !stats && content === undefined;
  return (
    stats.isFile() && stats.size === Buffer.byteLength(content) && fs.readFileSync(path).equals(Buffer.from(content))
  );
}

function nearestExisting(path: string): string {
  return fs.existsSync(path) || dirname(path) === path ? path : nearestExisting(dirname(path));
}

/** A dataset may come from anyone, so opening it must not write outside it, not even through a linked folder. */
function checkInside(dir: string, path: string): void {
  const real = (each: string): string => {
    const existing = nearestExisting(each);
    return join(fs.realpathSync(existing), relative(existing, each));
  };
  if (isInside(real(dir), join(real(dirname(path)), 'file'))) return;
  const text = `${path} was not written, since a link or its name leads out of ${dir}. Use an ordinary folder inside it.`;
  throw new ThalwegError('bad-path', text);
}
