// What need not travel, since every worker has it: the language, Node, Thalweg and installed packages.
import { existsSync, readFileSync, realpathSync } from 'node:fs';
import { createRequire } from 'node:module';
import { isAbsolute, join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { runInNewContext } from 'node:vm';
import { ThalwegError } from '../../errors.js';
import { checksumOf } from '../../formats/text/inputs.js';
import type { Reference } from './nodes.js';

const load = createRequire(import.meta.url);
const OURS = new URL('../../..', import.meta.url).href;
const INSTALLED = '/node_modules/';
const NODE_GLOBALS = `console process Buffer URL URLSearchParams TextEncoder TextDecoder structuredClone performance
  atob btoa setTimeout clearTimeout queueMicrotask`.split(/\s+/);
const NODE_MODULES = `assert assert/strict buffer child_process crypto events fs fs/promises os path perf_hooks stream
  url util v8 worker_threads zlib`.split(/\s+/);

export const isObject = (value: unknown): value is object =>
  typeof value === 'function' || (typeof value === 'object' && value !== null);

let builtIn: Map<unknown, Reference> | undefined;

/** Where a worker finds a value of the language or of Node. */
export function builtInReference(value: unknown): Reference | undefined {
  if (!builtIn) {
    const table = (builtIn = new Map());
    const language: string[] = runInNewContext('Object.getOwnPropertyNames(globalThis)');
    const globals = [...language, ...NODE_GLOBALS].filter((name) => name !== 'globalThis');
    const level: [unknown, Reference][] = [
      ...globals.map((name): [unknown, Reference] => [Reflect.get(globalThis, name), { from: 'global', path: [name] }]),
      ...NODE_MODULES.map((name): [unknown, Reference] => [load(`node:${name}`), { from: 'node', name, path: [] }]),
      [load('node:crypto').webcrypto, { from: 'node', name: 'crypto', path: ['webcrypto'] }],
    ];
    for (const [item, reference] of level) {
      if (table.has(item) || !(isObject(item) || typeof item === 'symbol')) continue;
      table.set(item, reference);
      const { from, path } = reference;
      if (!isObject(item) || (path.length > (from === 'global' ? 1 : 0) && path.at(-1) !== 'prototype')) {
        if (typeof item === 'function') level.push([item.prototype, { ...reference, path: [...path, 'prototype'] }]);
        continue;
      }
      for (const [key, { value: inner }] of Object.entries(Object.getOwnPropertyDescriptors(item))) {
        // The data of the process, such as its arguments, is not the same in a worker.
        if (path[0] !== 'process' || typeof inner === 'function')
          level.push([inner, { ...reference, path: [...path, key] }]);
      }
    }
  }
  return builtIn.get(value);
}

const asUrl = (place: string): string => (isAbsolute(place) ? pathToFileURL(place).href : place);

/** Whether a script is Thalweg's or a package's, and so can be imported with no harm. */
export function isInstalled(place: string): boolean {
  const url = asUrl(place);
  if (!url.startsWith('file:') || url.startsWith(OURS)) return url.startsWith(OURS);
  // The program itself may lie among the packages, and importing it would run it again.
  const [, main = ''] = process.argv;
  return url.includes(INSTALLED) && !(existsSync(main) && pathToFileURL(realpathSync(main)).href === url);
}

/** Where a worker finds a function of an installed script, if that exports it. */
export async function exportedReference(fn: unknown, place: string): Promise<Reference | undefined> {
  const url = asUrl(place);
  const cached = load.cache[fileURLToPath(url)];
  const exported: unknown = cached ? cached.exports : await import(url);
  const key = Object.keys(Object(exported)).find((name) => Reflect.get(Object(exported), name) === fn);
  if (exported !== fn && key === undefined) return undefined;
  const path = exported === fn ? [] : [key!];
  if (url.startsWith(OURS)) return { from: 'thalweg', name: url.slice(OURS.length), path };
  return { from: 'package', url, digest: checksumOf(readFileSync(new URL(url))), commonJs: Boolean(cached), path };
}

/** Loads what a reference stands for. */
export async function follow(reference: Reference): Promise<[unknown]> {
  let value = (await startOf(reference))[0];
  for (const key of reference.path) {
    value = Reflect.get(Object(value), key);
    if (value !== undefined) continue;
    throw new ThalwegError(
      'cannot-travel',
      `The model uses ${reference.path.join('.')}, which a worker does not have. If you added it, make it a function of your own.`,
    );
  }
  return [value];
}

async function startOf(reference: Reference): Promise<[unknown]> {
  if (reference.from === 'global') return [globalThis];
  if (reference.from !== 'package') {
    return [reference.from === 'node' ? load(`node:${reference.name}`) : await import(OURS + reference.name)];
  }
  const { url, digest, commonJs } = reference;
  const inside = decodeURIComponent(url.slice(url.lastIndexOf(INSTALLED) + INSTALLED.length));
  const folders = [join(process.cwd(), 'worker'), import.meta.url].flatMap(
    (from) => createRequire(from).resolve.paths('package') ?? [],
  );
  // The sender's own path comes first, unless it is one of another system.
  const sameSystem = /^file:\/\/\/\w:/.test(url) === (process.platform === 'win32');
  const file = [...(sameSystem ? [fileURLToPath(url)] : []), ...folders.map((folder) => join(folder, inside))].find(
    (path) => existsSync(path) && checksumOf(readFileSync(path)) === digest,
  );
  if (file) return [commonJs ? load(file) : await import(pathToFileURL(file).href)];
  throw new ThalwegError(
    'missing-package',
    `The model uses ${inside}, which a worker lacks or has in another version. Install the same version in the folder where the worker starts.`,
  );
}
