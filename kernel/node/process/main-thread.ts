import { Session } from 'node:inspector';
import { setTimeout as sleep } from 'node:timers/promises';
import type { MessagePort } from 'node:worker_threads';
import type { Content, Request } from '../../protocol/messages.js';
import { type FromMain, Slot, type ToMain } from './thread-messages.js';

/** How long the main thread has to take an interrupt by itself, before its code is terminated. */
const PATIENCE_MS = 50;

/** The main thread as the socket thread sees it: something to ask, and to interrupt. */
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

  /** Has the main thread answer a request; one at a time. Gives undefined if an interrupt cut it short. */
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

  /** Call it before running code is terminated, so that the main thread puts things in order afterwards. */
  noteTermination(): void {
    Atomics.store(this.shared, Slot.terminated, 1);
  }

  /** Asks the main thread to end the process. */
  exit(): void {
    this.post({ kind: 'exit' });
  }

  private async regainControl(): Promise<void> {
    let patience = PATIENCE_MS;
    let terminating = false;
    // A termination that finds no code running strikes the next that does, so an answer counts only after it.
    for (let clear = true; !((await this.answers(patience)) && clear); clear = !terminating) {
      if (terminating || !clear || !this.ready) continue;
      terminating = true;
      await Promise.race([this.terminate().then(() => (terminating = false)), sleep(PATIENCE_MS)]);
      // Recovery itself may take a while, and must in the end be left to finish.
      patience *= 2;
    }
  }

  private answers(patience: number): Promise<boolean> {
    return new Promise((resolve) => {
      this.awaited = { id: ++this.serial, resolve };
      this.post({ kind: 'interrupt', id: this.serial });
      setTimeout(resolve, patience, false);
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
