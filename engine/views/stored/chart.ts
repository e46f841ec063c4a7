import type { Caption, ChangeLine, Color, Numbers, Ramp, Times } from './common.js';

export interface Line {
  /** Lines of one name and colour share their entry in the legend. */
  name: string;
  color: Color;
  times: Times;
  values: Numbers;
  /** Drawn as steps: each value holds until the next. */
  stairs: boolean;
  dots: boolean;
  dashed: boolean;
  /** Shaded down to zero. */
  filled: boolean;
  /** Measurements: points that no line joins. */
  pointsOnly?: boolean;
  /** Read against the panel's `right` axis. */
  right?: boolean;
}

export interface Band {
  name: string;
  color: Color;
  opacity: number;
  times: Times;
  low: { name: string; values: Numbers };
  high: { name: string; values: Numbers };
}

interface PanelFrame {
  /** The title of the vertical axis. */
  label: string;
  height: number;
  range: [number, number];
  /** How many significant digits the values were stored with. */
  digits: number;
}

export interface LinePanel extends PanelFrame {
  kind: 'lines';
  /** Names for the values 0, 1, 2… of a variable that is not a number. */
  categories?: string[];
  /** A second axis. Its range runs downwards for rain that hangs from the top. */
  right?: Omit<PanelFrame, 'height'>;
  bands: Band[];
  lines: Line[];
}

export interface HeatPanel extends PanelFrame {
  kind: 'heat';
  times: Times;
  /** The vector index at the middle of each row. */
  indices: Numbers;
  rows: Numbers[];
  ramp: Ramp;
  /** The values at the two ends of the ramp. */
  domain: [number, number];
}

export type Panel = LinePanel | HeatPanel;

/** Panels stacked over one time axis. */
export interface ChartView extends Caption {
  /** The ends of the time axis, in milliseconds since 1970. */
  period: [number, number];
  panels: Panel[];
  changes?: ChangeLine[];
}
