import type { Ramp } from '../../engine/views/stored/common.js';
import type { Swatch } from '../../engine/views/stored/graph.js';
import { element, icon } from './dom.js';
import { checkColor } from './unpack.js';

export function swatchEntry({ label, color, shape }: Swatch): HTMLElement {
  const fill = color === undefined ? 'none' : checkColor(color);
  const mark = icon('-1.5 -1.5 3 3', { d: shape, fill, stroke: 'currentColor', 'stroke-width': 0.14 });
  return element('span', 'key', mark, label);
}

/** An entry of a legend that is switched on and off. */
export function toggleEntry(
  symbol: Node,
  label: string,
  title: string,
  on: boolean,
  changed: (on: boolean) => void,
): HTMLElement {
  const button = element('button', 'key', symbol, label);
  button.title = title;
  button.ariaPressed = String(on);
  button.onclick = () => {
    on = !on;
    button.ariaPressed = String(on);
    changed(on);
  };
  return button;
}

export function rampEntry({ label, colors, ticks }: Ramp): HTMLElement {
  const marks = ticks.map((tick) => {
    const mark = element('span', 'tick', tick.label);
    mark.style.left = `${tick.at * 100}%`;
    return mark;
  });
  const bar = element('div', 'bar', ...marks);
  bar.style.backgroundImage = `linear-gradient(to right, ${colors.map(checkColor).join(', ')})`;
  const [, name, kind] = /^(.*?)(log scale)?$/s.exec(label)!;
  return element('div', 'ramp', element('span', 'label', element('span', 'named', name), kind ?? ''), bar);
}
