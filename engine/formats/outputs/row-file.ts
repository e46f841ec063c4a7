import { utf8Bytes } from '../../bytes.js';
import { ThalwegError } from '../../errors.js';
import { isNotFound, writeError } from '../../host/file-errors.js';
import type { OpenFile } from '../../host/files.js';
import { host } from '../../host/index.js';

/** The times of `count` evenly spaced rows. A file with a constant time step needs only one, however long it grows. */
interface TimeRange {
  readonly first: number;
  readonly stride: number;
  readonly count: number;
}

/** The lines above the rows, and the number of values that follow each row's date. */
export interface Layout {
  readonly header: string;
  readonly width: number;
}

/** It is replaced in one assignment, so that an interrupt comes either before a change or after it. */
interface State {
  readonly layout: Layout;
  /** The hidden file that holds the rows, until `commit` gives it the real name. */
  readonly temporary?: string;
  /** Set before the rename, so that it can be found out later whether an interrupt came before it or after. */
  readonly committing?: boolean;
  /** The number of valid bytes on the disk. */
  readonly size: number;
  readonly times: readonly TimeRange[];
  /** Rows that are not on the disk yet. */
  readonly buffered: { time: number; line: string }[];
  /** How many of the last rows on the disk were undone by a rewind, and are still to be removed. */
  readonly undoneRows: number;
  /** Whether the file may be longer than `size`. */
  readonly dirty: boolean;
}

const BLOCK = 65_536;
const NEWLINE = 10;

/**
 * A file of one-line rows in order of time, which can be cut back to any time. It is not kept open.
 *
 * The rows go to a temporary file until `commit`. After that, a few rows are appended in place, and removed again if
 * that fails. Rows that would at least double the file go to a new temporary copy, so copying takes linear time in all.
 */
export class RowFile {
  private state: State;

  constructor(
    private readonly path: string,
    layout: Layout,
  ) {
    const header = utf8Bytes(layout.header);
    const temporary = this.explained(() => this.createTemporary((file) => file.write(0, header)));
    this.state = { layout, temporary, size: header.length, times: [], buffered: [], undoneRows: 0, dirty: false };
  }

  add(time: number, line: string): void {
    this.state.buffered.push({ time, line });
  }

  /** Forgets the rows after a time. They leave the disk at the next `flush`. */
  cutAfter(time: number): void {
    const { state } = this;
    let { undoneRows } = state;
    const times = state.times.flatMap(({ first, stride, count }) => {
      const kept = time < first ? 0 : Math.min(count, Math.floor((time - first) / (stride || 1)) + 1);
      undoneRows += count - kept;
      return kept > 0 ? { first, stride, count: kept } : [];
    });
    this.state = { ...state, times, undoneRows, buffered: state.buffered.filter((row) => row.time <= time) };
  }

  /** Gives the file another header, and ends each row with a `gap` for each new column. A second call adds no more. */
  widen(layout: Layout, gap: string): void {
    this.flush();
    const padding = utf8Bytes(gap.repeat(layout.width - this.state.layout.width));
    this.explained(() => this.copy(layout, (rows) => padLines(rows, padding)));
  }

  /** Writes the buffered rows. They go to a known position, so that a second try after a failure repeats no row. */
  flush(): void {
    const { layout, buffered, undoneRows, dirty } = this.state;
    if (buffered.length === 0 && undoneRows === 0 && !dirty) return;
    const bytes = utf8Bytes(buffered.map(({ line }) => `${line}\n`).join(''));
    this.explained(() => {
      if (undoneRows > 0) {
        const size = withFile(this.currentPath(), (file) => startOfLastLines(file, this.state.size, undoneRows));
        this.state = { ...this.state, size, undoneRows: 0, dirty: true };
      }
      const { size } = this.state;
      if (bytes.length > 0 && bytes.length >= size && !this.temporary()) this.copy(layout);
      withFile(this.currentPath(), (file) => {
        if (this.state.dirty) file.truncate(size);
        this.state = { ...this.state, dirty: true };
        try {
          file.write(size, bytes);
        } catch (cause) {
          file.truncate(size);
          throw cause;
        }
      });
      const times = withTimesOf(buffered, this.state.times);
      this.state = { ...this.state, size: size + bytes.length, times, buffered: [], dirty: false };
    });
  }

