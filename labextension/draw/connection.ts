/** An answer or an update from the kernel. Each buffer is a separate copy, so it is aligned for any typed array. */
export interface Payload<T = unknown> {
  data: T;
  buffers: ArrayBuffer[];
}

export interface ConnectionListener {
  /**
   * The kernel has started or stopped serving this output. When it does not serve it, there is only the stored copy.
   */
  state?(live: boolean): void;
  /** The kernel has pushed an update. */
  update?(payload: Payload): void;
  /** A cell, or an action of the inspector, has ended. It may have changed the model. */
  codeRan?(): void;
}

/** The connection from an output to the simulation that it shows. It is closed with the output. */
export interface Connection {
  readonly live: boolean;
  /** Gives undefined if there is no kernel or it goes away, and rejects with its error. A busy kernel answers late. */
  request<T>(request: object): Promise<Payload<T> | undefined>;
  /** Replaces the output's MIME bundle in the notebook, without drawing it again. */
  store?(bundle: Record<string, unknown>): void;
}

/** Opens the connection for a token from the kernel's `registerLiveOutput`. */
export type Connect = (token: string | undefined, listener?: ConnectionListener) => Connection;

/** For a page that has no kernel. */
export const noKernel: Connect = () => ({ live: false, request: async () => undefined });
