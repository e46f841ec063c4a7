import type { FileChanges } from '../../host/files.js';
import { host } from '../../host/index.js';
import { basename, dirname, extname, isInside, join, relative } from '../../host/paths.js';
import { pathIn, readError } from '../text/file.js';

/**
 * Adds to `files` a copy of an input of the dataset in `from`. `withSidecars` also takes the files that differ only in
 * their extension, as those of a shapefile do, and the files of a folder. Returns false if `from` has no such input.
 */
export async function copyInput(
  from: string,
  files: FileChanges,
  name: string,
  withSidecars = false,
): Promise<boolean> {
  const path = pathIn(from, name);
  const isFolder = host.isFolder(path);
  if (!isInside(from, path) || !(isFolder ? withSidecars : host.isFile(from, path))) return false;
  const folder = isFolder ? path : dirname(path);
  const stem = `${basename(path, extname(path))}.`;
  try {
    const names = withSidecars
      ? (await host.listFolder(folder)).filter((each) => isFolder || each.startsWith(stem))
      : [basename(path)];
    for (const each of names) {
      if (each.endsWith('.fluidx') || !host.isFile(folder, each)) continue;
      files.set(relative(from, join(folder, each)), await host.readFile(join(folder, each)));
    }
  } catch (cause) {
    throw readError(path, cause);
  }
  return true;
}
