import { allFinite, sameBytes } from '../arrays.js';
import type { Value } from '../values.js';

/** Values by position. A number lies in `numbers`; where that is NaN, `boxed` holds anything else, or nothing. */
export interface Cells {
  readonly numbers: Float64Array;
  boxed: (Value | undefined)[] | undefined;
  /** Set once every cell is known to hold a finite number. Whatever writes anything else must clear it. */
  finite?: boolean;
}

/** Consecutive rows of one width, from row `start` up to the next block's. */
export interface Block extends Cells {
  readonly start: number;
  readonly width: number;
  readonly times: Float64Array;
  /** Where each row begins, if rows that repeat the one before are stored once; else they simply follow each other. */
  readonly offsets: Int32Array | undefined;
  /**
   * For a few rows that have gaps, by row number: for each unit, the row at which a backward search for its newest
   * value goes on. The rows that it skips hold nothing for that unit.
   */
  skips: Map<number, Float64Array> | undefined;
}

/** Below this width, calls to the typed arrays' own methods and an offset for each row cost more than they save. */
export const NARROW = 16;
/** Above this width, rows are worth copying and comparing as bytes. */
const WIDE = 1024;

export function emptyCells(width: number): Cells {
  return { numbers: new Float64Array(width).fill(NaN), boxed: undefined, finite: false };
}

const BLANKS = emptyCells(WIDE).numbers;

/** True only if every cell holds a finite number. A row that passes is not gone through again. */
export function isFull(cells: Cells): boolean {
  return (cells.finite ||= allFinite(cells.numbers));
}

/** Empties a row. */
export function blank(cells: Cells): void {
  const { numbers } = cells;
  cells.boxed = undefined;
  cells.finite = false;
  if (numbers.length > NARROW) blankWide(numbers);
  else for (let at = 0; at < numbers.length; at++) numbers[at] = NaN;
}

/** Copying is two to three times faster than `fill`. */
function blankWide(numbers: Float64Array): void {
  let at = 0;
  for (; at + BLANKS.length <= numbers.length; at += BLANKS.length) numbers.set(BLANKS, at);
  numbers.fill(NaN, at);
}

export function readCell({ numbers, boxed }: Cells, at: number): Value | undefined {
  const number = numbers[at];
  return number === undefined || Number.isNaN(number) ? boxed?.[at] : number;
}

export function writeCell(cells: Cells, at: number, value: Value | undefined): void {
  const plain = typeof value === 'number' && !Number.isNaN(value);
  cells.numbers[at] = plain ? value : NaN;
  if (cells.finite) cells.finite = false;
  if (plain || value === undefined) {
    if (cells.boxed) cells.boxed[at] = undefined;
  } else (cells.boxed ??= new Array(cells.numbers.length))[at] = value;
}

/** Where a block's row begins, counted from the block's first. */
export function offsetOf({ offsets, width }: Block, row: number): number {
  return offsets ? offsets[row] : row * width;
}

/** A copy of a block's first rows, each in a place of its own. */
export function unpacked(block: Block, rows: number): Block {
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

/** Whether `row` stands in `numbers` at `at`, the sign of zero included. */
export function sameNumbers(row: Float64Array, numbers: Float64Array, at: number): boolean {
  const { length } = row;
  const from = length > WIDE ? length - 1 : 0;
  for (let i = from; i < length; i++) if (!Object.is(row[i], numbers[at + i])) return false;
  return from === 0 || sameBytes(row, numbers.subarray(at, at + length));
}
