// The language thread: it checks and emits cells, so that the compiler's memory and time stay out of the user's.
import { type MessagePort, parentPort } from 'node:worker_threads';
import { serve } from '../rpc.js';
import { complete, completeness, describe } from '../../cells/language/completion.js';
import { emitFile } from '../../cells/language/emit.js';
import { Notebook } from '../../cells/language/notebook-compiler.js';

const notebook = new Notebook();

const service = {
  compile: (code: string, reserved: string[]) => notebook.compile(code, reserved),
  commit: (reached: string[]) => notebook.commit(reached),
  complete: (code: string, position: number) => complete(notebook.declarations, code, position),
  describe: (code: string, position: number) => describe(notebook.declarations, code, position),
  completeness,
  emitFile,
  /** Serves another thread too. */
  connect: (port: MessagePort): void => serve(port, service),
};

/** What the language thread can be asked. */
export type LanguageService = typeof service;

serve(parentPort!, service);
