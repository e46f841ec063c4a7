// What experiments need to know of cells: their names, their machinery, Stop, and a place for progress.
import { host } from '../../engine/host/index.js';
import { experimentHost, ThalwegError } from '../../engine/internal.js';
import { RUNTIME, notebookName } from '../names.js';
import type { Frontend } from '../protocol/frontend.js';
import { ProgressBar } from './progress.js';
import { currentSignal } from './awaits.js';

/** A class may have an async method that no member calls. In a worker there is no Stop to guard its waits for. */
const IN_A_WORKER = {
  wait: (awaited: unknown) => awaited,
  wake: (value: unknown) => value,
  each: (items: unknown) => items,
  import(): never {
    throw new ThalwegError('cannot-travel', 'import() does not work in a member. Import at the top of a cell.');
  },
};

export function plugExperiments(frontend: Frontend): void {
  const runtime: { meta: object } = Reflect.get(globalThis, RUNTIME);
  const standIn = { ...IN_A_WORKER, meta: runtime.meta };
  experimentHost.substitute = (value) => (value === runtime ? standIn : value);
  host.nameOf = notebookName;
  experimentHost.onStart = () => {
    const signal = currentSignal();
    const bar = new ProgressBar(frontend, 'runs');
    return {
      signal,
      onProgress(progress) {
        bar.report(progress);
        if (!progress.finished || !signal.aborted || progress.done === 0) return;
        frontend.write(
          'stderr',
          `What was done is kept: lastExperiment() gives the result of ${progress.done} runs.\n`,
        );
      },
    };
  };
}
