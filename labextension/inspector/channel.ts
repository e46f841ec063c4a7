import type { ISessionContext } from '@jupyterlab/apputils';
import type { Kernel, KernelMessage } from '@jupyterlab/services';
import type { JSONObject } from '@lumino/coreutils';
import { Signal } from '@lumino/signaling';
import type { InspectorTarget, Reply, Request, ToPanel } from '../../kernel/inspector/protocol.js';
import { cellState, GONE_STATUSES } from '../outputs/live.js';

const TARGET: InspectorTarget = 'thalweg.inspector';

/**
 * `lost`: the kernel or the connection has gone. `changed`: the state should be fetched again. `cell`: a cell has
 * begun.
 */
export type ChannelEvent = 'lost' | 'changed' | 'stopped' | 'cell';

/** The panel's comm to whichever kernel a notebook has. It is opened when it is needed, and again after any loss. */
export class Channel {
  constructor(
    readonly session: ISessionContext,
    private readonly _notify: (event: ChannelEvent) => void,
  ) {
    session.kernelChanged.connect(this._onLost, this);
    session.connectionStatusChanged.connect(this._onLost, this);
    session.statusChanged.connect(this._onStatus, this);
    session.iopubMessage.connect(this._onMessage, this);
  }

  /** True from the start of a cell to its end. Requests wait behind it. */
  cellRunning = false;

  /** The notebook's kernel, if it is ours and can be reached. */
  get kernel(): Kernel.IKernelConnection | undefined {
    const kernel = this.session.session?.kernel;
    const usable = kernel?.name === 'thalweg' && kernel.handleComms && kernel.connectionStatus === 'connected';
    return usable && !GONE_STATUSES.includes(kernel.status) ? kernel : undefined;
  }

  /** One request at a time. Gives undefined if it was interrupted, or if the kernel has gone. */
  async ask(request: Request): Promise<Reply | undefined> {
    const { kernel } = this;
    if (!kernel) return undefined;
    const comm = this._comm && !this._comm.isDisposed ? this._comm : this._open(kernel);
    this._reply = undefined;
    await new Promise((resolve) => {
      this._cancelRequest = resolve;
      comm.send(request as unknown as JSONObject).done.then(resolve, resolve);
    });
    return this._comm === comm ? this._reply : undefined;
  }

  dispose(): void {
    Signal.disconnectReceiver(this);
    this._close();
  }

  private _open(kernel: Kernel.IKernelConnection): Kernel.IComm {
    const comm = (this._comm = kernel.createComm(TARGET));
    comm.onMsg = ({ content }) => {
      const message = content.data as unknown as ToPanel;
      if (this._comm !== comm) return;
      if (message.kind === 'reply') [this._reply, this.cellRunning] = [message, false];
      else this._notify(message.kind);
    };
    comm.open();
    return comm;
  }

  private _close(): void {
    if (this.kernel && this._comm && !this._comm.isDisposed) this._comm.close();
    this._comm = undefined;
    this._cancelRequest?.(undefined);
  }

  private _onLost(): void {
    this._close();
    this.cellRunning = false;
    this._lost = !this.kernel;
    this._notify('lost');
  }

  private _onStatus(_: unknown, status: Kernel.Status): void {
    if (GONE_STATUSES.includes(status) || (this._lost && this.kernel)) this._onLost();
  }

  private _onMessage(_: unknown, message: KernelMessage.IMessage): void {
    const state = cellState(message);
    if (!state) return;
    this.cellRunning = state === 'busy';
    this._notify(this.cellRunning ? 'cell' : 'changed');
  }

  private _comm: Kernel.IComm | undefined;
  private _reply: Reply | undefined;
  private _cancelRequest: ((nothing: undefined) => void) | undefined;
  private _lost = true;
}
