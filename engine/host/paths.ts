// The host's functions on paths, under the names that they have in `node:path`.
import { host } from './index.js';

export const resolve = (...parts: string[]): string => host.paths.resolve(...parts);
export const join = (...parts: string[]): string => host.paths.join(...parts);
export const relative = (from: string, to: string): string => host.paths.relative(from, to);
export const isAbsolute = (path: string): boolean => host.paths.isAbsolute(path);
export const dirname = (path: string): string => host.paths.dirname(path);
export const basename = (path: string, ending?: string): string => host.paths.basename(path, ending);
export const extname = (path: string): string => host.paths.extname(path);

/** Whether a path lies in a folder, at any depth. A folder is not inside itself. */
export function isInside(dir: string, path: string): boolean {
  const inner = relative(dir, path);
  return inner !== '' && inner.split(host.paths.sep)[0] !== '..' && !isAbsolute(inner);
}

/** A path as it is stored: relative to a folder, and with slashes, so that it works on another machine. */
export function portablePath(from: string, path: string): string {
  const inner = relative(from, path);
  return (isAbsolute(inner) ? path : inner || '.').split(host.paths.sep).join('/');
}
