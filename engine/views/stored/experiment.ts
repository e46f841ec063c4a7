import type { Caption, Color, Numbers } from './common.js';

export interface AxisScale {
  label: string;
  /** Times are milliseconds since 1970. */
  type: 'linear' | 'log' | 'time';
  range: [number, number];
  /** Names for the values 0, 1, 2… */
  categories?: string[];
}

/** `N` is how a list of numbers is held. */
export interface Mark<N = Numbers> {
  /** A bar lies along x, from 0, and is `size` thick in the units of y. */
  kind: 'points' | 'line' | 'steps' | 'bars';
  /** Marks of one name share their entry in the legend. */
  name: string;
  color: Color;
  opacity: number;
  /** The radius of a point, or the width of a line, in pixels. */
  size: number;
  x: N;
  y: N;
  /** The ends of each bar's interval. */
  low?: N;
  high?: N;
}

export interface Subplot<N = Numbers> {
  x: AxisScale;
  y: AxisScale;
  /** True if it takes a whole row. The others share rows. */
  wide: boolean;
  height: number;
  marks: Mark<N>[];
}

/** Small charts with axes of their own. */
export interface ExperimentView<N = Numbers> extends Caption {
  /** The subplots. */
  planes: Subplot<N>[];
}
