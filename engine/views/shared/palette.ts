import type { Color, Notice } from '../stored/common.js';

/** They are of middle lightness, so that they suit both themes, and colour-blind readers can tell them apart. */
export const CATEGORY_COLORS: readonly Color[] = [
  '#2b7bd6',
  '#ec8420',
  '#3cc49c',
  '#d01a80',
  '#ab94ff',
  '#e6bb34',
  '#477178',
  '#96583a',
  '#a27f5a',
  '#cd83c0',
];
export const NEUTRAL: Color = '#8593a1';

export const RAIN_COLOR: Color = '#7f9fbd';
/** For text and for less important text, on white. */
export const TEXT_COLOR: Color = '#24292f';
export const MUTED_TEXT_COLOR: Color = '#667079';

/** The colour of a notice's frame. A change in mid-run is often meant, so it does not look like a warning. */
export const noticeColor = ({ kind }: Notice): Color => CATEGORY_COLORS[kind === 'changed' ? 0 : 1];

export const categoryColor = (index: number): Color => CATEGORY_COLORS[index % CATEGORY_COLORS.length];

/** The red, green and blue of a colour, from 0 to 255. */
export const channelsOf = (color: Color): number[] => [1, 3, 5].map((at) => parseInt(color.slice(at, at + 2), 16));

/** A colour in CSS that lets the background show through. */
export const translucent = (color: Color, opacity: number): string =>
  `rgba(${channelsOf(color).join(', ')}, ${Number(opacity)})`;
