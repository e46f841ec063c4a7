import { allFinite, firstWhere } from '../arrays.js';
import type { Value } from '../values.js';
import {
  emptyCells,
  NARROW,
  offsetOf,
  readCell,
  sameNumbers,
  unpacked,
  writeCell,
  type Block,
  type Cells,
} from './cells.js';

/** The newest value of each unit, and when it was written. */
export interface Latest extends Cells {
  readonly times: Float64Array;
}

/** Each large allocation makes V8 go over its whole heap, while pages that are not yet used cost nothing. */
const BLOCK_CELLS = 1 << 25;
/** Enough for the whole of a small run. Later blocks double, from a small one in each fork. */
const FIRST_BLOCK_CELLS = 1 << 18;
/** Overwriting may copy a block, so a history that is overwritten gets small ones. */
const OVERWRITTEN_BLOCK_CELLS = 1 << 14;

/**
 * The past of one variable: a row of values for each time at which it was written, packed in blocks. Forks share
 * blocks, so a row that another history may see is never written again in place.
 */
export class History {
  /** Rows are numbered from the start of the run, also after old ones are dropped. */
  length = 0;
  /** The time of the newest row that is no longer in memory; -1 if all are. */
  freedThrough = -1;
  private blocks: Block[] = [];
  /** What the dropped rows last held, so that a variable that is seldom written keeps its latest value. */
  private dropped: Latest | undefined;
  private sharedRows = 0;
  private ownsTail = false;
  private readonly copied = new Set<Block>();

  private blockCells = BLOCK_CELLS;

  /** `blockRows` bounds a block, since memory is given back a block at a time; `plannedRows` is the likely length. */
  constructor(
    private readonly blockRows: number,
    private readonly plannedRows: number,
  ) {}

  get firstRow(): number {
    return this.blocks.length > 0 ? this.blocks[0].start : this.length;
  }

  append(time: number, { numbers, boxed }: Cells): void {
    const width = numbers.length;
    let block: Block | undefined = this.blocks[this.blocks.length - 1];
    if (!block || !this.ownsTail || block.width !== width || this.length - block.start === block.times.length) {
      block = this.addBlock(width, this.length - (block?.start ?? this.length));
    }
    const row = this.length - block.start;
    const { offsets } = block;
    let at = row * width;
    block.times[row] = time;
    if (offsets) {
      const before = row > 0 ? offsets[row - 1] : -width;
      const repeats = row > 0 && !boxed && !block.boxed && sameNumbers(numbers, block.numbers, before);
      offsets[row] = at = repeats ? before : before + width;
      if (!repeats) block.numbers.set(numbers, at);
    } else if (width > NARROW) block.numbers.set(numbers, at);
    else for (let i = 0; i < width; i++) block.numbers[at + i] = numbers[i];
    if (boxed || block.boxed) {
      block.boxed ??= [];
      for (let i = 0; i < width; i++) block.boxed[at + i] = boxed?.[i];
    }
    this.length++;
  }

  /** The first row written at or after a time; `length` if there is none. */
  rowFrom(time: number): number {
    const { blocks } = this;
    const after = firstWhere(0, blocks.length, (i) => blocks[i].start >= this.length || blocks[i].times[0] > time);
    if (after === 0) return this.firstRow;
    const { start, times } = blocks[after - 1];
    return start + firstWhere(0, this.endOf(after - 1) - start, (row) => times[row] >= time);
  }

  /** The row written at exactly this time. */
  rowAt(time: number): number | undefined {
    const row = this.rowFrom(time);
    return row < this.length && this.timeOf(row) === time ? row : undefined;
  }

  timeOf(row: number): number {
    const { start, times } = this.blocks[this.blockOf(row)];
    return times[row - start];
  }

  read(row: number, index: number): Value | undefined {
    const block = this.blocks[this.blockOf(row)];
    return index < block.width ? readCell(block, offsetOf(block, row - block.start) + index) : undefined;
  }

  /** True only if a row's first `width` cells all hold numbers. */
  hasNumbers(row: number, width: number): boolean {
    const block = this.blocks[this.blockOf(row)];
    const at = offsetOf(block, row - block.start);
    return width <= block.width && allFinite(block.numbers.subarray(at, at + width));
  }

  /** Visits the rows from `from` up to `to`, each as its block and the position of its first cell there. */
  forEach(from: number, to: number, visit: (time: number, block: Block, offset: number) => void): void {
    for (let i = Math.max(0, this.blockOf(from)); i < this.blocks.length && this.blocks[i].start < to; i++) {
      const block = this.blocks[i];
      const end = Math.min(to, this.endOf(i)) - block.start;
      for (let row = Math.max(0, from - block.start); row < end; row++)
        visit(block.times[row], block, offsetOf(block, row));
    }
  }

