import { allFinite, sameBytes } from '../arrays.js';
import type { Value } from '../values.js';

/** An array of values. A number is stored in `numbers`. Where that holds NaN, `boxed` has the value, if there is one. */
export interface Slots {
  readonly numbers: Float64Array;
  boxed: (Value | undefined)[] | undefined;
  /** Set once every slot is known to hold a finite number. Code that writes anything else must clear it. */
  finite?: boolean;
}

/** Consecutive rows of one width, from row `start` up to the next block's. */
export interface Block extends Slots {
  readonly start: number;
  readonly width: number;
  readonly times: Float64Array;
  /** Where each row begins, in a block that stores a repeated row only once. Undefined if the rows simply follow each other. */
  readonly offsets: Int32Array | undefined;
  /**
   * For a few rows that have gaps, by row number: for each unit, the row at which a backward search for its newest
   * value goes on. The rows that it skips hold nothing for that unit.
   */
  skips: Map<number, Float64Array> | undefined;
}

/** Below this width, calls to the typed arrays' own methods and an offset for each row cost more than they save. */
export const NARROW_ROW = 16;
/** Above this width, rows are worth copying and comparing as bytes. */
const WIDE_ROW = 1024;

export function emptySlots(width: number): Slots {
  return { numbers: new Float64Array(width).fill(NaN), boxed: undefined, finite: false };
}

const EMPTY_ROW = emptySlots(WIDE_ROW).numbers;

/** True only if every slot holds a finite number. A true result is cached. */
export function isFull(slots: Slots): boolean {
  return (slots.finite ||= allFinite(slots.numbers));
}

/** Empties a row. */
export function clearRow(slots: Slots): void {
  const { numbers } = slots;
  slots.boxed = undefined;
  slots.finite = false;
  if (numbers.length > NARROW_ROW) clearWideRow(numbers);
  else for (let at = 0; at < numbers.length; at++) numbers[at] = NaN;
}

/** Copying is two to three times faster than `fill`. */
function clearWideRow(numbers: Float64Array): void {
  let at = 0;
  for (; at + EMPTY_ROW.length <= numbers.length; at += EMPTY_ROW.length) numbers.set(EMPTY_ROW, at);
  numbers.fill(NaN, at);
}

export function readSlot({ numbers, boxed }: Slots, at: number): Value | undefined {
  const number = numbers[at];
  return number === undefined || Number.isNaN(number) ? boxed?.[at] : number;
}

export function writeSlot(slots: Slots, at: number, value: Value | undefined): void {
  const isNumber = typeof value === 'number' && !Number.isNaN(value);
  slots.numbers[at] = isNumber ? value : NaN;
  if (slots.finite) slots.finite = false;
  if (isNumber || value === undefined) {
    if (slots.boxed) slots.boxed[at] = undefined;
  } else (slots.boxed ??= new Array(slots.numbers.length))[at] = value;
}

/** Where a block's row begins, counted from the block's first. */
export function offsetOf({ offsets, width }: Block, row: number): number {
  return offsets ? offsets[row] : row * width;
}

/** A copy of a block's first rows, with repeated rows written out. */
export function unpackBlock(block: Block, rows: number): Block {
  const { start, width, times, numbers, boxed } = block;
  const copy: Block = {
    start,
    width,
    times: times.slice(0, rows),
    offsets: undefined,
    skips: block.skips && new Map(block.skips),
    numbers: new Float64Array(rows * width),
    boxed: boxed && [],
  };
  for (let row = 0; row < rows; row++) {
    const at = offsetOf(block, row);
    copy.numbers.set(numbers.subarray(at, at + width), row * width);
    for (let i = 0; boxed && i < width; i++) copy.boxed![row * width + i] = boxed[at + i];
  }
  return copy;
}

/** Whether `numbers` holds a copy of `row` at offset `at`. 0 and -0 count as different. */
export function sameNumbers(row: Float64Array, numbers: Float64Array, at: number): boolean {
  const { length } = row;
  const from = length > WIDE_ROW ? length - 1 : 0;
  for (let i = from; i < length; i++) if (!Object.is(row[i], numbers[at + i])) return false;
  return from === 0 || sameBytes(row, numbers.subarray(at, at + length));
}
