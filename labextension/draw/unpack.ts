import type { Color } from '../../engine/views/stored/common.js';

// A notebook may come from anyone, or have been cut short or edited, so stored data is checked as it is read.

/** A notebook's file may hold text as a list of lines. */
export const textOf = (lines: unknown): string => [lines ?? []].flat().join('');

/** Only `#rrggbb` is accepted, so that a notebook cannot put a `url(…)` into a style. */
export function checkColor(color: Color): Color {
  if (/^#[0-9a-f]{6}$/i.test(color)) return color;
  throw new Error('a colour is not valid');
}

/** Checks that a length in pixels is positive and not too large for a page. */
export function checkSize(size: number): number {
  if (typeof size === 'number' && size > 0 && size <= 4000) return size;
  throw new Error('a size is not valid');
}
