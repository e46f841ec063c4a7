import type { Caption } from '../../../kernel/views/data.js';
import type { Scale, Sheet } from '../../../kernel/views/map/data.js';
import { element, icon, svg, type Theme } from '../dom.js';
import { rampKey, swatchKey, toggleKey } from '../legend.js';
import type { Look } from './look.js';
import { RING } from './scene.js';
import { colorsOf } from './shades.js';

const SQUARE = 'M-1-1H1V1H-1z';
/** For points, lines and areas. */
const SIGNS = ['M.8 0A.8 .8 0 0 1-.8 0A.8 .8 0 0 1 .8 0z', 'M-1.3 .6-.3-.5.4.1 1.2-.9 1.4-.6.4.7-.3.1-1.1.9z', SQUARE];
const MOST_CLASSES = 20;

const classLabel = ({ unitClass, total }: Sheet['layers'][number]): string =>
  `${unitClass} (${total.toLocaleString('en-US')})`;

/** Buttons that hide each class and show the links, and then the meaning of the colours. */
export function legendOf(look: Look, scale: Scale | undefined, changed: () => void): HTMLElement[] {
  const { scene, hidden, theme } = look;
  const classes = scene.tiers.slice(0, MOST_CLASSES).map((tier) => {
    const sign = icon('-1.5 -1.5 3 3', {
      d: SIGNS[tier.shapes[0]?.kind ?? RING],
      fill: scale ? '#8593a1' : tier.color,
    });
    return toggleKey(sign, classLabel(tier), 'Hide or show these units', !hidden.has(tier.unitClass), (on) => {
      hidden[on ? 'delete' : 'add'](tier.unitClass);
      changed();
    });
  });
  const arrow = icon('0 0 22 16', {
    d: 'M1 8h18m-4-3l4 3l-4 3',
    fill: 'none',
    stroke: 'currentColor',
    'stroke-width': 1.4,
  });
  const links = toggleKey(arrow, 'flow links', 'Hide or show the links', look.links, (on) => {
    look.links = on;
    changed();
  });
  const keys = [...classes, ...(scene.sheet.links.from.length > 0 ? [links] : [])];
  if (!scale) return keys;
  const colors = colorsOf(scale, theme);
  if (!scale.keys) return [...keys, rampKey({ ...scale, colors })];
  return [
    ...keys,
    element('span', 'levels', ...scale.keys.map((label, i) => swatchKey({ label, color: colors[i], shape: SQUARE }))),
  ];
}

/** A whole picture to save: the caption and the meaning of the colours, over `panes` that stand side by side. */
export function composePicture(
  caption: Caption,
  sheet: Sheet,
  scale: Scale | undefined,
  theme: Theme,
  panes: SVGElement[],
): string {
  const sizeOf = (pane: SVGElement, side: string): number => Number(pane.getAttribute(side));
  const words = (x: number, y: number, text: string, more = {}): SVGElement =>
    svg('text', { x, y, fill: theme.faintInk, ...more }, text);
  const width = Math.max(
    560,
    panes.reduce((total, pane) => total + sizeOf(pane, 'width') + 16, 16),
  );
  const parts = [
    words(16, 28, caption.title, { fill: theme.ink, 'font-size': 16, 'font-weight': 600 }),
    words(16, 46, caption.subtitle),
  ];
  const colors = scale ? colorsOf(scale, theme) : sheet.layers.map(({ color }) => color);
  let [x, y] = [16, 58];
  if (scale && !scale.keys) {
    const step = 264 / colors.length;
    parts.push(
      ...colors.map((fill, i) => svg('rect', { x: 32 + i * step, y, width: step + 0.5, height: 11, fill })),
      ...scale.ticks.map(({ at, label }) =>
        words(32 + at * 264, y + 25, label, { 'text-anchor': 'middle', 'font-size': 11 }),
      ),
      words(312, y + 10, scale.label, { fill: theme.ink }),
    );
    y += 14;
  } else {
    (scale?.keys ?? sheet.layers.slice(0, MOST_CLASSES).map(classLabel)).forEach((label, i) => {
      const room = 34 + label.length * 7;
      if (x + room > width && x > 16) [x, y] = [16, y + 18];
      parts.push(
        svg('rect', { x, y, width: 12, height: 12, fill: colors[i] }),
        words(x + 17, y + 10, label, { fill: theme.ink }),
      );
      x += room;
    });
  }
  x = 16;
  for (const pane of panes) {
    parts.push(svg('g', { transform: `translate(${x} ${y + 22})` }, pane));
    x += sizeOf(pane, 'width') + 16;
  }
  y += 26 + Math.max(...panes.map((pane) => sizeOf(pane, 'height')));
  for (const note of caption.notes) parts.push(words(16, (y += 16), note, { 'font-size': 11 }));
  const size = { width, height: y + 12 };
  const root = svg('svg', {
    ...size,
    viewBox: `0 0 ${width} ${size.height}`,
    'font-family': theme.font,
    'font-size': 12,
  });
  root.append(svg('rect', { ...size, fill: theme.ground }), ...parts);
  return new XMLSerializer().serializeToString(root);
}
