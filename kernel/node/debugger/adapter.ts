import type { Debugger } from 'node:inspector';
import { VALUE_READER } from '../../names.js';
import type { Content } from '../../protocol/messages.js';
import { CELL_PATHS, cellPath } from './cell-path.js';
import { evaluate, localNames, localsOf, stackOf } from './frames.js';
import type { Variable } from './value-reader.js';
import type { Move } from './stepping.js';
import { Target } from './target.js';

/** The thread that runs cells. */
interface Debuggee {
  readonly loaded: Promise<void>;
  interrupt(): Promise<void>;
  noteTermination(): void;
}

const THREAD = 1;
/** The value reader's references count from 1. Above these are the globals, then the locals of each frame. */
const GLOBALS = 2 ** 30;
const CAPABILITIES = {
  supportsConfigurationDoneRequest: true,
  supportsModulesRequest: true,
  exceptionBreakpointFilters: [],
};
const MOVES = new Map<string, Move>([
  ['continue', 'resume'],
  ['next', 'stepOver'],
  ['stepIn', 'stepInto'],
  ['stepOut', 'stepOut'],
]);

function text(value: unknown, name: string): string {
  if (typeof value !== 'string') throw new Error(`The request needs ${name}, as text.`);
  return value;
}

const pathOf = ({ source }: Content): string => text(Object(source).path, 'source.path');

function linesOf({ breakpoints = [] }: Content): number[] {
  const lines = Array.isArray(breakpoints) ? breakpoints.map((each) => Object(each).line) : [NaN];
  if (lines.every((line) => Number.isInteger(line) && line > 0)) return lines;
  throw new Error('The request needs a list of breakpoints, each with a line counted from 1.');
}

/** Answers Jupyter's debug requests, in the socket thread. Nothing is attached to V8 until the debugger is turned on. */
export class Adapter {
  private target?: Target;
  private serial = 0;
  private running = false;
  /** The globals as last read. JupyterLab asks at each output, and that must not disturb a running cell. */
  private globals: Variable[] = [];
  /** The cells that have breakpoints and may never have run. */
  private readonly dumped = new Map<string, string>();

  /** `publish` sends a `debug_event`. */
  constructor(
    private readonly main: Debuggee,
    private readonly publish: (event: Content) => void,
  ) {}

  /** Answers a `debug_request`. Never rejects. */
  async reply({ seq, command, arguments: given }: Content): Promise<Content> {
    const outcome = await this.answer(command, Object(given)).then(
      (body = {}) => ({ success: true, body }),
      (error) => ({ success: false, message: error.message, body: {} }),
    );
    return { type: 'response', seq: ++this.serial, request_seq: seq, command, ...outcome };
  }

  /** Runs a cell. */
  async during<T>(cell: () => Promise<T>): Promise<T> {
    this.running = true;
    try {
      return await cell();
    } finally {
      this.running = false;
      this.target?.cellEnded();
      this.releaseValues();
    }
  }

  /** Stops whatever the main thread is doing, paused or not. */
  interrupt(): Promise<void> {
    const interrupt = (): Promise<void> => this.main.interrupt();
    return this.target?.stop(interrupt, () => this.main.noteTermination()) ?? interrupt();
  }

  /** Turns the debugger off. Paused code goes on. */
  detach(): void {
    this.releaseValues();
    this.target?.close();
    this.target = undefined;
    this.dumped.clear();
  }

  private async answer(asked: unknown, given: Content): Promise<object | undefined> {
    const command = text(asked, 'command');
    if (command === 'debugInfo') return this.info();
    if (command === 'initialize') return CAPABILITIES;
    if (command === 'attach') return this.attach();
    if (command === 'disconnect') return void this.detach();
    if (command === 'configurationDone' || command === 'setExceptionBreakpoints') return undefined;
    if (command === 'threads') return { threads: [{ id: THREAD, name: 'Notebook' }] };
    if (command === 'modules') return { modules: this.target?.scripts.files() ?? [] };
    if (command === 'dumpCell') {
      const code = text(given.code, 'code');
      this.dumped.set(cellPath(code), code);
      return { sourcePath: cellPath(code) };
    }
    const { target } = this;
    if (!target && command === 'inspectVariables') return { variables: [] };
    if (!target)
      throw new Error(`The debugger is off, so it cannot answer ${command}. Turn it on with the bug button.`);
    return target.enqueue(() => this.ask(target, command, given));
  }