  /** Replaces the file of that name with the rows that have been flushed. */
  commit(): void {
    const temporary = this.temporary();
    if (!temporary) return;
    this.state = { ...this.state, committing: true };
    this.explained(() => host.commitTemporary(temporary, this.path));
    this.state = { ...this.state, temporary: undefined };
  }

  /** Drops what has not been committed and, with `removeFile`, what has. */
  discard(removeFile: boolean): void {
    const temporary = this.temporary();
    if (temporary) this.explained(() => host.removeFile(temporary));
    else if (removeFile) this.explained(() => host.removeFile(this.path));
  }

  /** Goes on in a new temporary file, which has this header and the present rows after `convert`. */
  private copy(layout: Layout, convert = (rows: Uint8Array): Uint8Array => rows): void {
    const old = this.state;
    const header = utf8Bytes(layout.header);
    let size = header.length;
    const temporary = withFile(this.currentPath(), (source) =>
      this.createTemporary((target) => {
        target.write(0, header);
        for (let at = utf8Bytes(old.layout.header).length; at < old.size; at += BLOCK) {
          const rows = convert(source.read(at, Math.min(BLOCK, old.size - at)));
          target.write(size, rows);
          size += rows.length;
        }
      }),
    );
    this.state = { ...old, layout, temporary, committing: false, size, dirty: false };
    if (old.temporary) host.removeFile(old.temporary);
  }

  private createTemporary(fill: (file: OpenFile) => void): string {
    const temporary = host.createTemporary(this.path);
    try {
      withFile(temporary, fill);
    } catch (cause) {
      host.removeFile(temporary);
      throw cause;
    }
    return temporary;
  }

  private temporary(): string | undefined {
    const { temporary, committing } = this.state;
    return temporary && committing && !host.isFile('.', temporary) ? undefined : temporary;
  }

  private currentPath(): string {
    return this.temporary() ?? this.path;
  }

  private explained<T>(work: () => T): T {
    try {
      return work();
    } catch (cause) {
      if (!isNotFound(cause) || !this.state) throw writeError(this.path, cause, KEPT);
      const text = `${this.path} could not be written, because it was removed. Call sim.reset() to write it again.`;
      throw new ThalwegError('write-failed', text, { cause });
    }
  }
}

const KEPT = 'The results in memory are not affected: call sim.run() again to write them.';

function withFile<T>(path: string, work: (file: OpenFile) => T): T {
  const file = host.openFile(path);
  try {
    return work(file);
  } finally {
    file.close();
  }
}

/** Puts `padding` before each line end. The bytes may begin and end in the middle of a line. */
function padLines(bytes: Uint8Array, padding: Uint8Array): Uint8Array {
  const lines = bytes.reduce((sum, byte) => sum + Number(byte === NEWLINE), 0);
  const padded = new Uint8Array(bytes.length + lines * padding.length);
  let at = 0;
  for (const byte of bytes) {
    if (byte === NEWLINE) {
      padded.set(padding, at);
      at += padding.length;
    }
    padded[at++] = byte;
  }
  return padded;
}

function withTimesOf(rows: State['buffered'], times: readonly TimeRange[]): TimeRange[] {
  const all = times.map((range) => ({ ...range }));
  for (const { time } of rows) {
    const last = all.at(-1);
    if (last?.count === 1) last.stride = time - last.first;
    if (last && time === last.first + last.count * last.stride) last.count++;
    else all.push({ first: time, stride: 0, count: 1 });
  }
  return all;
}

/** Where the last `lines` lines before `end` begin. */
function startOfLastLines(file: OpenFile, end: number, lines: number): number {
  for (let found = 0; end > 0; end -= BLOCK) {
    const start = Math.max(0, end - BLOCK);
    const block = file.read(start, end - start);
    for (let i = block.length - 1; i >= 0; i--) if (block[i] === NEWLINE && ++found > lines) return start + i + 1;
  }
  return 0;
}
