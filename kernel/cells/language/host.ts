// What the compiler needs of the platform. It is separate from the kernel's host, since it runs in another thread.
import type TS from '@tslab/typescript-for-tslab';
import type * as Converter from 'tslab/dist/converter.js';
import type * as Inspect from 'tslab/dist/inspect.js';
import { setCompiler } from './compiler.js';

/** The parts of tslab that we use. */
export type Tslab = Pick<typeof Converter, 'createConverter' | 'isCompleteCode'> &
  Pick<typeof Inspect, 'printQuickInfo'>;

export interface LanguageHost {
  /** tslab's build of TypeScript. It reads declarations through its own `sys`. */
  readonly compiler: typeof TS;
  /** Loads tslab, giving it `compiler` in place of the one that it imports. */
  loadTslab(compiler: object): Tslab;
  /** Where declarations lie, with `/` between folders: TypeScript's library, those of Node, and Thalweg's. */
  readonly folders: { library: string; nodeTypes: string; thalweg: string };
  listFolder(folder: string): string[];
  /** The text of one of the user's files; undefined if it is not on the disk. */
  readSource(path: string): string | undefined;
  /** A text that changes when the file does; undefined if there is no such file. */
  fileVersion(path: string): string | undefined;
  /** A path from the notebook's folder. */
  relativePath(path: string): string;
  /** Whether a module is part of the platform, as `fs` is of Node. */
  isBuiltin(specifier: string): boolean;
}

export let languageHost: LanguageHost;

/** Must be called before anything else in this folder is used. */
export function setLanguageHost(host: LanguageHost): void {
  languageHost = host;
  setCompiler(host.compiler);
}
