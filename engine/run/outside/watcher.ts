// Follows the outside variables of the functions of a simulation and its forks, and tells who changes them: the user
// between two calls, a set-up hook, or a step.
import { isObject, readContents, type Contents } from '../../code/contents.js';
import type { Recorded } from '../../code/recorded.js';
import type { Signature } from '../../model/signature.js';
import { recordOutside, type OutsideRecord } from './record.js';

/** Who has control. It is 'unknown' after calls for which no record was made. */
export type Actor = 'user' | 'setUp' | 'step' | 'failedStep' | 'replay' | 'unknown';

/** What is known of one function's outside variables. */
export interface OutsideUse {
  latest: OutsideRecord;
  /** The record at the end of the last steps, before any edit by the user. */
  afterSteps: OutsideRecord;
  /** The variables that the run itself changes, and which are therefore no part of the model's definition. */
  readonly changedBy: Map<string, 'setUp' | 'step'>;
  /** Those that steps have changed since the user last set them, each with whether it is a closure's and was assigned. */
  readonly carried: Map<string, boolean>;
  /** Earlier versions of the function whose outside objects its state still holds, and so goes on changing. */
  ancestors: readonly Signature[];
}

/**
 * How a variable has changed: it was assigned, as a closure's or as one that can be set; it was given its first object,
 * as a table is when it is first needed; or it holds an object that some run of the family changes.
 */
type Change = 'closure' | 'settable' | 'first value' | 'by a run';

/** A loop may make a million calls of `step`. After so many without a pause, records take only a share of the time. */
const FREE_CALLS = 32;
const FREE_MS = 50;
const SHARE_OF_TIME = 0.05;

export class OutsideWatcher {
  /** Rises whenever the user changes an outside variable. */
  version = 0;
  /** Whether a change by the user may have been noticed some steps late. */
  noticedLate = false;
  /** For each outside object that a run has changed: what it held before. */
  readonly original = new WeakMap<object, Contents>();
  hasOriginals = false;
  private readonly edited = new WeakSet<object>();
  private readonly lastSeen = new WeakMap<object, Contents>();
  private readonly uses = new WeakMap<Signature, OutsideUse>();
  private actor: Actor = 'user';
  private isSkipping = false;
  private isOff = false;
  private burst: { calls: number; begun: number; spent: number } | undefined;

  useOf(signature: Signature): OutsideUse {
    let use = this.uses.get(signature);
    if (!use) {
      const latest = this.record(signature, this.actor);
      this.uses.set(
        signature,
        (use = { latest, afterSteps: latest, changedBy: new Map(), carried: new Map(), ancestors: [] }),
      );
    }
    return use;
  }

  /** Passes what is known of a function on to the one that takes its place. */
  inherit(old: Signature, now: Signature, state: Recorded): void {
    const [from, to] = [this.useOf(old), this.useOf(now)];
    const isHeld = (each: Signature): boolean =>
      [...this.useOf(each).latest.contents.keys()].some((object) => state.contents.has(object));
    to.ancestors = [...new Set([...to.ancestors, ...from.ancestors, old])].filter(isHeld);
    for (const [name, actor] of from.changedBy) if (!to.changedBy.has(name)) to.changedBy.set(name, actor);
    for (const [name, isUnsettable] of from.carried) if (!to.carried.has(name)) to.carried.set(name, isUnsettable);
  }

  /** The variables that a function's steps both change and read. They may be its memory, or only a cache. */
  possibleMemory(signature: Signature): string[] {
    const { carried, latest } = this.useOf(signature);
    return [...carried.keys()].filter((name) => latest.variables.get(name)?.isRead);
  }

  /** One of those that no replay could put back afterwards. */
  unsettableMemory(signature: Signature): string | undefined {
    const { carried } = this.useOf(signature);
    return carried.size > 0 ? this.possibleMemory(signature).find((name) => carried.get(name)) : undefined;
  }

  /** In a worker no user edits anything, and each member starts from the same values. */
  turnOff(): void {
    this.isOff = true;
  }

  noteFailure(): void {
    if (this.actor === 'step') this.actor = 'failedStep';
  }

  /** Whether an object is the user's alone, so that going back in time must leave it as it is. */
  isUsers(object: object): boolean {
    return this.edited.has(object) && !this.original.has(object);
  }

