import { setTimeout as sleep } from 'node:timers/promises';
import type { MessagePort } from 'node:worker_threads';
import { Adapter } from '../debugger/adapter.js';
import { findFieldError } from '../../protocol/fields.js';
import { InputHistory } from '../../protocol/input-history.js';
import { KERNEL_INFO } from '../kernel-info.js';
import { log } from '../log.js';
import { Outbox } from './outbox.js';
import type { Channel, Sockets } from '../sockets.js';
import type { Content } from '../../protocol/messages.js';
import type { Message } from '../wire.js';
import { type FromMain, Slot, type SocketThreadData } from './thread-messages.js';
import { MainThread } from './main-thread.js';
import { MemoryMonitor } from './memory-monitor.js';

/** After an error, how long the rest of a "Run all" has to arrive and be aborted. */
const ABORT_WINDOW_MS = 40;
/** How long a shutdown waits for the main thread, which may be stuck in a call that cannot be interrupted. */
const EXIT_MS = 2000;

const FOR_MAIN = /^(complete|inspect|is_complete|comm_info)_request$/;
const COMM = /^comm_(open|msg|close)$/;
const INTERRUPTED_REPLY = {
  status: 'error',
  ename: 'Interrupted',
  evalue: 'Stopped.',
  traceback: ['Interrupted: stopped.'],
};

/** Speaks Jupyter's protocol. It runs in the socket thread, so it answers while a cell keeps the main thread busy. */
export class Server {
  private readonly main: MainThread;
  private readonly debugger: Adapter;
  private readonly memory: MemoryMonitor;
  private readonly outbox: Outbox;
  private readonly history = new InputHistory();
  /** The shell's requests, the first of which is being served. */
  private readonly queue: Message[] = [];
  private readonly aborted = new WeakSet<Message>();
  private executionCount = 0;
  /** The request that output belongs to. Between requests, the last cell. */
  private parent?: Message;
  private awaitingInput = false;

  constructor(
    private readonly sockets: Sockets,
    port: MessagePort,
    private readonly threadData: SocketThreadData,
  ) {
    this.main = new MainThread(port, threadData.shared);
    this.debugger = new Adapter(this.main, (event) => this.publish('debug_event', event));
    this.memory = new MemoryMonitor(threadData.connectionFile, threadData.memory, () => void this.interrupt());
    const release = (weight: number): void => {
      Atomics.sub(threadData.shared, Slot.backlog, weight);
      Atomics.notify(threadData.shared, Slot.backlog);
    };
    this.outbox = new Outbox((message) => sockets.iopub.send(message), release);
    this.publish('status', { execution_state: 'starting' });
    port.on('message', (message: FromMain) => this.fromMain(message, release));
    void sockets.shell.listen((request) => this.queue.push(request) === 1 && void this.serveQueue());
    void sockets.control.listen((request) => void this.serve(request, sockets.control));
    void sockets.stdin.listen((reply) => this.answer(reply));
  }

  /** Ends the process, whatever the main thread is doing. */
  async exit(): Promise<void> {
    setTimeout(() => process.kill(process.pid, 'SIGKILL'), EXIT_MS);
    this.memory.end();
    await this.debugger.interrupt();
    await this.close();
    this.main.exit();
  }

  private async close(): Promise<void> {
    // Node does not exit while a debugger is attached.
    this.debugger.detach();
    this.memory.end();
    await this.outbox.drained();
    this.sockets.close();
    // The receives that were waiting end in a later turn.
    await sleep(10);
    Atomics.store(this.threadData.shared, Slot.closed, 1);
    Atomics.notify(this.threadData.shared, Slot.closed);
  }

  private async serveQueue(): Promise<void> {
    for (; this.queue.length; this.queue.shift()) await this.serve(this.queue[0], this.sockets.shell);
  }

  private async serve(request: Message, channel: Channel): Promise<void> {
    const type = request.header.msg_type;
    this.publish('status', { execution_state: 'busy' }, request);
    const content = await this.reply(request, channel).catch((error) => {
      log(`Could not answer ${type}: ${error.stack}`);
      return { status: 'error', ename: error.name, evalue: error.message, traceback: [] };
    });
    if (content && type.endsWith('_request')) {
      if (channel === this.sockets.shell) await this.outbox.drained();
      await channel.send({ type: type.replace(/request$/, 'reply'), json: JSON.stringify(content), parent: request });
    }
    this.publish('status', { execution_state: 'idle' }, request);
    if (type === 'shutdown_request') void this.exit();
  }

