import { classLabel, MAX_LEGEND_CLASSES, RING } from '../../../engine/views/shared/map.js';
import { NEUTRAL } from '../../../engine/views/shared/palette.js';
import type { MapScale } from '../../../engine/views/stored/map.js';
import { element, icon } from '../dom.js';
import { rampEntry, swatchEntry, toggleEntry } from '../legend.js';
import type { MapState } from './state.js';
import { colorsOf } from './colors.js';

const SQUARE = 'M-1-1H1V1H-1z';
/** For points, lines and areas. */
const SYMBOLS = [
  'M.8 0A.8 .8 0 0 1-.8 0A.8 .8 0 0 1 .8 0z',
  'M-1.3 .6-.3-.5.4.1 1.2-.9 1.4-.6.4.7-.3.1-1.1.9z',
  SQUARE,
];

/** Buttons that hide each class and show the links, and then the meaning of the colours. */
export function legendOf(state: MapState, scale: MapScale | undefined, changed: () => void): HTMLElement[] {
  const { scene, hidden, theme } = state;
  const classes = scene.layers.slice(0, MAX_LEGEND_CLASSES).map((sceneLayer) => {
    const symbol = icon('-1.5 -1.5 3 3', {
      d: SYMBOLS[sceneLayer.shapes[0]?.kind ?? RING],
      fill: scale ? NEUTRAL : sceneLayer.color,
    });
    return toggleEntry(
      symbol,
      classLabel(sceneLayer, true),
      'Hide or show these units',
      !hidden.has(sceneLayer.unitClass),
      (on) => {
        hidden[on ? 'delete' : 'add'](sceneLayer.unitClass);
        changed();
      },
    );
  });
  const arrow = icon('0 0 22 16', {
    d: 'M1 8h18m-4-3l4 3l-4 3',
    fill: 'none',
    stroke: 'currentColor',
    'stroke-width': 1.4,
  });
  const links = toggleEntry(arrow, 'flow links', 'Hide or show the links', state.links, (on) => {
    state.links = on;
    changed();
  });
  const keys = [...classes, ...(scene.sheet.links.from.length > 0 ? [links] : [])];
  if (!scale) return keys;
  const colors = colorsOf(scale, theme);
  if (!scale.keys) return [...keys, rampEntry({ ...scale, colors })];
  return [
    ...keys,
    element('span', 'levels', ...scale.keys.map((label, i) => swatchEntry({ label, color: colors[i], shape: SQUARE }))),
  ];
}
