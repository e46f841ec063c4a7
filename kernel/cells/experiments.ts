// Connects experiments to cells: the names of variables, the cells' runtime, the Stop button and a progress bar.
import { host } from '../../engine/host/index.js';
import { experimentHost, ThalwegError } from '../../engine/internal.js';
import { RUNTIME, notebookName } from '../names.js';
import type { Frontend } from '../protocol/frontend.js';
import { ProgressBar } from './progress.js';
import { currentSignal } from './awaits.js';

/** Replaces the cells' runtime in a worker, where a class may bring an async method. Stop does not apply there. */
const WORKER_RUNTIME = {
  wait: (awaited: unknown) => awaited,
  wake: (value: unknown) => value,
  each: (items: unknown) => items,
  import(): never {
    throw new ThalwegError('cannot-travel', 'import() does not work in a member. Import at the top of a cell.');
  },
};

export function connectExperiments(frontend: Frontend): void {
  const runtime: { meta: object } = Reflect.get(globalThis, RUNTIME);
  const workerRuntime = { ...WORKER_RUNTIME, meta: runtime.meta };
  experimentHost.substitute = (value) => (value === runtime ? workerRuntime : value);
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
