// What `await` becomes in cells. An interrupt can only end code that is running; code that waits is ended here, by
// never resuming it. Throwing an error into it would not be enough, since a loop may catch the error and go on.
import { kernelHost } from './host.js';

interface AwaitResult {
  owner: AbortSignal;
  failed: boolean;
  value: unknown;
}

/** The signal of the cell whose code is running. AsyncLocalStorage would track it, but does not survive an interrupt. */
let current: AbortSignal = new AbortController().signal;

const never = (): Promise<never> => new Promise(() => {});

/** Assigns the code that runs from now on to the cell that this signal stops. */
export function setCurrentSignal(signal: AbortSignal): void {
  current = signal;
}

/** The signal that stops the cell whose code is running. */
export const currentSignal = (): AbortSignal => current;

/** Wraps the operand of `await`. Never resolves if the cell is stopped meanwhile. */
export function wait(awaited: unknown): Promise<AwaitResult> {
  const owner = current;
  return Promise.resolve(awaited).then(
    (value) => (owner.aborted ? never() : { owner, failed: false, value }),
    (value) => (owner.aborted ? never() : { owner, failed: true, value }),
  );
}

/** Turns what `wait` gave into what `await` would have given. */
export function wake({ owner, failed, value }: AwaitResult): unknown {
  current = owner;
  if (!failed) return value;
  kernelHost.noteAwait?.(value);
  throw value;
}

/** Wraps the iterable of `for await` in the same way. */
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
