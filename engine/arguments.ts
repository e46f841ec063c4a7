// Checks of what users pass to the API.
import { ThalwegError } from './errors.js';
import { describe, suggest } from './message-text.js';

/** Refuses a misspelt option, which would otherwise be ignored in silence. */
export function checkOptions(options: unknown, known: readonly string[], place: string): void {
  if (typeof options !== 'object' || options === null || Array.isArray(options)) {
    throw new ThalwegError('bad-option', `${place} takes its options as { ${known[0]}: … }, not ${describe(options)}.`);
  }
  for (const key in options) {
    if (!known.includes(key)) {
      throw new ThalwegError('bad-option', `${place} has no option '${key}'. ${suggest(key, known)}`);
    }
  }
}

/** Refuses an option that is neither true, false nor left out: the text 'no' would count as true. */
export function checkFlags(options: object, names: readonly string[], place: string): void {
  for (const name of names) {
    const value = (options as Record<string, unknown>)[name];
    if (value === undefined || typeof value === 'boolean') continue;
    throw new ThalwegError('bad-option', `${place} has ${name}: ${describe(value)}. Give true or false.`);
  }
}

/** Returns `value` if it is a whole number of at least `least`. */
export function wholeNumber(value: unknown, least: number, what: string): number {
  if (Number.isSafeInteger(value) && (value as number) >= least) return value as number;
  const bound = Number.isFinite(least) ? ` of ${least} or more` : '';
  throw new ThalwegError('bad-number', `${what} must be a whole number${bound}, not ${describe(value)}.`);
}

/** Returns `value` if it is text with something in it. */
export function nonEmptyText(value: unknown, what: string): string {
  if (typeof value === 'string' && value.trim() !== '') return value;
  throw new ThalwegError('bad-name', `${what} must be text that is not empty, not ${describe(value)}.`);
}
