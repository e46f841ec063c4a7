// What passes between the socket thread and the main thread.
import type { MessagePort } from 'node:worker_threads';
import type { Content, Request } from '../../protocol/messages.js';

/** The slots of the memory that the two threads share, for when the main thread cannot take messages. */
export const Slot = {
  /** How much output is waiting to be sent. The main thread pauses while there is too much. */
  backlog: 0,
  /** 1 once the answer to a question is on the `answers` port. */
  answered: 1,
  /** 1 from just before running code is terminated until the main thread has recovered. */
  terminated: 2,
  /** 1 once the sockets are closed. */
  closed: 3,
} as const;

/** What the socket thread is started with. */
export interface SocketThreadData {
  connectionFile: string;
  /** The process that started the kernel, and that the kernel must not outlive. */
  parentId: number;
  /** The bytes that the kernel may use. */
  memory: number;
  shared: Int32Array;
  answers: MessagePort;
}

export type ToMain = ({ kind: 'request'; id: number } & Request) | { kind: 'interrupt'; id: number } | { kind: 'exit' };

export type FromMain =
  | { kind: 'ready' }
  | { kind: 'reply'; id: number; content: Content }
  | { kind: 'interrupted'; id: number }
  | { kind: 'signal' }
  | { kind: 'exiting' }
  | { kind: 'write'; stream: string; text: string; weight: number }
  | { kind: 'publish'; type: string; json: string; buffers?: Uint8Array[]; weight: number }
  | { kind: 'ask'; prompt: string; password: boolean };
