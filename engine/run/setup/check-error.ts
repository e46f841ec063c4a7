import { ThalwegError } from '../../errors.js';
import { count } from '../../message-text.js';
import type { Diagnostic } from '../../model/checks.js';
import { isError } from './draft.js';

/** The model did not pass `sim.check()`, so no step was run. */
export class CheckError extends ThalwegError {
  /** All that `sim.check()` found. */
  readonly diagnostics: readonly Diagnostic[];

  /** Only the engine makes one. To refuse your data, call `fail(text)` in `checkConsistency`. */
  constructor(callFailInstead: never);
  /** @internal */
  constructor(diagnostics: readonly Diagnostic[]);
  constructor(diagnostics: readonly Diagnostic[]) {
    if (!Array.isArray(diagnostics))
      throw new ThalwegError('bad-argument', 'There is no new CheckError(…). Call fail(text) in checkConsistency.');
    const errors = diagnostics.filter(isError);
    const list = errors.map(({ message }, i) => `${i + 1}. ${message}`);
    super(
      errors[0].code,
      errors.length === 1 ? errors[0].message : [`The model has ${count(errors.length, 'fault')}:`, ...list].join('\n'),
    );
    this.diagnostics = diagnostics;
  }
}
