/** An answer or an update from the kernel. Each buffer is its own, so that any typed array can be laid over it. */
export interface Parcel<T = unknown> {
  data: T;
  buffers: ArrayBuffer[];
}

export interface Listener {
  /** The kernel has begun, or ceased, to serve this output. Until it begins, there is only the stored copy. */
  state?(live: boolean): void;
  /** The kernel has pushed an update. */
  update?(parcel: Parcel): void;
  /** A cell, or an action of the inspector, has ended. It may have changed the model. */
  codeRan?(): void;
}

/** From an output to the simulation that it shows. It is closed with the output. */
export interface Link {
  readonly live: boolean;
  /** Gives undefined if there is no kernel or it goes away, and rejects with its error. A busy kernel answers late. */
  ask<T>(request: object): Promise<Parcel<T> | undefined>;
  /** Replaces the output's MIME bundle in the notebook, without drawing it again. */
  store?(bundle: Record<string, unknown>): void;
}

/** Opens the link of the token that the kernel's `goLive` gave. */
export type Connect = (token: string | undefined, listener?: Listener) => Link;

/** For a page that has no kernel. */
export const noKernel: Connect = () => ({ live: false, ask: async () => undefined });
