import { ThalwegError } from '../errors.js';
import { describe } from '../message-text.js';
import { formatDate, toDate } from '../time/dates.js';
import { readAs } from '../value-text.js';
import { TYPE_WORDS } from '../values.js';

/** What an event says, by key. */
export type EventInfo = Readonly<Record<string, string | number | boolean>>;

const RELATIVE_TOLERANCE = 1e-5;

/** Something that happens to a unit at a date, such as a tillage or a breach. It never changes. */
export class UnitEvent {
  /** What the event says, by key. Values from a dataset are text. */
  readonly info: EventInfo;
  /** @internal */
  readonly seconds: number;

  /** @internal */
  constructor(seconds: number, info: EventInfo) {
    const kinds = ['string', 'number', 'boolean'];
    if (typeof info !== 'object' || info === null || Object.values(info).some((item) => !kinds.includes(typeof item))) {
      throw new ThalwegError(
        'bad-event',
        `An event's info holds text, numbers and booleans, as in { work: 'tillage' }.`,
      );
    }
    this.seconds = seconds;
    this.info = Object.freeze({ ...info });
    Object.freeze(this);
  }

  /** When it happens. */
  get date(): Date {
    return toDate(this.seconds);
  }

  /** The info under `key` as text; undefined if there is none. */
  text(key: string): string | undefined {
    return Object.hasOwn(this.info, key) ? String(this.info[key]) : undefined;
  }

  /** The info under `key` as a number; undefined if there is none, and an error if it is no number. */
  number(key: string, type: 'double' | 'integer' = 'double'): number | undefined {
    if (!Object.hasOwn(this.info, key)) return undefined;
    const number = readAs(this.info[key], type);
    if (number !== undefined) return number as number;
    throw new ThalwegError(
      'bad-event',
      `The event of ${formatDate(this.date)} has ${key} = ${describe(this.info[key])}, which is not ${TYPE_WORDS[type]}. ` +
        'Correct the event, or read it with text().',
    );
  }

  /** Whether the info under `key` is `value`. Numbers may differ by a part in 100,000. */
  is(key: string, value: string | number | boolean): boolean {
    if (typeof value !== 'number') return this.text(key) === String(value);
    const stored = Object.hasOwn(this.info, key) ? readAs(this.info[key], 'double') : undefined;
    return typeof stored === 'number' && Math.abs(stored - value) <= RELATIVE_TOLERANCE * Math.abs(stored);
  }

  /** @internal */
  [Symbol.for('nodejs.util.inspect.custom')](): object {
    return { date: formatDate(this.date), info: this.info };
  }
}
