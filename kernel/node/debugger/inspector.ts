import { type Runtime, Session } from 'node:inspector';
import { VALUE_READER } from '../../names.js';

/** The inspector takes no other message while it evaluates, not even Stop, so an endless expression must end by itself. */
export const EVALUATION_MS = 5000;

/** What an evaluation gives. */
export interface Evaluated {
  result: Runtime.RemoteObject;
  exceptionDetails?: Runtime.ExceptionDetails;
}

/** V8's inspector of the main thread, as the socket thread sees it. */
export class Inspector {
  private readonly session = new Session();

  constructor() {
    this.session.connectToMainThread();
  }

  on<T>(event: string, listener: (params: T) => void): void {
    this.session.on(event, ({ params }) => listener(params));
  }

  post<T = unknown>(method: string, params: object = {}): Promise<T> {
    return new Promise((resolve, reject) =>
      this.session.post(method, params, (error, result) => (error ? reject(error) : resolve(result as T))),
    );
  }

  /** Evaluates in a frame of the paused thread, or else among the globals. */
  evaluate(expression: string, callFrameId?: string, returnByValue = false): Promise<Evaluated> {
    const params = { expression, returnByValue, silent: true, timeout: EVALUATION_MS, objectGroup: VALUE_READER };
    return callFrameId
      ? this.post('Debugger.evaluateOnCallFrame', { ...params, callFrameId })
      : this.post('Runtime.evaluate', { ...params, disableBreaks: true });
  }

  /** Makes a call, given as text, on the main thread's `ValueReader`. */
  async callReader<T>(call: string, callFrameId?: string): Promise<T> {
    const { result, exceptionDetails } = await this.evaluate(`${VALUE_READER}.${call}`, callFrameId, true);
    if (exceptionDetails) throw new Error(result.description?.split('\n')[0]);
    return result.value;
  }

  /** Calls a function, given as text, on an object of the main thread. */
  async callOn<T>(objectId: string | undefined, functionDeclaration: string): Promise<T> {
    const params = { objectId, functionDeclaration, returnByValue: true };
    return (await this.post<Evaluated>('Runtime.callFunctionOn', params)).result.value;
  }

  /** Removes all breakpoints, and lets a paused thread go on. */
  close(): void {
    this.session.disconnect();
  }
}
