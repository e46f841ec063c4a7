import { MessageChannel, type MessagePort, Worker, receiveMessageOnPort } from 'node:worker_threads';
import { allowedMemory } from '../memory.js';
import type { Frontend } from '../../protocol/frontend.js';
import { MESSAGE_COST } from './outbox.js';
import { type FromMain, Slot, type SocketThreadData, type ToMain } from './thread-messages.js';

/** About half a second of output. With more, output would keep arriving long after Stop. */
const MAX_BACKLOG = 250_000;
/** The cost of a write, in addition to its text. Stop waits behind the writes that are queued, however short they are. */
const WRITE_COST = 50;
const CLOSING_MS = 3000;
const PIECES = /[^]{1,20000}/gu;

/** The socket thread as the main thread sees it. */
export class SocketThread implements Frontend {
  /** Whether the request being served lets us ask for input. */
  allowsInput = false;
  private readonly shared = new Int32Array(new SharedArrayBuffer(4 * Object.keys(Slot).length));
  private readonly answers: MessagePort;
  private readonly worker: Worker;
  private readonly early: ToMain[] = [];
  private receive = (message: ToMain): void => void this.early.push(message);
  private lastStream?: string;

  /** Starts the socket thread. `onFailure` is called if it dies. */
  constructor(connectionFile: string, onFailure: (error: Error) => void) {
    const { port1, port2: answers } = new MessageChannel();
    this.answers = port1;
    const workerData: SocketThreadData = {
      connectionFile,
      parentId: process.ppid,
      memory: allowedMemory(),
      shared: this.shared,
      answers,
    };
    this.worker = new Worker(new URL('./thread.js', import.meta.url), { workerData, transferList: [answers] });
    this.worker.on('error', onFailure).on('message', (message) => this.receive(message));
  }

  /** Hands over the socket thread's messages, beginning with those that came while the kernel was loading. */
  listen(receive: (message: ToMain) => void): void {
    this.receive = receive;
    this.post({ kind: 'ready' });
    this.early.splice(0).forEach(receive);
  }

  post(message: FromMain): void {
    this.worker.postMessage(message);
  }

  /** Calls `recover` if running code has been terminated since `recover` last completed. */
  afterTermination(recover: () => void): void {
    if (!Atomics.load(this.shared, Slot.terminated)) return;
    recover();
    Atomics.store(this.shared, Slot.terminated, 0);
  }

  /** Makes the socket thread send what is left and close. ZeroMQ aborts a process that ends with its sockets open. */
  close(): void {
    if (Atomics.load(this.shared, Slot.closed)) return;
    this.post({ kind: 'exiting' });
    Atomics.wait(this.shared, Slot.closed, 0, CLOSING_MS);
  }

  write(stream: 'stdout' | 'stderr', whole: string): void {
    for (const text of whole.match(PIECES) ?? []) {
      const weight = text.length + (stream === this.lastStream ? WRITE_COST : MESSAGE_COST);
      this.lastStream = stream;
      this.output({ kind: 'write', stream, text, weight });
    }
  }

  publish(type: string, content: object, buffers?: Uint8Array[]): void {
    const json = JSON.stringify(content);
    this.lastStream = undefined;
    this.output({ kind: 'publish', type, json, buffers, weight: MESSAGE_COST + Math.floor(json.length / 100) });
  }

  readLine(prompt: string, password: boolean): string {
    if (!this.allowsInput) {
      throw new Error(
        'input() has nobody to ask here. Call it from a running cell in JupyterLab, or write the value in the cell.',
      );
    }
    // An answer may have come just as the last question was interrupted.
    while (receiveMessageOnPort(this.answers));
    Atomics.store(this.shared, Slot.answered, 0);
    this.post({ kind: 'ask', prompt, password });
    Atomics.wait(this.shared, Slot.answered, 0);
    return receiveMessageOnPort(this.answers)!.message;
  }

  private output(message: FromMain & { weight: number }): void {
    for (let backlog; (backlog = Atomics.load(this.shared, Slot.backlog)) > MAX_BACKLOG;) {
      Atomics.wait(this.shared, Slot.backlog, backlog);
    }
    // In this order, an interrupt between the two cannot leave weight that nothing will ever release.
    this.post(message);
    Atomics.add(this.shared, Slot.backlog, message.weight);
  }
}
