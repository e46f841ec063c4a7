import type { OnWarning, Threshold } from './breakpoints.js';
import type { World } from './world.js';

/** A breakpoint, as its world holds it. */
export interface BreakpointEntry {
  readonly id: number;
  readonly description: string;
  readonly condition: Threshold | OnWarning | ((world: World) => unknown);
  /** For a test: the number of steps done at which it last became true, while it stays so. */
  trueSince?: number;
}

/** The breakpoints of one simulation, oldest first. */
export class BreakpointList {
  readonly #byId = new Map<number, BreakpointEntry>();
  /** Those given in a short form, by description. */
  readonly #shortForms = new Map<string, BreakpointEntry>();
  /** A cache, made anew after each change, so that a test may add or remove breakpoints while the list is in use. */
  #entries: readonly BreakpointEntry[] | undefined;
  #lastId = 0;

  get entries(): readonly BreakpointEntry[] {
    return (this.#entries ??= [...this.#byId.values()]);
  }

  /** A short form that is there already is not added again, since cells get run twice. */
  add(description: string, condition: BreakpointEntry['condition']): BreakpointEntry {
    const same = typeof condition !== 'function' && this.#shortForms.get(description);
    return same || this.#insert({ id: this.#lastId + 1, description, condition });
  }

  /** Removes one, or all. */
  remove(id?: number): void {
    for (const entry of id === undefined ? this.entries : [this.#byId.get(id)]) {
      if (!entry) continue;
      this.#entries = undefined;
      this.#byId.delete(entry.id);
      if (typeof entry.condition !== 'function') this.#shortForms.delete(entry.description);
    }
  }

  forgetAfter(stepsDone: number): void {
    for (const entry of this.entries) if (entry.trueSince! > stepsDone) entry.trueSince = undefined;
  }

  copy(): BreakpointList {
    const copy = new BreakpointList();
    for (const entry of this.entries) copy.#insert({ ...entry });
    return copy;
  }

  #insert(entry: BreakpointEntry): BreakpointEntry {
    this.#entries = undefined;
    this.#lastId = entry.id;
    this.#byId.set(entry.id, entry);
    if (typeof entry.condition !== 'function') this.#shortForms.set(entry.description, entry);
    return entry;
  }
}
