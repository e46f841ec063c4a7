import { Console } from 'node:console';
import { StringDecoder } from 'node:string_decoder';

type Done = (error?: Error | null) => void;

/** Takes printed text. */
export type Print = (stream: 'stdout' | 'stderr', text: string) => void;

/** Sends all that this thread prints to `print` instead, in a worker or in a notebook's kernel. */
export function captureStreams(print: Print): void {
  for (const name of ['stdout', 'stderr'] as const) {
    // A character's bytes may be split between two writes.
    const decoder = new StringDecoder();
    process[name].write = (chunk: string | Uint8Array, encoding?: BufferEncoding | Done, done?: Done): boolean => {
      const text = typeof chunk === 'string' ? chunk : decoder.write(Buffer.from(chunk));
      if (text) print(name, text);
      const callback = typeof encoding === 'function' ? encoding : done;
      if (callback) process.nextTick(callback);
      return true;
    };
  }
  // Node's own console colours its output if Jupyter runs in a terminal, and leaks a listener when interrupted.
  const plain = new Console({ stdout: process.stdout, stderr: process.stderr, ignoreErrors: false, colorMode: false });
  Object.assign(console, plain);
}
