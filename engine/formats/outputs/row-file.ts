import {
  closeSync,
  existsSync,
  ftruncateSync,
  openSync,
  readSync,
  renameSync,
  writeFileSync,
  writeSync,
} from 'node:fs';
import { join } from 'node:path';
import { messageOf, ThalwegError } from '../../errors.js';
import { writeInside } from '../../node/files.js';

/** The times of `count` rows, evenly spaced: a regular file needs one of these however long it grows. */
interface Stretch {
  readonly first: number;
  readonly stride: number;
  readonly count: number;
}

/** The lines above the rows, and the number of cells that follow each row's date. */
export interface Layout {
  readonly header: string;
  readonly width: number;
}

/** Replaced whole and never changed, so that an interrupt finds it either before a change or after. */
interface State {
  readonly layout: Layout;
  /** A copy with this layout that is still to take the file's place. */
  readonly copy?: string;
  /** The bytes on disk that count. */
  readonly size: number;
  readonly stretches: readonly Stretch[];
  readonly waiting: { time: number; line: string }[];
  /** How many of the last rows on disk have been taken back and are still to be cut off. */
  readonly surplus: number;
  /** Whether the file may be longer than `size`. */
  readonly loose: boolean;
}

const BLOCK = 65_536;

/** A file of one-line rows in order of time, which can be taken back to any time. It holds no open descriptor. */
export class RowFile {
  private state: State;
  private readonly path: string;

  constructor(dir: string, name: string, layout: Layout) {
    writeInside(dir, name, layout.header);
    this.path = join(dir, name);
    this.state = {
      layout,
      size: Buffer.byteLength(layout.header),
      stretches: [],
      waiting: [],
      surplus: 0,
      loose: false,
    };
  }

  add(time: number, line: string): void {
    this.state.waiting.push({ time, line });
  }

  /** Forgets the rows after a time. The disk follows at the next `flush`. */
  cutAfter(time: number): void {
    const { state } = this;
    let { surplus } = state;
    const stretches = state.stretches.flatMap(({ first, stride, count }) => {
      const kept = time < first ? 0 : Math.min(count, Math.floor((time - first) / (stride || 1)) + 1);
      surplus += count - kept;
      return kept > 0 ? { first, stride, count: kept } : [];
    });
    this.state = { ...state, stretches, surplus, waiting: state.waiting.filter((row) => row.time <= time) };
  }

  /** Gives the file another header, and each row a `gap` for each new cell at its end. Doing it again adds no more. */
  widen(layout: Layout, gap: string): void {
    this.flush();
    this.opened((descriptor) => {
      const { layout: old, size } = this.state;
      const copy = `${this.path}.part`;
      // As Latin-1 each byte is a character, so a block may end anywhere.
      const ending = Buffer.from(`${gap.repeat(layout.width - old.width)}\n`).toString('latin1');
      const block = Buffer.alloc(BLOCK);
      let total = Buffer.byteLength(layout.header);
      writeFileSync(copy, layout.header);
      for (let at = Buffer.byteLength(old.header); at < size; at += BLOCK) {
        const length = readSync(descriptor, block, 0, Math.min(BLOCK, size - at), at);
        const rows = block.toString('latin1', 0, length).split('\n').join(ending);
        writeFileSync(copy, rows, { encoding: 'latin1', flag: 'a' });
        total += rows.length;
      }
      this.state = { ...this.state, layout, copy, size: total, loose: true };
    });
    this.flush();
  }

  /** Writes at a known position and not at the end, so that doing it again after a failure doubles nothing. */
  flush(): void {
    const { layout, waiting, surplus, loose } = this.state;
    if (waiting.length === 0 && surplus === 0 && !loose) return;
    this.opened((descriptor) => {
      const start = surplus > 0 ? startOfLast(descriptor, this.state.size, surplus) : this.state.size;
      this.state = { ...this.state, size: start, surplus: 0, loose: true };
      const bytes = Buffer.from(waiting.map(({ line }) => `${line}\n`).join(''));
      for (let done = 0; done < bytes.length;)
        done += writeSync(descriptor, bytes, done, bytes.length - done, start + done);
      ftruncateSync(descriptor, start + bytes.length);
      const stretches = extended(this.state.stretches, waiting);
      this.state = { layout, size: start + bytes.length, stretches, waiting: [], surplus: 0, loose: false };
    });
  }

  private opened(work: (descriptor: number) => void): void {
    const { copy } = this.state;
    let descriptor: number | undefined;
    try {
      if (copy && existsSync(copy)) renameSync(copy, this.path);
      descriptor = openSync(this.path, 'r+');
      work(descriptor);
    } catch (cause) {
      const cure =
        'Close it if it is open elsewhere, and run on; if it was removed, call sim.reset() to write it afresh.';
      throw new ThalwegError('write-failed', `${this.path} could not be written (${messageOf(cause)}). ${cure}`, {
        cause,
      });
    } finally {
      if (descriptor !== undefined) closeSync(descriptor);
    }
  }
}

function extended(stretches: readonly Stretch[], rows: State['waiting']): Stretch[] {
  const all = stretches.map((stretch) => ({ ...stretch }));
  for (const { time } of rows) {
    const last = all.at(-1);
    if (last?.count === 1) last.stride = time - last.first;
    if (last && time === last.first + last.count * last.stride) last.count++;
    else all.push({ first: time, stride: 0, count: 1 });
  }
  return all;
}

/** Where the last `rows` lines before `end` begin. */
function startOfLast(descriptor: number, end: number, rows: number): number {
  const block = Buffer.alloc(Math.min(BLOCK, end));
  for (let ends = 0; end > 0; end -= block.length) {
    const start = Math.max(0, end - block.length);
    const length = readSync(descriptor, block, 0, end - start, start);
    for (let i = length - 1; i >= 0; i--) if (block[i] === 10 && ++ends > rows) return start + i + 1;
  }
  return 0;
}
