import { MessagePort, type Worker } from 'node:worker_threads';

type Service = Record<string, (...args: never[]) => unknown>;

/** Calls a function of another thread's service by name. */
export type Caller<S extends Service> = <K extends keyof S>(
  name: K,
  ...args: Parameters<S[K]>
) => Promise<ReturnType<S[K]>>;

/** Answers the calls that arrive on a port, in order. */
export function serve(port: MessagePort, service: Service): void {
  port.on('message', ({ id, name, args }: { id: number; name: string; args: never[] }) => {
    try {
      port.postMessage({ id, value: service[name](...args) });
    } catch (error) {
      port.postMessage({ id, error });
    }
  });
}

/** Makes a caller for the service at the other end of a port. Ports among the arguments are handed over. */
export function caller<S extends Service>(port: MessagePort | Worker): Caller<S> {
  const waiting = new Map<number, { resolve(value: never): void; reject(error: unknown): void }>();
  let calls = 0;
  port.on('message', ({ id, value, error }: { id: number; value: never; error?: unknown }) => {
    const call = waiting.get(id)!;
    waiting.delete(id);
    if (error) call.reject(error);
    else call.resolve(value);
  });
  return (name, ...args) =>
    new Promise((resolve, reject) => {
      const ports = (args as unknown[]).filter((arg): arg is MessagePort => arg instanceof MessagePort);
      waiting.set(++calls, { resolve, reject });
      port.postMessage({ id: calls, name, args }, ports);
    });
}
