import { allFinite, firstWhere } from '../arrays.js';
import type { Value } from '../values.js';
import {
  emptySlots,
  NARROW_ROW,
  offsetOf,
  readSlot,
  sameNumbers,
  unpackBlock,
  writeSlot,
  type Block,
  type Slots,
} from './slots.js';

/** The newest value of each unit, and when it was written. */
export interface Latest extends Slots {
  readonly times: Float64Array;
}

/** Blocks are large, since each large allocation triggers a full garbage collection, and unused pages cost nothing. */
const BLOCK_SLOTS = 1 << 25;
/** Enough for the whole of a small run. Later blocks double in size, and start small again in a fork. */
const FIRST_BLOCK_SLOTS = 1 << 18;
/** Overwriting may copy a block, so a history that is overwritten gets small ones. */
const OVERWRITTEN_BLOCK_SLOTS = 1 << 14;
/** One row in so many gets a skip table, which bounds the search for an old value. */
const SKIP_INTERVAL = 64;

/**
 * The past of one variable: a row of values for each time at which it was written, packed in blocks. Forks share
 * blocks, so a row that another history may see is never written again in place.
 */
export class History {
  /** Rows are numbered from the start of the run, also after old ones are freed. */
  length = 0;
  /** The time of the newest row that is no longer in memory; -1 if all are. */
  freedThrough = -1;
  private blocks: Block[] = [];
  /** Each unit's newest value among the freed rows, so that a variable that is seldom written keeps its latest value. */
  private freed: Latest | undefined;
  private ownsFreed = false;
  /** The skip tables of the rows before this one may be out of date, and are not used. */
  private skipsFrom = 0;
  /** A fork may see the rows before this one, so they are copied before they are changed. */
  private sharedRows = 0;
  private ownsLastBlock = false;
  /** The blocks that have been copied since the last fork, and may be changed in place. */
  private readonly copied = new Set<Block>();

  private blockSlots = BLOCK_SLOTS;

  /** `blockRows` bounds a block, since memory is freed a block at a time; `plannedRows` is the likely length. */
  constructor(
    private readonly blockRows: number,
    private readonly plannedRows: number,
  ) {}

  get firstRow(): number {
    return this.blocks.length > 0 ? this.blocks[0].start : this.length;
  }

  append(time: number, { numbers, boxed }: Slots): void {
    const width = numbers.length;
    let block: Block | undefined = this.blocks[this.blocks.length - 1];
    if (!block || !this.ownsLastBlock || block.width !== width || this.length - block.start === block.times.length) {
      block = this.addBlock(width, block && this.ownsLastBlock ? this.length - block.start : 0);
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
    } else if (width > NARROW_ROW) block.numbers.set(numbers, at);
    else for (let i = 0; i < width; i++) block.numbers[at + i] = numbers[i];
    if (boxed || block.boxed) {
      block.boxed ??= [];
      for (let i = 0; i < width; i++) block.boxed[at + i] = boxed?.[i];
    }
    if (this.length % SKIP_INTERVAL === SKIP_INTERVAL - 1) this.addSkips(block, at);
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
    return index < block.width ? readSlot(block, offsetOf(block, row - block.start) + index) : undefined;
  }

  /** A unit's value at exactly a time, if it is still in memory. */
  valueAt(time: number, index: number): Value | undefined {
    const row = this.rowAt(time);
    if (row !== undefined) return this.read(row, index);
    return this.freed?.times[index] === time ? readSlot(this.freed, index) : undefined;
  }

  /** The times of all a unit's values that are still in memory, oldest first. */
  timesOf(index: number): number[] {
    const times: number[] = [];
    for (let row = this.newestRow(index, this.length); row >= 0; row = this.newestRow(index, row))
      times.push(this.timeOf(row));
    if (this.freed && readSlot(this.freed, index) !== undefined) times.push(this.freed.times[index]);
    return times.reverse();
  }

  /** True only if a row's first `width` slots all hold numbers. */
  hasNumbers(row: number, width: number): boolean {
    const block = this.blocks[this.blockOf(row)];
    const at = offsetOf(block, row - block.start);
    return width <= block.width && allFinite(block.numbers.subarray(at, at + width));
  }

  /** Visits the rows from `from` up to `to`, each as its block and the position of its first slot there. */
  forEach(from: number, to: number, visit: (time: number, block: Block, offset: number) => void): void {
    for (let i = Math.max(0, this.blockOf(from)); i < this.blocks.length && this.blocks[i].start < to; i++) {
      const block = this.blocks[i];
      const end = Math.min(to, this.endOf(i)) - block.start;
      for (let row = Math.max(0, from - block.start); row < end; row++)
        visit(block.times[row], block, offsetOf(block, row));
    }
  }

  /** Changes the value at a time that has a row, or had one; undefined removes it. */
  overwrite(time: number, index: number, value: Value | undefined): void {
    const row = this.rowAt(time);
    if (row === undefined) return this.overwriteFreed(time, index, value);
    if (value !== undefined && this.read(row, index) === undefined) this.skipsFrom = this.length;
    const i = this.blockOf(row);
    let block = this.blocks[i];
    if (index >= block.width) return;
    this.blockSlots = OVERWRITTEN_BLOCK_SLOTS;
    if (block.offsets || (block.start < this.sharedRows && !this.copied.has(block))) {
      block = this.blocks[i] = unpackBlock(block, this.endOf(i) - block.start);
      this.copied.add(block);
    }
    writeSlot(block, (row - block.start) * block.width + index, value);
  }

  /** The newest value of one unit, with its time. */
  latestOf(index: number, before = this.length): { time: number; value: Value } | undefined {
    const row = this.newestRow(index, before);
    if (row >= 0) return { time: this.timeOf(row), value: this.read(row, index)! };
    const value = this.freed && readSlot(this.freed, index);
    return value === undefined ? undefined : { time: this.freed!.times[index], value };
  }

