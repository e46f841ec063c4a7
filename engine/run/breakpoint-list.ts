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
  #entries: readonly BreakpointEntry[] = [];
  #lastId = 0;

  get entries(): readonly BreakpointEntry[] {
    return this.#entries;
  }

  add(description: string, condition: BreakpointEntry['condition']): BreakpointEntry {
    const entry = { id: ++this.#lastId, description, condition };
    this.#entries = [...this.#entries, entry];
    return entry;
  }

  /** Removes one, or all. */
  remove(id?: number): void {
    this.#entries = this.#entries.filter((each) => id !== undefined && each.id !== id);
  }

  forgetAfter(stepsDone: number): void {
    for (const entry of this.#entries) if (entry.trueSince! > stepsDone) entry.trueSince = undefined;
  }

  copy(): BreakpointList {
    const copy = new BreakpointList();
    copy.#entries = this.#entries.map((entry) => ({ ...entry }));
    copy.#lastId = Math.max(0, ...this.#entries.map(({ id }) => id));
    return copy;
  }
}
