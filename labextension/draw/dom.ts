import { escapeControls } from '../../engine/views/shared/format.js';
import { MUTED_TEXT_COLOR, TEXT_COLOR, NEUTRAL, translucent } from '../../engine/views/shared/palette.js';

const asText = (child: Node | string): Node | string => (child instanceof Node ? child : escapeControls(child));

/** An element of class `thalweg-<name>`. Strings among its children are always text, never markup. */
export function element<K extends keyof HTMLElementTagNameMap>(
  tag: K,
  name: string,
  ...children: (Node | string)[]
): HTMLElementTagNameMap[K] {
  const node = document.createElement(tag);
  node.className = `thalweg-${name}`;
  // Without this attribute, the notebook's shortcuts take the arrows, Enter and Space from the focused element.
  if (['button', 'canvas', 'input', 'select'].includes(tag)) node.dataset.lmSuppressShortcuts = 'true';
  node.append(...children.map(asText));
  return node;
}

/** An SVG element. Strings among its children are always text, and undefined attributes are left out. */
export function svg(
  tag: string,
  attributes: Record<string, string | number | undefined>,
  ...children: (Node | string)[]
): SVGElement {
  const node = document.createElementNS('http://www.w3.org/2000/svg', tag);
  for (const [name, value] of Object.entries(attributes))
    if (value !== undefined) node.setAttribute(name, String(value));
  node.append(...children.map(asText));
  return node;
}

/** A small SVG picture of one path. */
export function icon(viewBox: string, path: Record<string, string | number>): SVGElement {
  return svg('svg', { viewBox, 'aria-hidden': 'true' }, svg('path', path));
}

/** A data URL for an SVG that may not be trusted: it has no origin, and as an image it runs no script. */
export const svgDataUrl = (source: string): string =>
  `data:image/svg+xml,${encodeURIComponent(escapeControls(source))}`;

/** A small button, with a path in a square of 16 as its picture. */
export function toolButton(title: string, d: string, act: () => void): HTMLElement {
  const button = element('button', 'tool', icon('0 0 16 16', { d }));
  button.title = button.ariaLabel = title;
  button.onclick = act;
  return button;
}

export interface Theme {
  text: string;
  mutedText: string;
  background: string;
  grid: string;
  axis: string;
  font: string;
  dark?: boolean;
}

/** JupyterLab's present colours, or light ones on a page that has none. */
export function readTheme(): Theme {
  const style = getComputedStyle(document.body);
  const read = (name: string, fallback: string): string => style.getPropertyValue(`--jp-${name}`).trim() || fallback;
  return {
    text: read('ui-font-color1', TEXT_COLOR),
    mutedText: read('ui-font-color2', MUTED_TEXT_COLOR),
    background: read('layout-color0', '#ffffff'),
    grid: translucent(NEUTRAL, 0.2),
    axis: translucent(NEUTRAL, 0.7),
    font: read('ui-font-family', 'system-ui, sans-serif'),
    dark: document.body.dataset.jpThemeLight === 'false',
  };
}

/** The part of an output between its title and its notes. */
export interface Drawing {
  node: HTMLElement;
  /** True if it shows the notices itself, because they change as it follows the simulation. */
  showsNotices?: boolean;
  /** Called once there is a width to draw in, and again when it or the theme changes. */
  draw(width: number, theme: Theme): void | Promise<void>;
  dispose(): void;
}
