import { firstWhere, getOrAdd } from '../arrays.js';
import { count } from '../message-text.js';
import type { Stage } from '../model/signature.js';
import { formatDate } from '../time/dates.js';

/** A warning or a line of log from a function. */
export interface Message {
  /** `'warning'` from `warn`, `'info'` from `log`. */
  readonly level: 'warning' | 'info';
  /** For a warning from Thalweg itself: a short, stable name for its kind, such as `'inexact-state'`. */
  readonly code?: string;
  /** What was said. */
  readonly text: string;
  /** The function that said it. */
  readonly functionId: string;
  /** The hook in which it did. */
  readonly stage: Stage;
  /** The step at which it did. */
  readonly step: number;
  /** The date at which it did. */
  readonly date: Date;
  /** The unit concerned, as in `SU#1`, if one was named. */
  readonly unit?: string;
  /** The part of the function that said it, if one was named. */
  readonly source?: string;
}

const MAX_GROUPS = 8;

/** The messages of a run, each with the tick that lets it be taken back. */
export class Messages {
  list: Message[] = [];
  /** How many of them have been shown and written out; it falls when some are taken back. */
  reported = 0;
  /** Set when a message that had been written out is taken back. */
  retracted = false;
  /** Those that have a code. They are few, and every series that is taken asks for them. */
  coded: readonly Message[] = [];
  private ticks: number[] = [];

  add(message: Message, tick: number): void {
    this.ticks[this.list.length] = tick;
    this.list.push(Object.freeze(message));
    if (message.code) this.coded = [...this.coded, message];
  }

  lengthAt(tick: number): number {
    return firstWhere(0, this.list.length, (i) => this.ticks[i] >= tick);
  }

  cutTo(length: number): void {
    this.retracted ||= length < this.reported;
    const cut = new Set(this.list.slice(length));
    this.coded = this.coded.filter((message) => !cut.has(message));
    this.list.length = this.ticks.length = Math.min(length, this.list.length);
    this.reported = Math.min(this.reported, length);
  }

  copy(): Messages {
    const copy = new Messages();
    copy.list = this.list.slice();
    copy.ticks = this.ticks.slice();
    copy.coded = this.coded;
    copy.reported = this.reported;
    return copy;
  }
}

/** Warnings from one function that differ only in their numbers and their unit, in order of first appearance. */
function groupWarnings(messages: readonly Message[]): Message[][] {
  const groups = new Map<string, Message[]>();
  for (const message of messages) {
    if (message.level !== 'warning') continue;
    const shape = message.text.replace(/-?\d+(\.\d+)?(e[+-]?\d+)?/g, '0');
    getOrAdd(groups, `${message.functionId}\n${shape}`, () => []).push(message);
  }
  return [...groups.values()];
}

/** A line for each group of warnings, with a count in place of the repeats. */
export function summarizeWarnings(messages: readonly Message[]): string[] {
  // The engine's own come first, so that they are never among those left out.
  const groups = groupWarnings(messages).sort(([a], [b]) => Number(!a.code) - Number(!b.code));
  const lines = groups.slice(0, MAX_GROUPS).map((group) => {
    const [{ functionId, stage, step, date, unit, text, code }] = group;
    const moment = stage === 'runStep' || (code && step > 0) ? `at step ${step} (${formatDate(date)})` : `in ${stage}`;
    const units = new Set(group.map((each) => each.unit)).size;
    const repeats = ` [${group.length} such warnings${units > 1 ? `, on ${units} units` : ''}]`;
    return `Warning from ${functionId} ${moment}${unit ? ` on ${unit}` : ''}: ${text}${code ? ` [${code}]` : ''}${group.length > 1 ? repeats : ''}`;
  });
  const rest = groups.slice(MAX_GROUPS).reduce((sum, group) => sum + group.length, 0);
  return rest > 0 ? [...lines, `${count(rest, 'more warning')}: see sim.messages.`] : lines;
}
