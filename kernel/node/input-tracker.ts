// Finds the files that a cell reads, through our readers or through Node's.
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { tmpdir } from 'node:os';
import { resolve, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { compareText } from '../../engine/compare-text.js';
import { MAX_BYTES } from '../../engine/formats/limits.js';
import { watchInputs } from '../../engine/formats/text/inputs.js';
import { host } from '../../engine/host/index.js';
import { portablePath } from '../../engine/host/paths.js';
import { built } from './package.js';
import type { InputTracker } from '../notebook/recorder.js';

const { readFileSync, statSync } = fs;

/** Undefined unless the path is that of an ordinary file, with something in it, that our readers would take. */
export function checksumOfFile(path: string): string | undefined {
  try {
    const stats = statSync(path);
    return stats.isFile() && stats.size > 0 && stats.size <= MAX_BYTES ? host.sha256(readFileSync(path)) : undefined;
  } catch {
    return undefined;
  }
}

/** Wraps the reading functions of `node:fs`, for the life of the thread. */
export class NodeInputTracker implements InputTracker {
  /** With the checksum, where a reader of ours has worked it out. */
  private readonly paths = new Map<string, string | undefined>();

  constructor(private readonly folder: string) {
    watchInputs((path, checksum) => this.paths.set(path, this.paths.get(path) ?? checksum));
    const apply = (read: (...args: unknown[]) => unknown, self: unknown, args: unknown[]): unknown => {
      const [file] = args;
      if (typeof file === 'string') this.add(file);
      else if (file instanceof URL && file.protocol === 'file:') this.add(fileURLToPath(file));
      return read.apply(self, args);
    };
    const watch = (holder: object, name: string): unknown =>
      Object.assign(holder, { [name]: new Proxy(Reflect.get(holder, name), { apply }) });
    for (const name of ['readFileSync', 'readFile', 'createReadStream']) watch(fs, name);
    watch(fs.promises, 'readFile');
    syncBuiltinESMExports();
  }

  add(file: string): void {
    const path = resolve(file);
    if (!this.paths.has(path)) this.paths.set(path, undefined);
  }

  take(): [path: string, checksum: string][] {
    const found = [...this.paths].flatMap(([path, known]): [string, string][] => {
      const checksum = this.isInput(path) && (known ?? checksumOfFile(path));
      return checksum ? [[portablePath(this.folder, path), checksum]] : [];
    });
    this.paths.clear();
    return found.sort(([a], [b]) => compareText(a, b));
  }

  /** Packages and scratch files are no inputs. */
  private isInput(path: string): boolean {
    const isWithin = (inner: string, outer: string): boolean => `${inner}${sep}`.startsWith(outer + sep);
    if (portablePath(this.folder, path).split('/').includes('node_modules') || isWithin(path, built())) return false;
    return !isWithin(path, tmpdir()) || isWithin(this.folder, tmpdir());
  }
}
