import { readdir, readFile, stat } from 'node:fs/promises';
import { basename, dirname, extname, isAbsolute, join, relative, sep } from 'node:path';
import { writeInside } from '../../node/files.js';
import { pathIn } from '../text/file.js';

/**
 * Copies a file that a dataset names into another dataset. `withKin` also
 * takes those that differ only in their ending, as the parts of a shapefile do, and the files of a folder. Returns
 * false if nothing of that name lies inside `from`.
 */
export async function copyNamed(from: string, to: string, name: string, withKin = false): Promise<boolean> {
  const path = pathIn(from, name);
  const inner = relative(from, path);
  if (inner === '' || inner.split(sep)[0] === '..' || isAbsolute(inner)) return false;
  const found = await stat(path).catch(() => undefined);
  if (!found || (found.isDirectory() && !withKin)) return false;
  const folder = found.isDirectory() ? path : dirname(path);
  const stem = `${basename(path, extname(path))}.`;
  const names = withKin
    ? (await readdir(folder)).filter((each) => found.isDirectory() || each.startsWith(stem))
    : [basename(path)];
  for (const each of names) {
    const source = join(folder, each);
    if (each.endsWith('.fluidx') || !(await stat(source)).isFile()) continue;
    writeInside(to, relative(from, source), await readFile(source));
  }
  return true;
}
