/** Where cells' output goes and their input comes from: Jupyter's sockets, or anything that replaces them. */
export interface Frontend {
  /** Prints text. */
  write(stream: 'stdout' | 'stderr', text: string): void;
  /** Sends one of Jupyter's IOPub messages, such as `display_data`. */
  publish(type: string, content: object, buffers?: Uint8Array[]): void;
  /** Asks the user for a line, and blocks until it comes. Throws if there is nobody to ask. */
  readLine(prompt: string, password: boolean): string;
}

let attached: Frontend | undefined;

/** Sets the frontend of this process. */
export function attachFrontend(next: Frontend): void {
  attached = next;
}

/** The frontend of this process. */
export function frontend(): Frontend {
  if (!attached) throw new Error('This works only in a notebook.');
  return attached;
}