  private async ask(target: Target, command: string, given: Content): Promise<object | undefined> {
    const { inspector, scripts, frames = [] } = target;
    const frame = (id: unknown): Debugger.CallFrame | undefined =>
      typeof id === 'number' ? frames[id - 1] : undefined;
    const busy = this.running && !target.frames;
    if (MOVES.has(command)) return target.go(MOVES.get(command)!).then(() => ({ allThreadsContinued: true }));
    switch (command) {
      case 'pause':
        if (busy) await target.pause();
        return undefined;
      case 'setBreakpoints': {
        const [path, lines] = [pathOf(given), linesOf(given)];
        await target.breakpoints.set(path, lines);
        return { breakpoints: lines.map((line) => ({ verified: true, line, source: { path } })) };
      }
      case 'source': {
        const path = pathOf(given);
        const content = scripts.at(path).at(-1)?.text ?? this.dumped.get(path);
        if (content === undefined) throw new Error(`${path} is not a cell, nor a file that a cell has imported.`);
        return { content, mimeType: 'text/typescript' };
      }
      case 'stackTrace':
        return { stackFrames: stackOf(frames, scripts) };
      case 'scopes': {
        const chosen = frame(given.frameId);
        const scopes = [{ name: 'Globals', variablesReference: GLOBALS, expensive: false }];
        // JupyterLab shows the first, and at a cell's top level there is mostly nothing local.
        if (!chosen || !(await localNames(inspector, chosen)).length) return { scopes };
        const locals = { name: 'Locals', variablesReference: GLOBALS + Number(given.frameId), expensive: false };
        return { scopes: [locals, ...scopes] };
      }
      case 'variables': {
        const reference = given.variablesReference;
        if (typeof reference !== 'number') throw new Error('The request needs variablesReference, as a number.');
        if (busy) return { variables: [] };
        const chosen = frame(reference - GLOBALS);
        if (chosen) return { variables: await localsOf(inspector, chosen) };
        return { variables: await inspector.callReader(reference === GLOBALS ? 'globals()' : `expand(${reference})`) };
      }
      case 'inspectVariables':
        if (!busy) this.globals = await inspector.callReader('globals()');
        return { variables: this.globals };
      case 'evaluate':
        if (busy) throw new Error('A cell is running. Pause it first.');
        return evaluate(inspector, text(given.expression, 'expression'), frame(given.frameId ?? 1));
      default:
        throw new Error(`This debugger has no command ${command}.`);
    }
  }

  private info(): object {
    const marked = [...(this.target?.breakpoints.lines ?? [])];
    return {
      ...CELL_PATHS,
      isStarted: this.target !== undefined,
      breakpoints: marked.map(([source, lines]) => ({ source, breakpoints: lines.map((line) => ({ line })) })),
      stoppedThreads: this.target?.frames ? [THREAD] : [],
      richRendering: false,
      copyToGlobals: false,
      exceptionPaths: [],
    };
  }

  private async attach(): Promise<undefined> {
    await this.main.loaded;
    if (this.target) return;
    const target = (this.target = new Target({
      stopped: (reason) => this.sendEvent('stopped', { reason, threadId: THREAD, allThreadsStopped: true }),
      continued: () => {
        this.releaseValues();
        this.sendEvent('continued', { threadId: THREAD, allThreadsContinued: true });
      },
    }));
    await target.enqueue(() => target.open());
    this.sendEvent('initialized', {});
  }

  /** Releases the values that were shown. If that fails, the inspector has closed and holds none. */
  private releaseValues(): void {
    const inspector = this.target?.inspector;
    inspector?.callReader('releaseValues()').catch(() => undefined);
    inspector?.post('Runtime.releaseObjectGroup', { objectGroup: VALUE_READER }).catch(() => undefined);
  }

  private sendEvent(event: string, body: object): void {
    this.publish({ type: 'event', seq: ++this.serial, event, body });
  }
}
