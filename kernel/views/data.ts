// What notebooks store, and so what every later release must still draw. A field may be added if it is optional;
// any other change needs a new MIME type beside the old one.

export type ChartMime = 'application/vnd.thalweg.chart.v1+json';
export type GraphMime = 'application/vnd.thalweg.graph.v1+json';

/**
 * Numbers separated by spaces: `_` is a missing one, and `2*3` stands for `2 2 2`.
 * It is text because Jupyter saves a JSON array with one indented line for each item.
 */
export type Numbers = string;

/** Dates as `Numbers`: milliseconds since the date before, the first since 1970, all in UTC. */
export type Times = string;

/** `#rrggbb`, chosen to show on light and dark grounds. */
export type Color = string;

export interface Caption {
  title: string;
  subtitle: string;
  /** What was left out or simplified, in sentences. */
  notes: string[];
}

/** A continuous colour scale. Its colours are evenly spaced, and a tick's `at` runs from 0 to 1. */
export interface Ramp {
  label: string;
  colors: Color[];
  ticks: { at: number; label: string }[];
}

export interface Line {
  /** Lines of one name and colour share their entry in the legend. */
  name: string;
  color: Color;
  times: Times;
  values: Numbers;
  /** A value holds until the next, instead of sloping to it. */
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
}

/** Links drawn alike. Each list has one number for each link; `from` and `to` are places in the list of units. */
export interface LinkSet {
  label: string;
  color: Color;
  opacity: number;
  dashed: boolean;
  /** The length of an arrowhead in pixels, or 0 for none. */
  arrow: number;
  from: Numbers;
  to: Numbers;
  widths: Numbers;
  /** How far a curve's control point lies to the left of the middle, as a share of the link's length. */
  bends: Numbers;
}

export interface Swatch {
  label: string;
  /** None for a hollow mark. */
  color?: Color;
  /** An SVG path of radius about 1 around the origin. */
  shape: string;
}

/** Units and links, placed in a box of `width` by `height` pixels. */
export interface GraphView extends Caption {
  width: number;
  height: number;
  radius: number;
  /** The magnification from which there is room to name every unit. */
  labelZoom: number;
  classes: { name: string; shape: string }[];
  palette: Color[];
  units: {
    /** Places in `classes`. */
    classes: Numbers;
    ids: Numbers;
    x: Numbers;
    y: Numbers;
    /** Each mark's radius, as a multiple of `radius`. */
    sizes: Numbers;
    /** Places in `palette`; missing for a unit that has no value. */
    fills: Numbers;
    /** The value behind each colour, as it is to be read. */
    values?: string[];
    /** More lines for each unit's tooltip. */
    details?: string[];
    /** The units that are named at any magnification. */
    landmarks: Numbers;
  };
  /** What `units.values` are values of. */
  valueLabel?: string;
  links: LinkSet[];
  swatches: Swatch[];
  ramp?: Ramp;
}
