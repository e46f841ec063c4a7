import { ThalwegError } from '../errors.js';

/** One of the scopes around a function, with a copy of the variables that closures use. */
export interface ClosureScope {
  /** `Global`, `Script`, `Module`, `Block`, `Closure (name)` and the like. */
  readonly description: string;
  readonly object: Record<string, unknown>;
}

/** What the language hides of a function. */
export interface FunctionInternals {
  /** Innermost first. */
  readonly scopes: readonly ClosureScope[];
  readonly location?: { scriptId: string; lineNumber: number; columnNumber: number };
  readonly bound?: { target: unknown; self: unknown; args: unknown[] };
}

/** Who wrote a script. Node's own count as a package's. */
export type Author = 'user' | 'thalweg' | 'package';

/** Modules, and looking into the user's code. */
export interface CodeHost {
  /** Loads one of Thalweg's dependencies at once, where a call cannot wait and should not pay for it until needed. */
  loadPackage(name: string): unknown;
  /** Whether `loadPackage` has the parser with which functions' text is read. */
  readonly readsCode: boolean;
  /** Undefined where closures cannot be read. */
  internalsOf(fn: object): FunctionInternals | undefined;
  /** An object's `#private` fields, by name. */
  privateFields(object: object): Map<string, unknown>;
  /** The file or the cell in which each script lies, by the id that a function's location gives. It is slow. */
  scriptUrls(): ReadonlyMap<string, string>;
  /** A script's text, unless it is very long. It is slow too. */
  scriptText(scriptId: string): string | undefined;
  authorOf(scriptId: string): Author;
  /** An array's own keys without its indexes, where there is a quick way to list them. */
  namedKeys(array: object): string[] | undefined;
  isProxy(value: object): boolean;
  /** A variable's name as the user wrote it, where a notebook has changed it. */
  nameOf(variable: string): string;
}

export const NO_CODE: CodeHost = {
  loadPackage(name) {
    throw new ThalwegError('missing-package', `The package ${name} cannot be loaded here.`);
  },
  readsCode: false,
  scriptText: () => undefined,
  authorOf: () => 'user',
  namedKeys: () => undefined,
  internalsOf: () => undefined,
  privateFields: () => new Map(),
  scriptUrls: () => new Map(),
  isProxy: () => false,
  nameOf: (variable) => variable,
};
