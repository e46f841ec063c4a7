import { firstWhere } from '../arrays.js';
import type { UnitEvent } from './events.js';

/** Consecutive events of one unit. A chunk is never empty, and never changed, so copies of a calendar share it. */
type Chunk = readonly UnitEvent[];

/** An insertion copies one chunk, wherever its date falls. */
const MAX_CHUNK_LENGTH = 128;

/** The events of every unit, by serial. Those of a unit are sorted by date, and then in the order of addition. */
export class Calendar {
  /** Rises with each change. */
  version = 0;
  private readonly lists = new Map<number, Chunk[]>();

  add(serial: number, event: UnitEvent): void {
    this.version++;
    const chunks = this.lists.get(serial);
    if (!chunks) return void this.lists.set(serial, [[event]]);
    const position = lastChunkBy(chunks, event.seconds);
    const chunk = chunks[position].toSpliced(countUpTo(chunks[position], event.seconds), 0, event);
    const half = MAX_CHUNK_LENGTH / 2;
    if (chunk.length <= MAX_CHUNK_LENGTH) chunks[position] = chunk;
    else chunks.splice(position, 1, chunk.slice(0, half), chunk.slice(half));
  }

  remove(serial: number, event: UnitEvent): void {
    this.version++;
    const chunks = this.lists.get(serial);
    if (!chunks) return;
    for (let position = lastChunkBy(chunks, event.seconds); position >= 0; position--) {
      const chunk = chunks[position];
      const at = chunk.lastIndexOf(event);
      if (at < 0 && chunk[0].seconds === event.seconds) continue;
      if (at < 0) return;
      if (chunk.length > 1) chunks[position] = chunk.toSpliced(at, 1);
      else if (chunks.length > 1) chunks.splice(position, 1);
      else this.lists.delete(serial);
      return;
    }
  }

  /** Both ends are included. */
  between(serial: number, from = -Infinity, to = Infinity): UnitEvent[] {
    const chunks = this.lists.get(serial);
    const found: UnitEvent[] = [];
    if (!chunks) return found;
    const first = firstWhere(0, chunks.length, (i) => chunks[i].at(-1)!.seconds >= from);
    for (let position = first; position < chunks.length && chunks[position][0].seconds <= to; position++) {
      const chunk = chunks[position];
      let at = firstWhere(0, chunk.length, (i) => chunk[i].seconds >= from);
      while (at < chunk.length && chunk[at].seconds <= to) found.push(chunk[at++]);
    }
    return found;
  }

  copy(): Calendar {
    const copy = new Calendar();
    copy.version = this.version;
    for (const [serial, chunks] of this.lists) copy.lists.set(serial, chunks.slice());
    return copy;
  }
}

/** The position of the last chunk that begins at or before a date; 0 if they all begin later. */
function lastChunkBy(chunks: readonly Chunk[], seconds: number): number {
  return firstWhere(1, chunks.length, (i) => chunks[i][0].seconds > seconds) - 1;
}

function countUpTo(chunk: Chunk, seconds: number): number {
  return firstWhere(0, chunk.length, (i) => chunk[i].seconds > seconds);
}