  private async reply(request: Message, channel: Channel): Promise<Content | undefined> {
    const { header, content } = request;
    const type = header.msg_type;
    const problem = findFieldError(type, content);
    if (problem) {
      log(problem);
      return {
        status: 'error',
        ename: 'BadMessage',
        evalue: problem,
        traceback: [],
        execution_count: this.executionCount,
      };
    }
    if (type === 'kernel_info_request') return KERNEL_INFO;
    if (type === 'shutdown_request') return { status: 'ok', restart: Boolean(content.restart) };
    if (type === 'debug_request') return this.debugger.reply(content);
    if (type === 'interrupt_request') {
      void this.interrupt();
      return { status: 'ok' };
    }
    if (channel === this.sockets.shell) {
      if (type === 'execute_request') return this.execute(request);
      if (type === 'history_request') return this.history.reply(content);
      if (FOR_MAIN.test(type)) return this.askMain(request, content, false);
      if (COMM.test(type)) return this.memory.duringComm(() => this.askMain(request, content, true));
    }
    log(`Ignored a message of type ${type}.`);
    return undefined;
  }

  /** With `ownsOutput`, output belongs to the request only while it is served. */
  private async askMain(request: Message, content: Content, ownsOutput: boolean): Promise<Content> {
    const before = this.parent;
    if (ownsOutput) this.parent = request;
    const reply = await this.main.ask({ type: request.header.msg_type, content, buffers: request.buffers });
    this.parent = before;
    return reply ?? INTERRUPTED_REPLY;
  }

  private async execute(request: Message): Promise<Content> {
    if (this.aborted.has(request)) return { status: 'aborted', execution_count: this.executionCount };
    const code = String(request.content.code ?? '');
    const silent = Boolean(request.content.silent);
    const stored = !silent && request.content.store_history !== false && code.trim() !== '';
    const count = stored ? ++this.executionCount : this.executionCount;
    if (!silent) {
      this.parent = request;
      this.publish('execute_input', { code, execution_count: count }, request);
      const text = this.memory.takeNotice();
      if (text) this.publish('stream', { name: 'stderr', text }, request);
    }

    const name = stored ? `In[${count}]` : 'In[]';
    const cell = { ...request.content, code, count: stored ? count : undefined, cellId: request.metadata.cellId };
    const run = (): Promise<Content> => this.askMain(request, cell, silent);
    const { result, ...reply } = await this.debugger.during(() => this.memory.duringCell(name, run));
    const data = result as Content | undefined;
    if (stored) this.history.add(count, code, data ? String(data['text/plain']) : null);
    if (!silent && data) this.publish('execute_result', { execution_count: count, data, metadata: {} }, request);
    if (!silent && reply.status === 'error') {
      const { ename, evalue, traceback } = reply;
      this.publish('error', { ename, evalue, traceback }, request);
      if (request.content.stop_on_error !== false) {
        // Before the reply goes, so that a cell sent in answer to it is never aborted.
        await Promise.all([sleep(ABORT_WINDOW_MS), this.outbox.drained()]);
        for (const waiting of this.queue) this.aborted.add(waiting);
      }
    }
    return { ...reply, execution_count: count };
  }

  private async interrupt(): Promise<void> {
    await this.debugger.interrupt();
    this.awaitingInput = false;
  }

  private fromMain(message: FromMain, release: (weight: number) => void): void {
    const { parent } = this;
    if (message.kind === 'signal') void this.interrupt();
    else if (message.kind === 'exiting') void this.close();
    else if (message.kind === 'ask') void this.ask(message.prompt, message.password);
    else if (message.kind === 'write' || message.kind === 'publish') {
      const isComm = message.kind === 'publish' && message.type.startsWith('comm_');
      if (parent?.content.silent && !isComm) release(message.weight);
      else if (message.kind === 'write') this.outbox.write({ ...message, parent }, message.weight);
      else this.outbox.publish({ ...message, parent }, message.weight);
    }
  }

  private async ask(prompt: string, password: boolean): Promise<void> {
    const { parent } = this;
    this.awaitingInput = true;
    await this.outbox.drained();
    const json = JSON.stringify({ prompt, password });
    if (this.awaitingInput) await this.sockets.stdin.send({ type: 'input_request', json, parent });
  }

  private answer({ header, content }: Message): void {
    if (!this.awaitingInput || header.msg_type !== 'input_reply') return;
    const problem = findFieldError(header.msg_type, content);
    if (problem) return log(problem);
    this.awaitingInput = false;
    this.threadData.answers.postMessage(String(content.value ?? ''));
    Atomics.store(this.threadData.shared, Slot.answered, 1);
    Atomics.notify(this.threadData.shared, Slot.answered);
  }

  private publish(type: string, content: Content, parent?: Message): void {
    this.outbox.publish({ type, json: JSON.stringify(content), parent });
  }
}
