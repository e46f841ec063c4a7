import type { Compiled, CompileFailure } from '../compiled.js';
import { complete, type Completeness, completeness, type Completions, describe } from './completion.js';
import { emitFile } from './emit.js';
import { NotebookCompiler } from './notebook-compiler.js';

/** What the compiler of a notebook can be asked. */
export type LanguageService = {
  compile(code: string, reserved: string[]): Compiled | CompileFailure;
  commit(reached: string[]): void;
  complete(code: string, position: number): Completions;
  describe(code: string, position: number): string | undefined;
  completeness(code: string): Completeness;
  emitFile(fileName: string, code: string): string;
};

/** Calls a language service by the name of a method. The service may be in another thread. */
export type Language = <K extends keyof LanguageService>(
  name: K,
  ...args: Parameters<LanguageService[K]>
) => Promise<ReturnType<LanguageService[K]>>;

export function createLanguageService(): LanguageService {
  const notebook = new NotebookCompiler();
  return {
    compile: (code, reserved) => notebook.compile(code, reserved),
    commit: (reached) => notebook.commit(reached),
    complete: (code, position) => complete(notebook.declarations, code, position),
    describe: (code, position) => describe(notebook.declarations, code, position),
    completeness,
    emitFile,
  };
}
