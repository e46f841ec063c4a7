import { recoverFromInterrupt, watchProgress } from '../../engine/internal.js';
import * as api from '../../engine/api.js';
import { RUNTIME } from '../names.js';
import { type Frontend, attachFrontend } from '../protocol/frontend.js';
import { type MimeBundle, resultBundle, setDisplaySink } from '../../engine/views/display.js';
import { type ErrorReport, INTERRUPTED, plainText, reportCompileFailure, reportThrown } from './errors.js';
import { connectExperiments } from './experiments.js';
import * as notebookGlobals from './globals.js';
import { sendOutputTo } from './printing.js';
import { ProgressBar } from './progress.js';
import { OutputLimiter } from './output-limiter.js';
import { CellScope } from './scope.js';
import { connectViews } from './views.js';
import { each, setCurrentSignal, wait, wake } from './awaits.js';
import { kernelHost, type ModuleLoader } from './host.js';
import type { Language } from './language/service.js';

/** How a cell ended: with an error, or else with what its last value shows, if anything. */
export interface Outcome {
  error?: ErrorReport;
  result?: MimeBundle;
  /** The globals that the cell declared. */
  declared?: string[];
}

interface Execution {
  stop: AbortController;
  /** Whether the cell's imports have loaded. Until then, none of its declarations count. */
  started: boolean;
  scope: CellScope;
  resolve(outcome: Outcome): void;
}

type CellFunction = (scope: CellScope) => Promise<[unknown] | undefined>;

/**
 * Runs cells in this thread, one at a time. It takes over the thread's globals, console and uncaught errors, so a
 * thread can have only one.
 */
export class CellRunner {
  /** The globals that a cell's names must not overwrite. */
  private readonly reserved: string[];
  private readonly output: OutputLimiter;
  private bar: ProgressBar;
  private current?: Execution;

  constructor(
    private readonly language: Language,
    private readonly frontend: Frontend,
    private readonly modules: ModuleLoader,
  ) {
    this.bar = new ProgressBar(frontend);

    const load = (specifier: unknown): Promise<unknown> => this.modules.load(String(specifier));
    const runtime = { wait, wake, each, import: load, meta: modules.meta };
    Object.defineProperty(globalThis, RUNTIME, { value: runtime });
    Object.assign(globalThis, api, notebookGlobals, modules.globals);
    this.reserved = [globalThis, Object.prototype].flatMap((holder) => Object.getOwnPropertyNames(holder));

    // Progress bars do not count against the output limits, since they are redrawn in place.
    const output = (this.output = new OutputLimiter(frontend));
    attachFrontend(output);
    sendOutputTo(output);
    setDisplaySink((data) => output.publish('display_data', { data, metadata: {}, transient: {} }));
    connectViews();
    connectExperiments(frontend);
    watchProgress((progress) => this.bar.report(progress));
    kernelHost.onUncaught?.((error) => this.showUncaught(error));
  }

  /** Checks and runs a cell. `name`, such as `In[3]`, stands for it in errors. Never rejects. */
  execute(code: string, name: string): Promise<Outcome> {
    return new Promise((resolve) => {
      const execution = { stop: new AbortController(), started: false, scope: new CellScope(), resolve };
      this.current = execution;
      this.output.reset();
      this.bar = new ProgressBar(this.frontend);
      void this.run(code, name, execution)
        .catch((thrown) => ({ error: reportThrown(thrown) }))
        // A promise that the cell left rejected is reported in the next turn, and it should show under this cell.
        .then((outcome) => kernelHost.nextTurn().then(() => outcome))
        .then((outcome) => this.finish(execution, outcome));
    });
  }

  /** The user's files that cells have imported, if one has imported anything since the last call. */
  takeImportedFiles(): string[] {
    return this.modules.takeFiles();
  }

  /** Restores a consistent state after V8 has terminated the running code. */
  recover(): void {
    recoverFromInterrupt();
    this.bar.stop();
  }

  /** Ends the running cell, if any. Its code does not resume after the `await` that it is in. */
  interrupt(): void {
    const execution = this.current;
    if (!execution) return;
    execution.stop.abort();
    setCurrentSignal(new AbortController().signal);
    this.finish(execution, { error: INTERRUPTED });
  }

  /** Shows an error that no cell caught, such as one from a timer. */
  showUncaught(error: unknown): void {
    this.output.write('stderr', `Uncaught ${plainText(reportThrown(error))}\n`);
  }

  /** The notebook's variables, each with a way to read it. */
  variables(): [string, () => unknown][] {
    const scope = this.current?.scope ?? new CellScope();
    const names = Object.keys(globalThis).filter((name) => !this.reserved.includes(name));
    return names.sort().map((name) => [name, () => scope.read(name)]);
  }

  private async run(code: string, name: string, execution: Execution): Promise<Outcome> {
    const { scope, stop } = execution;
    const cell = await this.language('compile', code, this.reserved);
    stop.signal.throwIfAborted();
    if ('problems' in cell) return { error: reportCompileFailure(cell, name) };
    const body = kernelHost.evaluate(cell, name, code) as CellFunction;

    setCurrentSignal(stop.signal);
    const namespaces = [];
    for (const { specifier } of cell.imports) {
      namespaces.push(await this.modules.load(specifier));
      stop.signal.throwIfAborted();
    }
    execution.started = true;
    for (const [i, namespace] of namespaces.entries()) scope.bindImport(cell.imports[i], namespace);
    scope.open(cell.variables);
    setCurrentSignal(stop.signal);
    kernelHost.beforeCell?.();
    const last = await body(scope);
    return { result: last && resultBundle(last[0]) };
  }

  private finish(execution: Execution, outcome: Outcome): void {
    if (this.current !== execution) return;
    execution.scope.close();
    this.output.flush();
    if (execution.started) this.language('commit', [...execution.scope.reached]).catch((e) => this.showUncaught(e));
    execution.resolve({ ...outcome, declared: [...execution.scope.reached] });
    this.current = undefined;
    // A run started from the inspector must not redraw this cell's bar.
    this.bar = new ProgressBar({ publish: () => undefined });
  }
}