  overwrite(row: number, index: number, value: Value | undefined): void {
    const i = this.blockOf(row);
    let block = this.blocks[i];
    if (index >= block.width) return;
    this.blockCells = OVERWRITTEN_BLOCK_CELLS;
    if (block.offsets || (block.start < this.sharedRows && !this.copied.has(block))) {
      block = this.blocks[i] = unpacked(block, this.endOf(i) - block.start);
      this.copied.add(block);
    }
    writeCell(block, (row - block.start) * block.width + index, value);
  }

  /** The newest value of one unit, with its time. */
  latestOf(index: number, before = this.length): { time: number; value: Value } | undefined {
    for (let row = before - 1; row >= this.firstRow; row--) {
      const value = this.read(row, index);
      if (value !== undefined) return { time: this.timeOf(row), value };
    }
    const value = this.dropped && readCell(this.dropped, index);
    return value === undefined ? undefined : { time: this.dropped!.times[index], value };
  }

  /** The newest value of each of `width` units in the rows before `before`. */
  latest(width: number, before = this.length): Latest {
    const latest = { ...emptyCells(width), times: new Float64Array(width) };
    if (before <= this.firstRow && !this.dropped) return latest;
    const block = before > this.firstRow ? this.blocks[this.blockOf(before - 1)] : undefined;
    const row = block ? before - 1 - block.start : 0;
    if (block && this.hasNumbers(before - 1, width)) {
      const at = offsetOf(block, row);
      latest.numbers.set(block.numbers.subarray(at, at + width));
      latest.times.fill(block.times[row]);
      return latest;
    }
    for (let index = 0; index < width; index++) {
      const number = block && index < block.width ? block.numbers[offsetOf(block, row) + index] : NaN;
      if (Number.isNaN(number)) {
        const found = this.latestOf(index, before);
        writeCell(latest, index, found?.value);
        latest.times[index] = found?.time ?? 0;
      } else {
        latest.numbers[index] = number;
        latest.times[index] = block!.times[row];
      }
    }
    return latest;
  }

  /** Forgets the rows written after a time. */
  truncate(time: number): void {
    const length = this.rowFrom(time + 1);
    if (length < this.sharedRows || length <= (this.blocks.at(-1)?.start ?? -1)) this.ownsTail = false;
    this.length = length;
    this.sharedRows = Math.min(this.sharedRows, length);
    while (this.blocks.length > 0 && this.blocks.at(-1)!.start >= length) this.copied.delete(this.blocks.pop()!);
  }

  /** Gives back the blocks that hold nothing after a time. */
  dropThrough(time: number): void {
    while (this.blocks.length > 1) {
      const oldest = this.blocks[0];
      const next = this.blocks[1];
      const end = oldest.times[next.start - oldest.start - 1];
      if (end > time) return;
      this.dropped = this.latest(oldest.width, next.start);
      this.freedThrough = end;
      this.copied.delete(this.blocks.shift()!);
    }
  }

  /** A history with the same rows, none of them copied. */
  fork(): History {
    const fork = new History(this.blockRows, this.plannedRows);
    fork.blockCells = this.blockCells;
    fork.blocks = this.blocks.slice();
    fork.dropped = this.dropped;
    fork.freedThrough = this.freedThrough;
    fork.length = fork.sharedRows = this.sharedRows = this.length;
    this.copied.clear();
    return fork;
  }

  /** A history with `change` applied to every value. */
  map(change: (value: Value) => Value): History {
    const mapCells = <T extends Cells>(cells: T): T => ({
      ...cells,
      numbers: cells.numbers.map((number) => change(number) as number),
      boxed: cells.boxed?.map((value) => (value === undefined ? value : change(value))),
    });
    const mapped = this.fork();
    mapped.blocks = this.blocks.map(mapCells);
    mapped.dropped = this.dropped && mapCells(this.dropped);
    return mapped;
  }

  private addBlock(width: number, rowsOfLast: number): Block {
    const left = this.plannedRows - this.length;
    const rows = Math.min(
      this.length === 0 ? Math.ceil(FIRST_BLOCK_CELLS / width) : Math.max(4, 2 * rowsOfLast),
      left > 0 ? left : Infinity,
      this.blockRows,
      Math.ceil(this.blockCells / width),
    );
    const block = {
      start: this.length,
      width,
      times: new Float64Array(rows),
      offsets: width > NARROW && this.blockCells === BLOCK_CELLS ? new Int32Array(rows) : undefined,
      numbers: new Float64Array(rows * width),
      boxed: undefined,
    };
    this.blocks.push(block);
    this.ownsTail = true;
    return block;
  }

  private blockOf(row: number): number {
    return firstWhere(0, this.blocks.length, (i) => this.blocks[i].start > row) - 1;
  }

  private endOf(i: number): number {
    return i + 1 < this.blocks.length ? this.blocks[i + 1].start : this.length;
  }
}
