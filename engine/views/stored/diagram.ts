import type { Caption, Color } from './common.js';

/** A function or a variable. `x` and `y` are its centre, in pixels. */
export interface DiagramBox {
  kind: 'function' | 'variable';
  /** The first is its name. They are set 16 pixels apart, around the centre. */
  lines: string[];
  tooltip: string;
  color: Color;
  /** True for a variable that is not produced, or a function that is not registered. */
  absent: boolean;
  /** The numbers of its faults, as in `1, 3`. */
  faults?: string;
  x: number;
  y: number;
  width: number;
  height: number;
}

export interface DiagramArrow {
  /** Indices in `boxes`. */
  from: number;
  to: number;
  /** SVG paths. */
  line: string;
  head: string;
  color: Color;
  dashed: boolean;
  label?: { text: string; x: number; y: number };
}

/** A model: which function feeds which, through which variable. */
export interface DiagramView extends Caption {
  width: number;
  height: number;
  boxes: DiagramBox[];
  arrows: DiagramArrow[];
  /** What the check found, numbered from 1 in this order. */
  faults: { severity: 'error' | 'warning'; message: string }[];
}