  /** The newest value of each of `width` units in the rows before `before`. */
  latest(width: number, before = this.length): Latest {
    const latest = { ...emptySlots(width), times: new Float64Array(width) };
    if (before <= this.firstRow && !this.freed) return latest;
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
        writeSlot(latest, index, found?.value);
        latest.times[index] = found?.time ?? 0;
      } else {
        latest.numbers[index] = number;
        latest.times[index] = block!.times[row];
      }
    }
    return latest;
  }

  /** Removes the rows written after a time. */
  truncate(time: number): void {
    const length = this.rowFrom(time + 1);
    if (length < this.sharedRows || length <= (this.blocks.at(-1)?.start ?? -1)) this.ownsLastBlock = false;
    this.length = length;
    this.sharedRows = Math.min(this.sharedRows, length);
    this.skipsFrom = Math.min(this.skipsFrom, length);
    while (this.blocks.length > 0 && this.blocks.at(-1)!.start >= length) this.copied.delete(this.blocks.pop()!);
  }

  /** Frees the blocks that hold nothing after a time. */
  dropThrough(time: number): void {
    while (this.blocks.length > 1) {
      const oldest = this.blocks[0];
      const next = this.blocks[1];
      const end = oldest.times[next.start - oldest.start - 1];
      if (end > time) return;
      this.freed = this.latest(oldest.width, next.start);
      this.freedThrough = end;
      this.copied.delete(this.blocks.shift()!);
    }
  }

  /** A history with the same rows, none of them copied. */
  fork(): History {
    const fork = new History(this.blockRows, this.plannedRows);
    fork.blockSlots = this.blockSlots;
    fork.blocks = this.blocks.slice();
    fork.freed = this.freed;
    fork.freedThrough = this.freedThrough;
    fork.skipsFrom = this.skipsFrom;
    this.ownsFreed = false;
    fork.length = fork.sharedRows = this.sharedRows = this.length;
    this.copied.clear();
    return fork;
  }

  /** A history with `change` applied to every value. */
  map(change: (value: Value) => Value): History {
    const mapSlots = <T extends Slots>(slots: T): T => ({
      ...slots,
      numbers: slots.numbers.map((number) => change(number) as number),
      boxed: slots.boxed?.map((value) => (value === undefined ? value : change(value))),
    });
    const mapped = this.fork();
    mapped.blocks = this.blocks.map(mapSlots);
    mapped.freed = this.freed && mapSlots(this.freed);
    return mapped;
  }

  /** The last row before `before` in which a unit has a value; -1 if none in memory has. */
  private newestRow(index: number, before: number): number {
    const { firstRow } = this;
    for (let row = before - 1; row >= firstRow;) {
      const block = this.blocks[this.blockOf(row)];
      // Rows only ever get wider, so the unit had not been added yet.
      if (index >= block.width) break;
      while (row >= block.start) {
        if (readSlot(block, offsetOf(block, row - block.start) + index) !== undefined) return row;
        const hasSkips = row % SKIP_INTERVAL === SKIP_INTERVAL - 1 && row >= this.skipsFrom;
        row = (hasSkips ? block.skips?.get(row)?.[index] : undefined) ?? row - 1;
      }
    }
    return -1;
  }

  /** Gives the row that is being appended, at `offset` in `block`, a skip table if it has gaps. */
  private addSkips(block: Block, offset: number): void {
    const row = this.length;
    block.skips?.delete(row);
    if (allFinite(block.numbers.subarray(offset, offset + block.width))) return;
    let skips: Float64Array | undefined;
    for (let index = 0; index < block.width; index++) {
      if (readSlot(block, offset + index) !== undefined) continue;
      skips ??= new Float64Array(block.width).fill(row - 1);
      skips[index] = this.newestRow(index, row);
    }
    if (skips) (block.skips ??= new Map()).set(row, skips);
  }

  /** Of the freed rows, only each unit's newest value is left to change. */
  private overwriteFreed(time: number, index: number, value: Value | undefined): void {
    let { freed } = this;
    if (!freed || time > this.freedThrough || index >= freed.times.length) return;
    if (freed.times[index] > time && readSlot(freed, index) !== undefined) return;
    if (!this.ownsFreed) {
      const { numbers, boxed, times } = freed;
      freed = this.freed = { numbers: numbers.slice(), boxed: boxed?.slice(), times: times.slice() };
      this.ownsFreed = true;
    }
    writeSlot(freed, index, value);
    freed.times[index] = time;
  }

  private addBlock(width: number, rowsOfLast: number): Block {
    const left = this.plannedRows - this.length;
    const rows = Math.min(
      this.length === 0 ? Math.ceil(FIRST_BLOCK_SLOTS / width) : Math.max(4, 2 * rowsOfLast),
      left > 0 ? left : Infinity,
      this.blockRows,
      Math.ceil(this.blockSlots / width),
    );
    const block = {
      start: this.length,
      width,
      times: new Float64Array(rows),
      offsets: width > NARROW_ROW && this.blockSlots === BLOCK_SLOTS ? new Int32Array(rows) : undefined,
      numbers: new Float64Array(rows * width),
      boxed: undefined,
      skips: undefined,
    };
    this.blocks.push(block);
    this.ownsLastBlock = true;
    return block;
  }

  private blockOf(row: number): number {
    return firstWhere(0, this.blocks.length, (i) => this.blocks[i].start > row) - 1;
  }

  private endOf(i: number): number {
    return i + 1 < this.blocks.length ? this.blocks[i + 1].start : this.length;
  }
}
