// The page's end of the connection between an output and its simulation. The other end is engine/views/live.ts.
import type { ISessionContext } from '@jupyterlab/apputils';
import type { Kernel, KernelMessage } from '@jupyterlab/services';
import { Signal } from '@lumino/signaling';
import type { Connection, ConnectionListener, Payload } from '../draw/connection.js';

const TARGET = 'thalweg.output';

interface PendingRequest {
  resolve(payload: Payload | undefined): void;
  reject(error: Error): void;
}

/** Tells the outputs of a notebook that the inspector has acted there, which no cell's message would tell them. */
export const inspectorActed = new Signal<object, ISessionContext>({});

/** One comm to whichever kernel the notebook has. A kernel that does not know the token closes it. */
export class CommConnection implements Connection {
  constructor(token: string | undefined, listener: ConnectionListener, store?: Connection['store']) {
    this.store = store;
    this._token = token;
    this._listener = listener;
  }

  readonly store: Connection['store'];

  get live(): boolean {
    return this._live;
  }

  /** Follows a notebook's session, once the output knows which notebook it is in. */
  attach(session: ISessionContext): void {
    if (this._session || typeof this._token !== 'string') return;
    this._session = session;
    session.kernelChanged.connect(this._onKernelChanged, this);
    session.statusChanged.connect(this._onStatusChanged, this);
    session.connectionStatusChanged.connect(this._onKernelChanged, this);
    session.iopubMessage.connect(this._onMessage, this);
    inspectorActed.connect(this._onCodeRan, this);
    addEventListener('pagehide', this._close);
    this._open();
  }

  request<T>(request: object): Promise<Payload<T> | undefined> {
    const comm = this._comm;
    if (!comm || comm.isDisposed) return Promise.resolve(undefined);
    const id = ++this._lastRequestId;
    return new Promise((resolve, reject) => {
      this._waiting.set(id, { resolve: resolve as PendingRequest['resolve'], reject });
      comm.send({ id, request: request as Record<string, never> });
    });
  }

  dispose(): void {
    this._listener = {};
    this._token = undefined;
    Signal.disconnectReceiver(this);
    removeEventListener('pagehide', this._close);
    this._close();
  }

  private _open(): void {
    const kernel = this._session?.session?.kernel;
    if (!kernel?.handleComms || kernel.isDisposed || kernel.connectionStatus !== 'connected') return;
    const comm = (this._comm = kernel.createComm(TARGET));
    comm.onMsg = (message) => void (this._comm === comm && this._receive(message));
    comm.onClose = () => void (this._comm === comm && this._drop());
    comm.open({ token: this._token! });
  }

  private _receive({ content, buffers = [] }: KernelMessage.ICommMsgMsg): void {
    const { kind, id, data, message } = content.data;
    const payload = { data, buffers: buffers.map(ownBuffer) };
    if (kind === 'ready') return this._setLive(true);
    if (kind === 'update') return this._listener.update?.(payload);
    const waiting = this._waiting.get(id as number);
    this._waiting.delete(id as number);
    if (kind === 'error') waiting?.reject(new Error(String(message)));
    else waiting?.resolve(payload);
  }

  private readonly _close = (): void => {
    const comm = this._comm;
    this._drop();
    try {
      if (comm && !comm.isDisposed) comm.close();
    } catch {
      // The kernel is dead, and its end of the comm with it.
    }
  };

  private _drop(): void {
    this._comm = null;
    for (const { resolve } of this._waiting.values()) resolve(undefined);
    this._waiting.clear();
    this._setLive(false);
  }

  private _setLive(live: boolean): void {
    if (live === this._live) return;
    this._live = live;
    this._listener.state?.(live);
  }

  private _onKernelChanged(): void {
    this._close();
    this._open();
  }

  private _onStatusChanged(_: unknown, status: Kernel.Status): void {
    if (GONE_STATUSES.includes(status)) this._drop();
  }

  private _onMessage(session: ISessionContext, message: KernelMessage.IMessage): void {
    if (cellState(message) === 'idle') this._onCodeRan(this, session);
  }

  private _onCodeRan(_: unknown, session: ISessionContext): void {
    if (this._live && session === this._session) this._listener.codeRan?.();
  }

  private _token: string | undefined;
  private _listener: ConnectionListener;
  private _session: ISessionContext | null = null;
  private _comm: Kernel.IComm | null = null;
  private _live = false;
  private _lastRequestId = 0;
  private readonly _waiting = new Map<number, PendingRequest>();
}

/** `busy` for the message that begins a cell, `idle` for the one that ends it, and undefined for any other. */
export function cellState({
  header,
  parent_header: parent,
  content,
}: KernelMessage.IMessage): Kernel.Status | undefined {
  if (header.msg_type !== 'status' || (parent as KernelMessage.IHeader).msg_type !== 'execute_request')
    return undefined;
  return (content as KernelMessage.IStatusMsg['content']).execution_state;
}

/** The states in which a kernel has lost all that it held. */
export const GONE_STATUSES: readonly Kernel.Status[] = ['restarting', 'autorestarting', 'terminating', 'dead'];

/** A buffer arrives as a view into its whole message, at any alignment. */
function ownBuffer(buffer: ArrayBuffer | ArrayBufferView): ArrayBuffer {
  if (!ArrayBuffer.isView(buffer)) return buffer;
  return new Uint8Array(buffer.buffer, buffer.byteOffset, buffer.byteLength).slice().buffer;
}
