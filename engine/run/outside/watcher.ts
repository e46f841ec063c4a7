// Follows the outside variables of the functions of a simulation and its forks, and tells who changes them: the user
// between two calls, a set-up hook, or a step.
import { isObject, type Contents } from '../../code/contents.js';
import type { Recorded } from '../../code/recorded.js';
import type { Signature } from '../../model/signature.js';
import { ObjectLog, writtenInSetUp, type Actor } from './object-log.js';
import { recordOutside, type OutsideRecord } from './record.js';

/** What is known of one function's outside variables. */
export interface OutsideUse {
  latest: OutsideRecord;
  /** The record at the end of the last steps, before any edit by the user. */
  afterSteps: OutsideRecord;
  /** The variables that the run itself changes, and which are therefore no part of the model's definition. */
  readonly changedBy: Map<string, 'setUp' | 'step'>;
  /** Those that steps have changed since the user last set them, and how. */
  readonly carried: Map<string, Change>;
  /** Earlier versions of the function whose outside objects its state still holds, and so goes on changing. */
  ancestors: readonly Signature[];
}

/**
 * How a variable has changed: it was assigned, as a closure's or as one that can be set; it was given its first object,
 * as a table is when it is first needed; or an object in it was changed, by a run or by an edit of the user's.
 */
type Change = 'closure' | 'settable' | 'first value' | 'by a run' | 'edit';

/** A call that runs steps, one that only reads, or one that is always worth a record, such as a rewind. */
export type Call = 'run' | 'read' | 'rare';

/** A loop may make a million calls of `step`. After so many without a pause, records take only a share of the time. */
const FREE_CALLS = 32;
const FREE_MS = 50;
const SHARE_OF_TIME = 0.05;

export class OutsideWatcher {
  /** Rises whenever the user changes an outside variable. */
  version = 0;
  /** Whether a change by the user may have been noticed some steps late. */
  noticedLate = false;
  readonly objects = new ObjectLog();
  private readonly uses = new WeakMap<Signature, OutsideUse>();
  private actor: Actor = 'user';
  private isSkipping = false;
  private isOff = false;
  private burst: { calls: Record<Call, number>; begun: number; spent: number } | undefined;

