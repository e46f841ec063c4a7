import { resolve } from 'node:path';
import './host.js';
import { CellRunner } from '../cells/cell-runner.js';
import { Recorder } from '../notebook/recorder.js';
import type { Frontend } from '../protocol/frontend.js';
import { NodeInputTracker } from './input-tracker.js';
import type { LanguageThread } from './language/start.js';
import { NodeModuleLoader } from './modules/loader.js';
import { VERSION } from './package.js';
import { mapStacks } from './stacks.js';

/** Sets this process up to run cells, with the current folder as the notebook's. */
export function startSession(language: LanguageThread, frontend: Frontend): { runner: CellRunner; recorder: Recorder } {
  mapStacks();
  const runner = new CellRunner(language, frontend, new NodeModuleLoader(language, resolve('notebook')));
  return { runner, recorder: new Recorder(runner, new NodeInputTracker(process.cwd()), VERSION) };
}
