import { existsSync, readFileSync, realpathSync } from 'node:fs';
import { createRequire } from 'node:module';
import { isAbsolute, join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { types } from 'node:util';
import { compileFunction, runInNewContext } from 'node:vm';
import { ThalwegError } from '../errors.js';
import { host } from '../host/index.js';
import { BUILT_IN_TYPES, type BuiltInType } from '../host/serialization.js';
import type { ModuleReference, Reference, SerializationHost } from '../host/serialization.js';

const load = createRequire(import.meta.url);
const THALWEG_ROOT = new URL('../..', import.meta.url).href;
const PACKAGES_FOLDER = '/node_modules/';
const NODE_GLOBALS = `console process Buffer URL URLSearchParams TextEncoder TextDecoder structuredClone performance
  atob btoa setTimeout clearTimeout queueMicrotask`.split(/\s+/);
const NODE_MODULES = `assert assert/strict buffer child_process crypto events fs fs/promises os path perf_hooks stream
  url util v8 worker_threads zlib`.split(/\s+/);

const TYPE_TESTS: Record<BuiltInType, (value: object) => boolean> = {
  Set: types.isSet,
  Map: types.isMap,
  Date: types.isDate,
  RegExp: types.isRegExp,
  Number: types.isNumberObject,
  Error: types.isNativeError,
  ArrayBuffer: types.isArrayBuffer,
  SharedArrayBuffer: types.isSharedArrayBuffer,
  Buffer: Buffer.isBuffer,
  Promise: types.isPromise,
  Generator: types.isGeneratorObject,
  GeneratorFunction: types.isGeneratorFunction,
  Module: types.isModuleNamespaceObject,
  External: types.isExternal,
};

const toUrl = (script: string): string => (isAbsolute(script) ? pathToFileURL(script).href : script);
const digestOf = (file: string | URL): string => host.sha256(readFileSync(file));

function builtInTypeOf(value: object): BuiltInType | undefined {
  // Most of a large table is plain objects and arrays.
  if (Array.isArray(value) || Object.getPrototypeOf(value) === Object.prototype) return undefined;
  return BUILT_IN_TYPES.find((type) => TYPE_TESTS[type](value));
}

function builtIns(): [unknown, Reference][] {
  const language: string[] = runInNewContext('Object.getOwnPropertyNames(globalThis)');
  const globals = [...language, ...NODE_GLOBALS].filter((name) => name !== 'globalThis');
  return [
    ...globals.map((name): [unknown, Reference] => [Reflect.get(globalThis, name), { from: 'global', path: [name] }]),
    ...NODE_MODULES.map((name): [unknown, Reference] => [load(`node:${name}`), { from: 'node', name, path: [] }]),
    [load('node:crypto').webcrypto, { from: 'node', name: 'crypto', path: ['webcrypto'] }],
  ];
}

function isInstalled(script: string): boolean {
  const url = toUrl(script);
  if (url.startsWith(THALWEG_ROOT)) return true;
  if (!url.startsWith('file:') || !url.includes(PACKAGES_FOLDER)) return false;
  // The main script may itself be in node_modules, and importing it would run it again.
  const [, main = ''] = process.argv;
  return !(existsSync(main) && pathToFileURL(realpathSync(main)).href === url);
}

async function findExport(fn: unknown, script: string): Promise<Reference | undefined> {
  const url = toUrl(script);
  const cached = load.cache[fileURLToPath(url)];
  const exported: unknown = cached ? cached.exports : await import(url);
  const key = Object.keys(Object(exported)).find((name) => Reflect.get(Object(exported), name) === fn);
  if (exported !== fn && key === undefined) return undefined;
  const path = exported === fn ? [] : [key!];
  if (url.startsWith(THALWEG_ROOT)) return { from: 'thalweg', name: url.slice(THALWEG_ROOT.length), path };
  return { from: 'package', url, digest: digestOf(new URL(url)), commonJs: Boolean(cached), path };
}

async function loadModule(reference: ModuleReference): Promise<{ exports: unknown }> {
  if (reference.from !== 'package') {
    const { from, name } = reference;
    return { exports: from === 'node' ? load(`node:${name}`) : await import(THALWEG_ROOT + name) };
  }
  const { url, digest, commonJs } = reference;
  const name = decodeURIComponent(url.slice(url.lastIndexOf(PACKAGES_FOLDER) + PACKAGES_FOLDER.length));
  const folders = [join(process.cwd(), 'worker'), import.meta.url].flatMap(
    (from) => createRequire(from).resolve.paths('package') ?? [],
  );
  // The sender's own path is tried first, unless the sender has another kind of operating system.
  const sameSystem = /^file:\/\/\/\w:/.test(url) === (process.platform === 'win32');
  const file = [...(sameSystem ? [fileURLToPath(url)] : []), ...folders.map((folder) => join(folder, name))].find(
    (path) => existsSync(path) && digestOf(path) === digest,
  );
  if (file) return { exports: commonJs ? load(file) : await import(pathToFileURL(file).href) };
  throw new ThalwegError(
    'missing-package',
    `The model uses ${name}, which a worker lacks or has in another version. Install the same version in the folder where the worker starts.`,
  );
}

export const nodeSerialization: SerializationHost = {
  builtInTypeOf,
  builtIns,
  isInstalled,
  findExport,
  loadModule,
  compileFunction: (body, parameter, filename) =>
    compileFunction(body, [parameter], { filename }) as (argument: unknown) => unknown,
  allocateBuffer: (length) => Buffer.alloc(length),
};
