import { ThalwegError } from '../errors.js';

/** A module that a worker can load by itself. */
export type ModuleReference =
  | { readonly from: 'node' | 'thalweg'; readonly name: string }
  | { readonly from: 'package'; readonly url: string; readonly digest: string; readonly commonJs: boolean };

/** A value that a worker has too, and finds by following `path` from a module or from the global object. */
export type Reference = { readonly path: readonly string[] } & (ModuleReference | { readonly from: 'global' });

/** The built-in types that serialization must tell apart, by their usual `Symbol.toStringTag` where they have one. */
export const BUILT_IN_TYPES = [
  'Set',
  'Map',
  'Date',
  'RegExp',
  'Number',
  'Error',
  'ArrayBuffer',
  'SharedArrayBuffer',
  'Buffer',
  'Promise',
  'Generator',
  'GeneratorFunction',
  'Module',
  'External',
] as const;
export type BuiltInType = (typeof BUILT_IN_TYPES)[number];

/** What it takes to send functions to a worker, with all the values that they use. */
export interface SerializationHost {
  /** The built-in type of an object, even if it belongs to a subclass or comes from another realm. */
  builtInTypeOf(value: object): BuiltInType | undefined;
  /** The globals and the built-in modules that every worker has. */
  builtIns(): [value: unknown, reference: Reference][];
  /** Whether a script belongs to Thalweg or to a package, so that a worker can import it without side effects. */
  isInstalled(script: string): boolean;
  /** Where a worker finds a function of an installed script; undefined if the script does not export it. */
  findExport(fn: unknown, script: string): Promise<Reference | undefined>;
  /** The exports are wrapped, since they may have a `then` of their own. */
  loadModule(reference: ModuleReference): Promise<{ exports: unknown }>;
  /** Makes a function of one parameter in the global scope. Stack traces show `filename`. */
  compileFunction(body: string, parameter: string, filename: string): (argument: unknown) => unknown;
  /** Zeros, as an object of the type `Buffer`. */
  allocateBuffer(length: number): Uint8Array;
}

export const NO_SERIALIZATION: SerializationHost = {
  builtInTypeOf(value) {
    const tag = Object.prototype.toString.call(value).slice('[object '.length, -1);
    return BUILT_IN_TYPES.find((type) => type === tag);
  },
  builtIns: () => [],
  isInstalled: () => false,
  findExport: async () => undefined,
  loadModule() {
    throw new ThalwegError('missing-package', 'The model uses a module, and a worker cannot load modules here.');
  },
  compileFunction: (body, parameter) => new Function(parameter, body) as (argument: unknown) => unknown,
  allocateBuffer: (length) => new Uint8Array(length),
};
