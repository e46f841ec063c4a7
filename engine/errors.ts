import { describe } from './message-text.js';

/** Any error that Thalweg reports. The message says where it happened, why, and what to do. */
export class ThalwegError extends Error {
  /** A short, stable name for the kind of error, such as `'unknown-variable'`. */
  readonly code: string;

  /** Makes an error with a code of your own, which a hook may throw. */
  constructor(code: string, message: string, options?: { cause?: unknown }) {
    super(message, options);
    this.code = code;
    Object.defineProperty(this, 'name', { value: new.target.name, configurable: true, writable: true });
  }
}

/** The message of whatever was thrown. */
export function messageOf(thrown: unknown): string {
  return thrown instanceof Error ? thrown.message : typeof thrown === 'string' ? thrown : describe(thrown);
}
