// The language thread. It checks and compiles cells, so that the compiler takes none of the user's heap or time.
import { type MessagePort, parentPort } from 'node:worker_threads';
import './host.js';
import { createLanguageService } from '../../cells/language/service.js';
import { serve } from '../rpc.js';

const service = {
  ...createLanguageService(),
  /** Serves another thread too. */
  connect: (port: MessagePort): void => serve(port, service),
};

/** What the language thread can be asked. */
export type ThreadService = typeof service;

serve(parentPort!, service);
