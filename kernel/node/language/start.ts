import { Worker } from 'node:worker_threads';
import { type Caller, caller } from '../rpc.js';
import type { ThreadService } from './thread.js';

/** Calls the language thread. */
export type LanguageThread = Caller<ThreadService>;

/** Starts the language thread, which takes about a second. `onFailure` is called if the thread dies. */
export function startLanguage(onFailure: (error: Error) => void): LanguageThread {
  // The checker recurses deeply, and the compiler makes much short-lived garbage.
  const resourceLimits = { stackSizeMb: 8, maxYoungGenerationSizeMb: 96 };
  const worker = new Worker(new URL('./thread.js', import.meta.url), { resourceLimits });
  return caller<ThreadService>(worker.on('error', onFailure));
}
