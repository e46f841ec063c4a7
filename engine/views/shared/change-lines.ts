// Where the lines that mark changes, and their labels, go on a chart: static, in Plotly, and in the explorer.
import type { ChangeLine } from '../stored/common.js';
import type { ToPixel } from './axes.js';
import { textWidth } from './format.js';

export const CHANGE_FONT_SIZE = 11;
export const CHANGE_DASH = [5, 3];
const ROW_HEIGHT = 15;
const GAP = 5;

export interface PlacedChange extends ChangeLine {
  x: number;
  /** Which end of the label is beside the line, and how far from it. */
  anchor: 'start' | 'end';
  dx: number;
  /** How far the label's baseline is below the top of the line. */
  dy: number;
}

/** A label goes to the right of its line if there is room before `right`, and in the first row where it is free. */
export function placeChanges(changes: readonly ChangeLine[], toPixel: ToPixel, right: number): PlacedChange[] {
  const rows: [number, number][][] = [];
  return changes.map((change) => {
    const [x, width] = [toPixel(change.time), textWidth(change.label, CHANGE_FONT_SIZE) + GAP];
    const fitsRight = x + width <= right || x < width;
    const [start, end] = fitsRight ? [x, x + width] : [x - width, x];
    const free = rows.findIndex((taken) => taken.every(([from, to]) => end <= from || start >= to));
    const row = free >= 0 ? free : rows.push([]) - 1;
    rows[row].push([start, end]);
    const dy = CHANGE_FONT_SIZE + row * ROW_HEIGHT;
    return { ...change, x, anchor: fitsRight ? 'start' : 'end', dx: fitsRight ? GAP : -GAP, dy };
  });
}

/** The height of the strip, above the chart, that holds the labels. */
export const labelStripHeight = (placed: readonly PlacedChange[]): number =>
  Math.max(0, ...placed.map(({ dy }) => dy + GAP));
