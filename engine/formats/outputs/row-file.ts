import { closeSync, ftruncateSync, openSync, readSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { messageOf, ThalwegError } from '../../errors.js';
import { writeInside } from '../node-host.js';

/** The times of `count` rows, evenly spaced: a regular file needs one of these however long it grows. */
interface Stretch {
  readonly first: number;
  readonly stride: number;
  readonly count: number;
}

/** Replaced whole and never changed, so that an interrupt finds it either before a change or after. */
interface State {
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

  constructor(dir: string, name: string, header: string) {
    writeInside(dir, name, header);
    this.path = join(dir, name);
    this.state = { size: Buffer.byteLength(header), stretches: [], waiting: [], surplus: 0, loose: false };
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

  /** Writes at a known position and not at the end, so that doing it again after a failure doubles nothing. */
  flush(): void {
    const { waiting, surplus, loose } = this.state;
    if (waiting.length === 0 && surplus === 0 && !loose) return;
    let descriptor: number | undefined;
    try {
      descriptor = openSync(this.path, 'r+');
      const start = surplus > 0 ? startOfLast(descriptor, this.state.size, surplus) : this.state.size;
      this.state = { ...this.state, size: start, surplus: 0, loose: true };
      const bytes = Buffer.from(waiting.map(({ line }) => `${line}\n`).join(''));
      for (let done = 0; done < bytes.length;)
        done += writeSync(descriptor, bytes, done, bytes.length - done, start + done);
      ftruncateSync(descriptor, start + bytes.length);
      const stretches = extended(this.state.stretches, waiting);
      this.state = { size: start + bytes.length, stretches, waiting: [], surplus: 0, loose: false };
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