  /** At the start of a user's call: looks for the user's changes. Unless `always`, this call may go unwatched. */
  beginCall(signatures: () => Iterable<Signature>, always: boolean): void {
    if (!this.burst) queueMicrotask(() => (this.burst = undefined));
    const burst = (this.burst ??= { calls: 0, begun: performance.now(), spent: 0 });
    this.isSkipping =
      !always &&
      ++burst.calls > FREE_CALLS &&
      burst.spent > FREE_MS + SHARE_OF_TIME * (performance.now() - burst.begun);
    this.handOver(signatures, 'setUp');
  }

  /** Notes what has changed under the present actor, and gives control to the next. */
  handOver(signatures: () => Iterable<Signature>, next: Actor): void {
    if (this.isOff) return;
    if (this.isSkipping) return void (this.actor = 'unknown');
    const begun = performance.now();
    for (const signature of signatures()) {
      this.update(signature);
      for (const ancestor of this.useOf(signature).ancestors) this.update(ancestor);
    }
    this.actor = next;
    if (this.burst) this.burst.spent += performance.now() - begun;
  }

  /** Gives control to another actor, where the present one is known to have changed nothing. */
  switchTo(next: Actor): Actor {
    const { actor } = this;
    if (actor !== 'unknown') this.actor = next;
    return actor;
  }

  /** Ends the skipping, before work that needs to know the present values. Gives the actor to return to. */
  recordNow(signatures: () => Iterable<Signature>, next: Actor): Actor {
    const { actor } = this;
    this.isSkipping = false;
    this.handOver(signatures, next);
    return actor === 'unknown' ? 'setUp' : actor;
  }

  private record(signature: Signature, actor: Actor): OutsideRecord {
    return recordOutside(signature, (object) => {
      const before = this.lastSeen.get(object);
      const now = readContents(object, before);
      if (now === before) return now;
      this.lastSeen.set(object, now);
      if (before && actor === 'user') {
        this.edited.add(object);
        if (this.original.has(object)) this.original.set(object, now);
      } else if (before && actor !== 'replay' && !this.original.has(object)) {
        this.original.set(object, before);
        this.hasOriginals = true;
      }
      return now;
    });
  }

  private update(signature: Signature): void {
    const use = this.uses.get(signature);
    if (!use) return void this.useOf(signature);
    const { actor } = this;
    const { latest, changedBy, carried } = use;
    if (latest.variables.size === 0) return;
    const now = this.record(signature, actor);
    for (const [name, change] of this.changesBetween(latest, now)) {
      const isByStep =
        actor === 'step' || actor === 'failedStep' || (actor === 'unknown' && changedBy.get(name) === 'step');
      if (isByStep && change !== 'first value') {
        changedBy.set(name, 'step');
        // What only a failed step changes is most often a switch that makes it fail once.
        carried.set(name, carried.get(name) === true || (change === 'closure' && actor !== 'failedStep'));
      } else if (isByStep || actor === 'setUp' || change === 'by a run') {
        if (!changedBy.has(name) && actor !== 'replay') changedBy.set(name, isByStep ? 'step' : 'setUp');
      } else if (actor === 'replay') continue;
      else if (changedBy.has(name)) carried.delete(name);
      else {
        this.version++;
        this.noticedLate ||= actor === 'unknown';
      }
    }
    use.latest = now;
    if (actor !== 'user') use.afterSteps = now;
  }

  /** The variables that have another value or other contents. */
  private changesBetween(before: OutsideRecord, now: OutsideRecord): Map<string, Change> {
    const names = new Map<string, Change>();
    for (const [name, { bindings }] of now.variables) {
      before.variables.get(name)?.bindings.forEach(({ value }, i) => {
        const present = bindings.at(i);
        if (!present || Object.is(present.value, value)) return;
        const isFirstValue = (value ?? undefined) === undefined && isObject(present.value);
        names.set(name, isFirstValue ? 'first value' : present.holder ? 'settable' : 'closure');
      });
    }
    for (const [object, contents] of now.contents) {
      if ((before.contents.get(object) ?? contents) === contents) continue;
      const { variable } = now.places.get(object)!;
      if (!names.has(variable))
        names.set(variable, this.original.has(object) && !this.edited.has(object) ? 'by a run' : 'settable');
    }
    return names;
  }
}
