import { createRequire } from 'node:module';
import { join } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import { runInThisContext } from 'node:vm';
import { recoverFromInterrupt, watchProgress } from '../../engine/internal.js';
import * as api from '../../engine/index.js';
import { GATE, RUNTIME } from '../names.js';
import { type Frontend, attachFrontend } from '../protocol/frontend.js';
import { mapStacks, rememberCell } from '../node/stacks.js';
import { type MimeBundle, resultBundle, setDisplaySink } from '../../engine/views/display.js';
import { type ErrorReport, INTERRUPTED, plainText, reportRefusal, reportThrown } from './errors.js';
import { plugExperiments } from './experiments.js';
import * as notebookGlobals from './globals.js';
import type { Language } from '../node/language/start.js';
import { Modules } from '../node/modules/loader.js';
import { printTo } from './printing.js';
import { ProgressBar } from './progress.js';
import { Ration } from './output-limiter.js';
import { CellScope } from './scope.js';
import { plugViews } from './views.js';
import { each, runFor, wait, wake } from './awaits.js';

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

/** Called just before a cell runs. It does nothing while the debugger is off. */
const gate: () => void = runInThisContext('(function () { debugger; })', { filename: GATE });

/**
 * Runs cells in this thread, one at a time, with the current folder as the notebook's. It takes over the process's
 * globals, console and uncaught errors, so a process has one.
 */
export class Runner {
  private readonly modules: Modules;
  /** The globals that a cell's names must not overwrite. */
  private readonly reserved: string[];
  private readonly output: Ration;
  private bar: ProgressBar;
  private current?: Execution;

  constructor(
    private readonly language: Language,
    private readonly frontend: Frontend,
  ) {
    const dirname = process.cwd();
    const filename = join(dirname, 'notebook');
    const url = pathToFileURL(filename).href;
    this.modules = new Modules(language, url);
    this.bar = new ProgressBar(frontend);

    const load = (specifier: unknown): Promise<unknown> => this.modules.load(String(specifier));
    const runtime = { wait, wake, each, import: load, meta: { url, dirname, filename } };
    Object.defineProperty(globalThis, RUNTIME, { value: runtime });
    Object.assign(globalThis, api, notebookGlobals, { require: createRequire(url), __dirname: dirname });
    this.reserved = [globalThis, Object.prototype].flatMap((holder) => Object.getOwnPropertyNames(holder));

    // Progress bars go past the ration: they are drawn in place.
    const output = (this.output = new Ration(frontend));
    attachFrontend(output);
    printTo(output);
    mapStacks();
    setDisplaySink((data) => output.publish('display_data', { data, metadata: {}, transient: {} }));
    plugViews();
    plugExperiments(frontend);
    watchProgress((progress) => this.bar.report(progress));
    process.on('uncaughtException', (error) => this.showUncaught(error));
    process.on('unhandledRejection', (error) => this.showUncaught(error));
  }

  /** Checks and runs a cell. `name`, such as `In[3]`, stands for it in errors. Never rejects. */
  execute(code: string, name: string): Promise<Outcome> {
    return new Promise((resolve) => {
      const execution = { stop: new AbortController(), started: false, scope: new CellScope(), resolve };
      this.current = execution;
      this.output.renew();
      this.bar = new ProgressBar(this.frontend);
      void this.run(code, name, execution)
        .catch((thrown) => ({ error: reportThrown(thrown) }))
        // Node reports a promise that the cell left rejected in the next turn, and it should show under this cell.
        .then((outcome) => nextTurn(outcome))
        .then((outcome) => this.finish(execution, outcome));
    });
  }

  /** The user's files that cells have imported, if one has imported anything since the last call. */
  takeImportedFiles(): string[] {
    return this.modules.takeFiles();
  }

  /** Puts things in order after V8 has been made to drop whatever was running. */
  recover(): void {
    recoverFromInterrupt();
    this.bar.stop();
  }

  /** Ends the cell under way, if any. What it is waiting for no longer wakes it. */
  interrupt(): void {
    const execution = this.current;
    if (!execution) return;
    execution.stop.abort();
    runFor(new AbortController().signal);
    this.finish(execution, { error: INTERRUPTED });
  }

  /** Shows an error that no cell was there to catch. */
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
    if ('refused' in cell) return { error: reportRefusal(cell, name) };
    const filename = rememberCell(name, code, cell.map);
    const body: CellFunction = runInThisContext(cell.script, { filename, lineOffset: -1, displayErrors: false });

    runFor(stop.signal);
    const namespaces = [];
    for (const { specifier } of cell.imports) {
      namespaces.push(await this.modules.load(specifier));
      stop.signal.throwIfAborted();
    }
    execution.started = true;
    for (const [i, namespace] of namespaces.entries()) this.modules.bind(cell.imports[i], namespace, scope);
    scope.open(cell.variables);
    runFor(stop.signal);
    gate();
    const last = await body(scope);
    return { result: last && resultBundle(last[0]) };
  }

  private finish(execution: Execution, outcome: Outcome): void {
    if (this.current !== execution) return;
    execution.scope.close();
    this.output.settle();
    if (execution.started) this.language('commit', [...execution.scope.reached]).catch((e) => this.showUncaught(e));
    execution.resolve({ ...outcome, declared: [...execution.scope.reached] });
    this.current = undefined;
    // A run started from the inspector must not redraw this cell's bar.
    this.bar = new ProgressBar({ publish: () => undefined });
  }
}
