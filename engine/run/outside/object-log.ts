// Which fields of outside objects are changed by runs, and which by the user.
import { readContents, type Contents } from '../../code/contents.js';
import { changedKeys, KeySet, withKeys } from '../../code/slots.js';

/** Who has control. It is 'unknown' after calls for which no record was made. */
export type Actor = 'user' | 'setUp' | 'step' | 'failedStep' | 'replay' | 'unknown';

/** What the set-up hooks of any simulation have written. Two simulations may be given the same function. */
export const writtenInSetUp = new KeySet();
/** The objects that the steps of any simulation have changed. */
export const changedInSomeRun = new WeakSet<object>();
/** Simulations that use the same data share one record of it. */
const sharedContents = new WeakMap<object, Contents>();

/** The log of one simulation and its forks. */
export class ObjectLog {
  readonly bySteps = new KeySet();
  /** For each object that a run has changed: what it would hold if none had. */
  readonly original = new WeakMap<object, Contents>();
  hasOriginals = false;
  private readonly byRuns = new KeySet();
  private readonly byUser = new KeySet();
  private readonly lastSeen = new WeakMap<object, Contents>();

  /** An object's contents now. What has changed since the last call is taken to be the actor's doing. */
  read(object: object, actor: Actor): Contents {
    const before = this.lastSeen.get(object);
    const now = readContents(object, before ?? sharedContents.get(object));
    if (now === before) return now;
    this.lastSeen.set(object, now);
    sharedContents.set(object, now);
    if (!before || actor === 'replay') return now;
    const keys = changedKeys(before, now);
    const original = this.original.get(object);
    if (actor === 'user') {
      this.byUser.add(object, keys);
      if (original) this.original.set(object, withKeys(original, now, keys));
      return now;
    }
    this.byRuns.add(object, keys);
    if (actor === 'setUp') writtenInSetUp.add(object, keys);
    else {
      this.bySteps.add(object, keys);
      changedInSomeRun.add(object);
    }
    if (!original) this.original.set(object, before);
    this.hasOriginals = true;
    return now;
  }

  /** The keys at which two contents differ, and which only the user changes. */
  editsBetween(object: object, before: Contents, now: Contents): PropertyKey[] {
    if (before === now || !this.byUser.has(object)) return [];
    return changedKeys(before, now).filter((key) => this.byUser.has(object, key) && !this.byRuns.has(object, key));
  }

  /** Recorded contents with the user's later edits, which going back in time must leave as they are. */
  withEdits(object: object, recorded: Contents): Contents {
    if (!this.byUser.has(object)) return recorded;
    const now = readContents(object, recorded);
    return withKeys(recorded, now, this.editsBetween(object, recorded, now));
  }
}
