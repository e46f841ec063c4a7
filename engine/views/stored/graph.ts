import type { Caption, Color, Numbers, Ramp } from './common.js';

/** Links of one style. Each list has one number for each link; `from` and `to` are indices in the list of units. */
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
  /** The zoom factor from which every unit is labelled. */
  labelZoom: number;
  classes: { name: string; shape: string }[];
  palette: Color[];
  units: {
    /** Indices in `classes`. */
    classes: Numbers;
    ids: Numbers;
    x: Numbers;
    y: Numbers;
    /** Each mark's radius, as a multiple of `radius`. */
    sizes: Numbers;
    /** Indices in `palette`; missing for a unit that has no value. */
    fills: Numbers;
    /** Each unit's value, as text. */
    values?: string[];
    /** More lines for each unit's tooltip. */
    details?: string[];
    /** The units that are labelled at any zoom. */
    landmarks: Numbers;
  };
  /** What `units.values` are values of. */
  valueLabel?: string;
  links: LinkSet[];
  swatches: Swatch[];
  ramp?: Ramp;
}
