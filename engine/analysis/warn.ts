import { getOrAdd } from '../arrays.js';
import type { LabelledRun, Notice } from './notices.js';

/** A loop that makes a new simulation at each turn gets the same warning this many times. */
const MAX_REPEATS = 3;

/** The kinds of warning that have been printed, for a simulation and its forks. */
const printedFor = new WeakMap<object, Set<string>>();
/** How often each kind has been printed since the user's code last awaited. */
const repeats = new Map<string, number>();

/**
 * Prints notices as warnings, for results that may never be shown, such as a score that is used as a number. A loop
 * gets each kind once, and a cell that is run again gets it again. `call` is the user's, as in `nse`.
 */
export function warnOfNotices(call: string, notices: readonly Notice[], runs: readonly LabelledRun[]): void {
  if (notices.length === 0) return;
  const { family, isMember } = runs[0].status;
  if (!printedFor.has(family)) {
    printedFor.set(family, new Set());
    // The members of an experiment are one loop, although each arrives as a task of its own.
    if (!isMember) setTimeout(() => printedFor.delete(family));
  }
  if (repeats.size === 0) queueMicrotask(() => repeats.clear());
  const printed = printedFor.get(family)!;
  for (const [kind, texts] of byKind(call, notices)) {
    const times = repeats.get(kind) ?? 0;
    if (printed.has(kind) || times >= MAX_REPEATS) continue;
    printed.add(kind);
    repeats.set(kind, times + 1);
    for (const text of texts) console.warn('%s', `Warning from ${call}. ${text}`);
  }
}

function byKind(call: string, notices: readonly Notice[]): Map<string, string[]> {
  const groups = new Map<string, string[]>();
  for (const { kind, text } of notices) getOrAdd(groups, `${call} ${kind}`, () => []).push(text);
  return groups;
}
