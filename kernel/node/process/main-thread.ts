import { Session } from 'node:inspector';
import { setTimeout as sleep } from 'node:timers/promises';
import type { MessagePort } from 'node:worker_threads';
import type { Content, Request } from '../../protocol/messages.js';
import { type FromMain, Slot, type ToMain } from './thread-messages.js';

/** How long the main thread has to respond to an interrupt, before its code is terminated. */
const TIMEOUT_MS = 50;

/** The main thread as the socket thread sees it: it answers requests, and can be interrupted. */
export class MainThread {
  /** Resolves once the main thread has loaded the engine. */
  readonly loaded: Promise<void>;
  private serial = 0;
  private ready = false;
  private pending?: { id: number; resolve(content: Content | undefined): void };
  private awaited?: { id: number; resolve(answered: boolean): void };
  private interrupting?: Promise<void>;

  constructor(
    private readonly port: MessagePort,
    private readonly shared: Int32Array,
  ) {
    let onLoaded: () => void;
    this.loaded = new Promise((resolve) => (onLoaded = resolve));
    port.on('message', (message: FromMain) => {
      if (message.kind === 'ready') {
        this.ready = true;
        onLoaded();
      }
      if (message.kind === 'reply' && message.id === this.pending?.id) this.pending.resolve(message.content);
      if (message.kind === 'interrupted' && message.id === this.awaited?.id) this.awaited.resolve(true);
    });
  }

  /** Sends the main thread a request, one at a time. Resolves to undefined if it is interrupted. */
  async ask(request: Request): Promise<Content | undefined> {
    while (this.interrupting) await this.interrupting;
    return new Promise((resolve) => {
      this.pending = { id: ++this.serial, resolve };
      this.post({ kind: 'request', id: this.serial, ...request });
    });
  }

  /** Stops whatever the main thread is doing, and resolves once it is free. */
  interrupt(): Promise<void> {
    return (this.interrupting ??= this.regainControl().finally(() => {
      this.pending?.resolve(undefined);
      this.interrupting = undefined;
    }));
  }

  /** Call it before running code is terminated, so that the main thread recovers afterwards. */
  noteTermination(): void {
    Atomics.store(this.shared, Slot.terminated, 1);
  }

  /** Asks the main thread to end the process. */
  exit(): void {
    this.post({ kind: 'exit' });
  }

  private async regainControl(): Promise<void> {
    let timeout = TIMEOUT_MS;
    let terminating = false;
    // If no code is running, a termination hits the next code that runs. So a response counts only once that is over.
    for (
      let noTerminationPending = true;
      !((await this.respondsWithin(timeout)) && noTerminationPending);
      noTerminationPending = !terminating
    ) {
      if (terminating || !noTerminationPending || !this.ready) continue;
      terminating = true;
      await Promise.race([this.terminate().then(() => (terminating = false)), sleep(TIMEOUT_MS)]);
      // The recovery itself may be slow, so each try gives it more time.
      timeout *= 2;
    }
  }

  private respondsWithin(timeout: number): Promise<boolean> {
    return new Promise((resolve) => {
      this.awaited = { id: ++this.serial, resolve };
      this.post({ kind: 'interrupt', id: this.serial });
      setTimeout(resolve, timeout, false);
    });
  }

  /** Unlike a signal, the inspector stops code after an `await` too. Attached for longer, it would slow cells. */
  private async terminate(): Promise<void> {
    const session = new Session();
    session.connectToMainThread();
    this.noteTermination();
    await new Promise((resolve) => session.post('Runtime.terminateExecution', resolve));
    session.disconnect();
  }

  private post(message: ToMain): void {
    this.port.postMessage(message);
  }
}