  useOf(signature: Signature): OutsideUse {
    let use = this.uses.get(signature);
    if (!use) {
      const latest = this.record(signature, new Map());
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
    for (const [name, change] of from.carried) if (!to.carried.has(name)) to.carried.set(name, change);
  }

  /** The variables that a function's steps both change and read. They may be its memory, or only a cache. */
  possibleMemory(signature: Signature): string[] {
    const { carried, latest } = this.useOf(signature);
    return [...carried.keys()].filter((name) => latest.variables.get(name)?.isRead);
  }

  /** Whether all that steps have changed of a variable lies in objects that are `held`, as by a state. */
  changesOnly(signature: Signature, name: string, isHeld: (object: object) => boolean): boolean {
    const { carried, latest } = this.useOf(signature);
    const changed = [...latest.contents.keys()].filter(
      (object) => latest.places.get(object)!.variable === name && this.objects.bySteps.has(object),
    );
    return carried.get(name) === 'by a run' && changed.every(isHeld);
  }

  /** A possible memory that no replay could put back afterwards. */
  unsettableMemory(signature: Signature): string | undefined {
    const { carried } = this.useOf(signature);
    return carried.size > 0
      ? this.possibleMemory(signature).find((name) => carried.get(name) === 'closure')
      : undefined;
  }

  /** In a worker no user edits anything, and each member starts from the same values. */
  turnOff(): void {
    this.isOff = true;
  }

  noteFailure(): void {
    if (this.actor === 'step') this.actor = 'failedStep';
  }

  /** At the start of a user's call: looks for the user's changes, unless this call is one of very many. */
  beginCall(signatures: () => Iterable<Signature>, call: Call): void {
    if (!this.burst) queueMicrotask(() => (this.burst = undefined));
    const burst = (this.burst ??= { calls: { run: 0, read: 0, rare: 0 }, begun: performance.now(), spent: 0 });
    this.isSkipping =
      call !== 'rare' &&
      ++burst.calls[call] > FREE_CALLS &&
      burst.spent > FREE_MS + SHARE_OF_TIME * (performance.now() - burst.begun);
    if (this.isSkipping && call === 'run') this.actor = 'unknown';
    this.handOver(signatures, 'setUp');
  }

  /** Notes what has changed under the present actor, and gives control to the next. */
  handOver(signatures: () => Iterable<Signature>, next: Actor): void {
    if (this.isOff || this.isSkipping) return;
    const begun = performance.now();
    for (const signature of signatures()) {
      this.update(signature);
      for (const ancestor of this.useOf(signature).ancestors) this.update(ancestor);
    }
    this.actor = next;
    if (this.burst) this.burst.spent += performance.now() - begun;
  }

  /** Takes note of what the engine itself has just written, and blames nobody for it. */
  absorb(signatures: () => Iterable<Signature>): void {
    if (this.isSkipping) this.actor = 'unknown';
    const actor = this.switchTo('replay');
    this.handOver(signatures, actor === 'unknown' ? 'setUp' : actor);
  }

  /** Gives control to another actor, where the present one is known to have changed nothing. */
  switchTo(next: Actor): Actor {
    const { actor } = this;
    if (!this.isSkipping) this.actor = next;
    return actor;
  }

  /** Ends the skipping, before work that needs to know the present values. Gives the actor to return to. */
  recordNow(signatures: () => Iterable<Signature>, next: Actor): Actor {
    const { actor } = this;
    this.isSkipping = false;
    this.handOver(signatures, next);
    return actor === 'unknown' || actor === 'user' ? 'setUp' : actor;
  }

  private record(signature: Signature, changedBy: OutsideUse['changedBy']): OutsideRecord {
    const read = (object: object): Contents => this.objects.read(object, this.actor);
    return recordOutside(signature, read, (name) => changedBy.has(name));
  }

  private update(signature: Signature): void {
    const use = this.uses.get(signature);
    if (!use) return void this.useOf(signature);
    const { actor } = this;
    const { latest, changedBy, carried } = use;
    if (latest.variables.size === 0) return;
    const known = changedBy.size;
    let now = this.record(signature, changedBy);
    for (const [name, change] of actor === 'replay' ? [] : this.changesBetween(latest, now)) {
      const isUnwatchedStep = actor === 'unknown' && changedBy.get(name) === 'step';
      if (actor === 'step' || actor === 'failedStep' || isUnwatchedStep) {
        changedBy.set(name, 'step');
        // What only a failed step changes is most often a switch that makes it fail once, and what changed unwatched may
        // be the user's doing. A replay must then tell whether it matters.
        const how = change === 'closure' && actor !== 'step' ? 'settable' : change;
        if (change !== 'first value' && (carried.get(name) ?? 'by a run') === 'by a run') carried.set(name, how);
        else if (change === 'closure' && actor !== 'failedStep') carried.set(name, how);
      } else if (actor === 'setUp' || (actor === 'user' && change === 'by a run' && !changedBy.has(name))) {
        if (!changedBy.has(name)) changedBy.set(name, 'setUp');
        const { holder, key } = now.variables.get(name)!.bindings[0];
        if (holder && change !== 'by a run') writtenInSetUp.add(holder, [key!]);
      } else if (changedBy.has(name) && change !== 'edit') carried.delete(name);
      else {
        this.version++;
        this.noticedLate ||= actor === 'unknown';
        // A loop that edits a variable before each step must be watched at each step.
        if (this.burst) this.burst.calls.run = 0;
      }
    }
    // What the run changes is recorded whole.
    if (now.isPartial && changedBy.size > known) now = this.record(signature, changedBy);
    use.latest = now;
    if (actor !== 'user') use.afterSteps = now;
  }

  /** The variables that have another value or other contents. */
  private changesBetween(before: OutsideRecord, now: OutsideRecord): Map<string, Change> {
    const names = new Map<string, Change>();
    for (const [object, contents] of now.contents) {
      const earlier = before.contents.get(object) ?? contents;
      if (earlier === contents) continue;
      const { variable } = now.places.get(object)!;
      if (this.objects.editsBetween(object, earlier, contents).length > 0) names.set(variable, 'edit');
      else if (!names.has(variable)) names.set(variable, 'by a run');
    }
    for (const [name, { bindings }] of now.variables) {
      before.variables.get(name)?.bindings.forEach(({ value }, i) => {
        const present = bindings.at(i);
        if (!present || Object.is(present.value, value)) return;
        const isFirstValue = (value ?? undefined) === undefined && isObject(present.value);
        names.set(name, isFirstValue ? 'first value' : present.holder ? 'settable' : 'closure');
      });
    }
    return names;
  }
}
