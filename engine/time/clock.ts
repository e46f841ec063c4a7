import { wholeNumber } from '../arguments.js';
import { ThalwegError } from '../errors.js';
import { describe } from '../message-text.js';
import { formatDate, toDate, toSeconds, type DateLike } from './dates.js';

/**
 * How a run begins and ends. Under `'1.6'` step 0 is computed and the end date is not a step. Under `'2.x'` step 0
 * holds the initial values, and the end date is a step if it falls on one.
 */
export type TimeRule = '1.6' | '2.x';

/** A step's number, or a date. */
export type When = number | DateLike;

/**
 * The period of a run, cut into steps. Everything is stored by "time", in seconds since the begin date. A step covers
 * all the times at which functions run in one `deltaT`: those from its date on (1.6), or those up to it (2.x).
 */
export class Clock {
  /** How many steps a whole run computes. */
  readonly steps: number;
  /** The number of the first of them. */
  readonly firstStep: number;
  readonly duration: number;

  constructor(
    readonly begin: number,
    readonly end: number,
    readonly deltaT: number,
    readonly rule: TimeRule,
  ) {
    this.duration = end - begin;
    if (Number.isNaN(toDate(end).getTime())) {
      throw new ThalwegError('bad-period', 'The run would end beyond the calendar. Ask for fewer or shorter steps.');
    }
    if (this.duration <= 0) {
      const [from, to] = [begin, end].map((seconds) => formatDate(toDate(seconds)));
      throw new ThalwegError('bad-period', `The run ends (${to}) no later than it begins (${from}). Give a later end.`);
    }
    this.firstStep = rule === '1.6' ? 0 : 1;
    this.steps = rule === '1.6' ? Math.ceil(this.duration / deltaT) : Math.max(1, Math.floor(this.duration / deltaT));
  }

  get lastStep(): number {
    return this.firstStep + this.steps - 1;
  }

  /** The time at which a function runs after `nextRun('end')`. */
  get finalTime(): number {
    return this.rule === '1.6' ? this.lastStep * this.deltaT : this.duration;
  }

  /** The last time that so many steps cover; -1 for none. */
  timeAfter(stepsDone: number): number {
    if (stepsDone <= 0) return -1;
    return (stepsDone >= this.steps ? this.duration : stepsDone * this.deltaT) - 1 + this.firstStep;
  }

  /** The step that covers a time. */
  stepOf(time: number): number {
    return this.rule === '1.6' ? Math.floor(time / this.deltaT) : Math.min(this.steps, Math.ceil(time / this.deltaT));
  }

  /** How many steps are done before the one that covers a time. */
  stepsBefore(time: number): number {
    return Math.max(0, this.stepOf(time) - this.firstStep);
  }

  /** How many steps a run would have that ended at a time. */
  stepsUntil(time: number): number {
    return Math.max(0, (this.rule === '1.6' ? Math.ceil : Math.floor)(time / this.deltaT));
  }

  timeOf(when: When): number {
    if (typeof when === 'number') return wholeNumber(when, -Infinity, 'A step') * this.deltaT;
    if (typeof when === 'string' || when instanceof Date) return toSeconds(when, 'The date') - this.begin;
    throw new ThalwegError('bad-date', `Give a step's number or a date, not ${describe(when)}.`);
  }

  dateOf(time: number): Date {
    return toDate(this.begin + time);
  }

  /** A time as messages name it: `step 3 (2024-06-01 00:30)`. */
  label(time: number): string {
    const date = this.dateOf(time);
    if (time % this.deltaT !== 0) return `${formatDate(date)} (within step ${this.stepOf(time)})`;
    return `step ${time / this.deltaT}${Number.isNaN(date.getTime()) ? '' : ` (${formatDate(date)})`}`;
  }
}
