// Sizes are checked before anything is allocated, since a mistyped 1e9 would otherwise hang the notebook.
import { wholeNumber } from '../arguments.js';
import { ThalwegError } from '../errors.js';
import { host } from '../host/index.js';

const MAX_MEMBERS = 2_000_000;
const MAX_WORKERS = 1024;
/** Less than a thread takes with the engine loaded and no model. */
const BYTES_PER_THREAD = 16 * 2 ** 20;

/** Refuses an experiment of too many members. `cure` says what to reduce. */
export function checkMemberCount(members: number, call: string, cure: string): void {
  if (members <= MAX_MEMBERS) return;
  throw new ThalwegError('too-large', `${call} would run ${members} members, and can hold ${MAX_MEMBERS}. ${cure}`);
}

/** Returns `value` if it is a whole number from `min` up to the most members that an experiment can have. */
export function checkCount(value: unknown, min: number, what: string): number {
  if (typeof value !== 'number' || !(value > MAX_MEMBERS)) return wholeNumber(value, min, what);
  const text = `${what} is ${value}, but an experiment can hold only ${MAX_MEMBERS} members. Give a smaller number.`;
  throw new ThalwegError('too-large', text);
}

/** Returns `value` if it is a number of threads that this machine can start. */
export function checkWorkers(value: unknown, what: string): number {
  const cores = host.cores();
  const max = Math.max(cores, Math.min(MAX_WORKERS, Math.floor(host.memory() / BYTES_PER_THREAD)));
  if (typeof value !== 'number' || !(value > max)) return wholeNumber(value, 1, what);
  const text = `${what} is ${value}, but this machine can start at most ${max} threads. Leave it out to use one for each core (${cores}).`;
  throw new ThalwegError('too-large', text);
}
