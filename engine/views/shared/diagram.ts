// The geometry of a diagram's boxes, static and live. Positions are from the centre of the box.
import type { DiagramBox } from '../stored/diagram.js';

type Rectangle = Record<'x' | 'y' | 'width' | 'height' | 'rx', number>;

export function boxFrame({ kind, width, height }: DiagramBox): Rectangle {
  return { x: -width / 2, y: -height / 2, width, height, rx: kind === 'function' ? 6 : 13 };
}

/** The baseline of a line of the box's text. */
export const baselineOf = ({ lines }: DiagramBox, line: number): number => 16 * line - 8 * lines.length + 12;

/** The badge with the numbers of the box's faults, at its top right corner, and where their text goes. */
export function faultBadge({ faults = '', width, height }: DiagramBox): { frame: Rectangle; x: number; y: number } {
  const size = 12 + 6 * faults.length;
  const frame = { x: width / 2 + 6 - size, y: -height / 2 - 9, width: size, height: 18, rx: 9 };
  return { frame, x: frame.x + size / 2, y: frame.y + 13 };
}
