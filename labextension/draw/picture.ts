import { textWidth, wrapText } from '../../engine/views/shared/format.js';
import { noticeColor } from '../../engine/views/shared/palette.js';
import type { Caption } from '../../engine/views/stored/common.js';
import { svg, type Theme } from './dom.js';

const MARGIN = 16;

/** The text of an SVG file: the heading, a `body` of the given size, and the notes, on the theme's background. */
export function framePicture(
  { title, subtitle, notes, notices = [] }: Caption,
  theme: Theme,
  body: SVGElement[],
  [bodyWidth, bodyHeight]: number[],
): string {
  const width = bodyWidth + 2 * MARGIN;
  let y = 8;
  const paragraph = (text: string, size: number, style: object = { fill: theme.mutedText }): SVGElement[] =>
    wrapText(text, Math.floor(bodyWidth / textWidth('x', size))).map((line) =>
      svg('text', { x: MARGIN, y: (y += size + 5), 'font-size': size, ...style }, line),
    );
  const parts = [...paragraph(title, 16, { fill: theme.text, 'font-weight': 600 }), ...paragraph(subtitle, 12)];
  for (const notice of notices)
    parts.push(...paragraph(notice.text, 12, { fill: noticeColor(notice), 'font-weight': 600 }));
  parts.push(svg('g', { transform: `translate(${MARGIN} ${y + 12})` }, ...body));
  y += 16 + bodyHeight;
  parts.push(...notes.flatMap((note) => paragraph(note, 11)));
  const size = { width, height: y + 12 };
  const root = { ...size, viewBox: `0 0 ${width} ${size.height}`, 'font-family': theme.font, 'font-size': 12 };
  return new XMLSerializer().serializeToString(
    svg('svg', root, svg('rect', { ...size, fill: theme.background }), ...parts),
  );
}
