// What running cells needs of the platform, beyond the engine's host. kernel/node/host.ts supplies it for Node.
import type { Compiled } from './compiled.js';

/** A place that an error passed through. */
export interface Frame {
  /** A cell's name or a file's path. */
  place: string;
  line: number;
  column: number;
  functionName?: string;
  /** The text of the line, if it is in the user's own code. */
  source?: string;
}

/** Takes printed text. */
export type Print = (stream: 'stdout' | 'stderr', text: string) => void;

/** The exports of a module. */
export type Namespace = Record<string, unknown>;

/** Loads modules as if from a file in the notebook's folder. */
export interface ModuleLoader {
  /** What `import.meta` is in a cell. */
  readonly meta: object;
  /** The globals that belong to the platform's modules, such as `require`. */
  readonly globals: object;
  /** What `import()` does in a cell. */
  load(specifier: string): Promise<Namespace>;
  /** The paths of the user's files that have been loaded, if there has been an import since the last call. */
  takeFiles(): string[];
}

export interface KernelHost {
  /** Gives the function that a cell's script defines. `name` and `code` are for its stack traces. */
  evaluate(compiled: Compiled, name: string, code: string): unknown;
  /** Called just before a cell runs, so that a debugger can set its breakpoints. */
  beforeCell?(): void;
  /** Resolves after the promises that were left rejected have been reported. */
  nextTurn(): Promise<void>;
  /** Sends all that is printed to `print`. */
  captureOutput?(print: Print): void;
  /** Has `listener` told of the errors and the rejections that nothing catches. */
  onUncaught?(listener: (error: unknown) => void): void;
  /** The frames of an error, innermost first, without Thalweg's and the platform's. */
  framesOf(error: Error): Frame[];
  /** Told when an error is thrown at an `await`, since it may have no frame in the user's code. */
  noteAwait?(error: unknown): void;
  /** Frees unused memory if little is left, and says whether there is enough now. */
  freeMemory(): boolean;
}

/** Until a platform adds its own members, cells run with what the language alone provides. */
export const kernelHost: KernelHost = {
  evaluate: ({ script }) => (0, eval)(script),
  nextTurn: () => new Promise((resolve) => setTimeout(resolve)),
  framesOf: () => [],
  freeMemory: () => true,
};
