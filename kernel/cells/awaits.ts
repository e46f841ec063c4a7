// What `await` becomes in cells. An interrupt can only end code that is running; code that waits is ended here, by
// never waking it. Throwing into it would not do, since a loop may catch the error and go on.
import { kernelHost } from './host.js';

interface Ticket {
  owner: AbortSignal;
  failed: boolean;
  value: unknown;
}

/** The signal of the cell whose code is running. AsyncLocalStorage would track it, but does not survive an interrupt. */
let current: AbortSignal = new AbortController().signal;

const never = (): Promise<never> => new Promise(() => {});

/** Has the code that runs from now on belong to a cell, which the signal stops. */
export function runFor(signal: AbortSignal): void {
  current = signal;
}

/** The signal that stops the cell whose code is running. */
export const currentSignal = (): AbortSignal => current;

/** Stands between `await` and what it waits for. */
export function wait(awaited: unknown): Promise<Ticket> {
  const owner = current;
  return Promise.resolve(awaited).then(
    (value) => (owner.aborted ? never() : { owner, failed: false, value }),
    (value) => (owner.aborted ? never() : { owner, failed: true, value }),
  );
}

/** Turns what `wait` gave into what `await` would have given. */
export function wake({ owner, failed, value }: Ticket): unknown {
  current = owner;
  if (!failed) return value;
  kernelHost.noteAwait?.(value);
  throw value;
}

/** Stands between `for await` and what it goes through. */
export async function* each(items: AsyncIterable<unknown> | Iterable<unknown>): AsyncGenerator<unknown> {
  const owner = current;
  try {
    for await (const item of items) {
      if (owner.aborted) await never();
      current = owner;
      yield item;
    }
  } finally {
    if (owner.aborted) await never();
    current = owner;
  }
}
