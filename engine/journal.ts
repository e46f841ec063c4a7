import { firstWhere } from './arrays.js';

/** Who is making changes, and when. Ticks rise through a run. */
export interface Author {
  readonly tick: number;
  readonly functionId: string;
  /** Told of each edit of the landscape, in words that tell it from any other. False if it is not to be made. */
  readonly onEdit?: (call: string, unit: unknown, ...details: unknown[]) => boolean;
}

interface Entry<Target> extends Omit<Author, 'onEdit'> {
  readonly undo: (target: Target) => void;
}

/**
 * How to take back what functions did. An entry is written before its change and may be applied twice, because an
 * interrupt can land anywhere. It is handed its target, so that copies of a simulation can share it.
 */
export class Journal<Target, Note = object> {
  private entries: (Entry<Target> & Partial<Note>)[] = [];

  record({ tick, functionId }: Author, undo: (target: Target) => void, note: Partial<Note> = {}): void {
    this.entries.push({ tick, functionId, undo, ...note });
  }

  get length(): number {
    return this.entries.length;
  }

  /** How many entries come before a tick. */
  lengthAt(tick: number): number {
    return firstWhere(0, this.entries.length, (i) => this.entries[i].tick >= tick);
  }

  /** Takes back all but the first `length` entries, newest first. */
  undoTo(length: number, target: Target): void {
    while (this.entries.length > length) {
      this.entries.at(-1)!.undo(target);
      this.entries.pop();
    }
  }

  forgetBefore(tick: number): void {
    if (this.entries.length > 0 && this.entries[0].tick < tick) {
      this.entries = this.entries.filter((entry) => entry.tick >= tick);
    }
  }

  some(test: (author: Author, position: number) => boolean): boolean {
    return this.entries.some(test);
  }

  filter(test: (note: Partial<Note>) => boolean): Author[] {
    return this.entries.filter(test);
  }

  /** A journal with the first `length` entries of this one. */
  copy(length = this.entries.length): Journal<Target, Note> {
    const copy = new Journal<Target, Note>();
    copy.entries = this.entries.slice(0, length);
    return copy;
  }
}
