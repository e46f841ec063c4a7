import { frontend } from './frontend.js';
import type { Request } from './messages.js';

/** What a comm carries: anything that JSON can hold, by name. */
export type CommData = Record<string, unknown>;

/** A two-way channel between the kernel and an extension in the browser. */
export interface Comm {
  /** The channel's own id, by which both sides know it. */
  readonly id: string;
  /** The name that the channel was opened under. */
  readonly target: string;
  /** Called with each message from the other side. */
  onMessage?: (data: CommData, buffers: Uint8Array[]) => void;
  /** Called when the other side closes the channel. */
  onClose?: (data: CommData) => void;
  /** Sends a message, with binary data if need be. Does nothing once the channel is closed. */
  send(data: CommData, buffers?: ArrayBufferView[]): void;
  /** Closes the channel. */
  close(data?: CommData): void;
}

type Accept = (comm: Comm, data: CommData, buffers: Uint8Array[]) => void;

const targets = new Map<string, Accept>();
const open = new Map<string, Comm>();

/** Copies just the viewed bytes: posting a view would copy all of the memory behind it. */
const bytesOf = (view: ArrayBufferView): Uint8Array =>
  new Uint8Array(view.buffer, view.byteOffset, view.byteLength).slice();

function createComm(id: string, target: string): Comm {
  const comm: Comm = {
    id,
    target,
    send(data, buffers = []) {
      if (open.has(id)) frontend().publish('comm_msg', { comm_id: id, data }, buffers.map(bytesOf));
    },
    close(data = {}) {
      if (open.delete(id)) frontend().publish('comm_close', { comm_id: id, data });
    },
  };
  open.set(id, comm);
  return comm;
}

/** Channels to extensions in the browser. */
export const comms = {
  /** Accepts the channels that the browser opens under a name, in place of any earlier handler for it. */
  register(target: string, accept: (comm: Comm, data: CommData, buffers: Uint8Array[]) => void): void {
    targets.set(target, accept);
  },
  /** Opens a channel to the extension that has registered a name. */
  open(target: string, data: CommData = {}, buffers: ArrayBufferView[] = []): Comm {
    const id = crypto.randomUUID();
    frontend().publish('comm_open', { comm_id: id, target_name: target, data }, buffers.map(bytesOf));
    return createComm(id, target);
  },
};

/** Handles a `comm_open`, `comm_msg` or `comm_close` from the browser. */
export function receiveComm({ type, content, buffers }: Request): void {
  const id = String(content.comm_id);
  const data = (content.data ?? {}) as CommData;
  if (type === 'comm_open') {
    const comm = createComm(id, String(content.target_name));
    const accept = targets.get(comm.target);
    // The other side learns that nobody listens only if the channel is closed.
    if (!accept) return comm.close();
    try {
      return accept(comm, data, buffers);
    } catch (error) {
      comm.close();
      throw error;
    }
  }
  const comm = open.get(id);
  if (type === 'comm_msg') return comm?.onMessage?.(data, buffers);
  open.delete(id);
  comm?.onClose?.(data);
}

/** The open channels, of one target or of all, as `comm_info_reply` lists them. */
export function listComms(target: unknown): Record<string, { target_name: string }> {
  const listed = [...open.values()].filter((comm) => !target || comm.target === target);
  return Object.fromEntries(listed.map((comm) => [comm.id, { target_name: comm.target }]));
}
