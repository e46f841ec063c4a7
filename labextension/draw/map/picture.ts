import { sum } from 'd3-array';
import { classLabel, MAX_LEGEND_CLASSES } from '../../../engine/views/shared/map.js';
import type { Caption } from '../../../engine/views/stored/common.js';
import type { MapScale, MapGeometry } from '../../../engine/views/stored/map.js';
import { svg, type Theme } from '../dom.js';
import { framePicture } from '../picture.js';
import { colorsOf } from './colors.js';

const GAP = 16;
const MIN_WIDTH = 528;
const RAMP_WIDTH = 264;

/** A whole picture to save: the caption and the meaning of the colours, over `panes` that stand side by side. */
export function composePicture(
  caption: Caption,
  sheet: MapGeometry,
  scale: MapScale | undefined,
  theme: Theme,
  panes: SVGElement[],
): string {
  const sizeOf = (pane: SVGElement, side: string): number => Number(pane.getAttribute(side));
  const textAt = (x: number, y: number, text: string, more = {}): SVGElement =>
    svg('text', { x, y, fill: theme.text, ...more }, text);
  const width = Math.max(MIN_WIDTH, sum(panes, (pane) => sizeOf(pane, 'width') + GAP) - GAP);
  const parts: SVGElement[] = [];
  const colors = scale ? colorsOf(scale, theme) : sheet.layers.map(({ color }) => color);
  let [x, y] = [0, 0];
  if (scale && !scale.keys) {
    const step = RAMP_WIDTH / colors.length;
    const small = { fill: theme.mutedText, 'text-anchor': 'middle', 'font-size': 11 };
    parts.push(
      ...colors.map((fill, i) => svg('rect', { x: GAP + i * step, y, width: step + 0.5, height: 11, fill })),
      ...scale.ticks.map(({ at, label }) => textAt(GAP + at * RAMP_WIDTH, y + 25, label, small)),
      textAt(RAMP_WIDTH + 2 * GAP, y + 10, scale.label),
    );
    y += 14;
  } else {
    (scale?.keys ?? sheet.layers.slice(0, MAX_LEGEND_CLASSES).map((layer) => classLabel(layer, true))).forEach(
      (label, i) => {
        const room = 34 + label.length * 7;
        if (x + room > width && x > 0) [x, y] = [0, y + 18];
        parts.push(svg('rect', { x, y, width: 12, height: 12, fill: colors[i] }), textAt(x + 17, y + 10, label));
        x += room;
      },
    );
  }
  [x, y] = [0, y + 22];
  for (const pane of panes) {
    parts.push(svg('g', { transform: `translate(${x} ${y})` }, pane));
    x += sizeOf(pane, 'width') + GAP;
  }
  return framePicture(caption, theme, parts, [width, y + Math.max(...panes.map((pane) => sizeOf(pane, 'height')))]);
}
