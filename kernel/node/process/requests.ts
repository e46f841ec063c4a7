import { INTERRUPTED, reportThrown } from '../../cells/errors.js';
import type { LanguageThread } from '../language/start.js';
import type { CellRunner } from '../../cells/cell-runner.js';
import { ValueReader } from '../debugger/value-reader.js';
import { serveInspector } from '../../inspector/serve.js';
import { freeMemory } from '../memory.js';
import type { RecordedOutcome, Recorder } from '../../notebook/recorder.js';
import { listComms, receiveComm } from '../../protocol/comms.js';
import type { Content, Request } from '../../protocol/messages.js';
import type { SocketThread } from './socket-thread.js';
import { startSession } from '../session.js';

// Jupyter counts code points, and strings count UTF-16 units.
const toUnits = (code: string, points: unknown): number =>
  typeof points === 'number' ? [...code].slice(0, Math.max(0, points)).join('').length : code.length;
const toPoints = (code: string, units: number): number => [...code.slice(0, units)].length;

async function complete(language: LanguageThread, code: string, cursor: unknown): Promise<Content> {
  const found = await language('complete', code, toUnits(code, cursor));
  const [start, end] = [toPoints(code, found.start), toPoints(code, found.end)];
  const types = found.matches.map(({ text, kind }) => ({ start, end, text, type: kind }));
  const matches = found.matches.map(({ text }) => text);
  const metadata = { _jupyter_types_experimental: types };
  return { status: 'ok', matches, cursor_start: start, cursor_end: end, metadata };
}

async function inspect(language: LanguageThread, code: string, cursor: unknown): Promise<Content> {
  const text = await language('describe', code, toUnits(code, cursor));
  return { status: 'ok', found: text !== undefined, data: text ? { 'text/plain': text } : {}, metadata: {} };
}

async function execute(
  runner: CellRunner,
  recorder: Recorder,
  { code, count, cellId, user_expressions: asked }: Content,
): Promise<Content> {
  // Code that is kept out of the history has no count, and is not a cell, so it gets no record.
  const outcome: Partial<RecordedOutcome> = await (typeof count === 'number'
    ? recorder.execute(String(code), count, typeof cellId === 'string' ? cellId : undefined)
    : runner.execute(String(code), 'In[]'));
  // The extension puts the record in the cell's metadata.
  const { error, result, record: thalweg } = outcome;
  freeMemory();
  if (error) return { status: 'error', ...error, thalweg };
  const expressions: Content = {};
  for (const [key, expression] of Object.entries(asked ?? {})) {
    const { error, result: data = { 'text/plain': 'undefined' } } = await runner.execute(`(${expression}\n)`, 'In[]');
    if (error === INTERRUPTED) break;
    expressions[key] = error ? { status: 'error', ...error } : { status: 'ok', data, metadata: {} };
  }
  return { status: 'ok', result, user_expressions: expressions, payload: [], thalweg };
}

/** Makes `before` run ahead of every callback of the global timers. */
function runBeforeTimers(before: () => void): void {
  for (const name of ['setTimeout', 'setInterval', 'setImmediate'] as const) {
    const apply = (schedule: (...args: unknown[]) => unknown, _: unknown, [callback, ...rest]: unknown[]): unknown => {
      if (typeof callback !== 'function') return schedule(callback, ...rest);
      return schedule(
        function (this: unknown, ...args: unknown[]) {
          before();
          return callback.apply(this, args);
        },
        ...rest,
      );
    };
    Object.assign(globalThis, { [name]: new Proxy(globalThis[name] as (...args: unknown[]) => unknown, { apply }) });
  }
}

/** Answers, in the main thread, the requests that need the notebook's state. */
export function answerRequests(sockets: SocketThread, language: LanguageThread): void {
  const { runner, recorder } = startSession(language, sockets);
  new ValueReader(() => runner.variables());
  const stopInspector = serveInspector();
  const recover = (): void => sockets.afterTermination(() => runner.recover());
  // A timer can fire between a termination and the message that reports it, and must not see half a step.
  runBeforeTimers(recover);

  async function answer(request: Request): Promise<Content> {
    const { type, content } = request;
    const code = String(content.code ?? '');
    sockets.allowsInput = type === 'execute_request' && content.allow_stdin !== false;
    if (type === 'execute_request')
      return execute(runner, recorder, content).finally(() => (sockets.allowsInput = false));
    if (type === 'complete_request') return complete(language, code, content.cursor_pos);
    if (type === 'inspect_request') return inspect(language, code, content.cursor_pos);
    if (type === 'is_complete_request') return language('completeness', code);
    if (type === 'comm_info_request') return { status: 'ok', comms: listComms(content.target_name) };
    try {
      receiveComm(request);
    } catch (error) {
      runner.showUncaught(error);
    }
    return {};
  }

  sockets.listen((message) => {
    if (message.kind === 'exit') process.exit(0);
    const { id } = message;
    if (message.kind === 'request') {
      answer(message)
        .then((content) => sockets.post({ kind: 'reply', id, content }))
        .catch((error) => sockets.post({ kind: 'reply', id, content: { status: 'error', ...reportThrown(error) } }));
      return;
    }
    recover();
    runner.interrupt();
    stopInspector();
    // After the stopped cell's reply.
    setImmediate(() => sockets.post({ kind: 'interrupted', id }));
  });
  process.on('exit', () => sockets.close());
  // Some clients send a signal whatever the kernelspec says. It can stop only a cell that is waiting.
  process.on('SIGINT', () => sockets.post({ kind: 'signal' }));
}
