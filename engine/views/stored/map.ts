import type { Caption, Color, Ramp } from './common.js';

/**
 * What stands for a typed array in JSON. Over a comm it is a `buffer`, by its place in the message. In a notebook it
 * is `deflated`: an `i32` list becomes its differences; then come all the first bytes of the little-endian items, all
 * the second bytes, and so on; then zlib; then base64.
 */
export interface Packed {
  array: 'u8' | 'i32' | 'f32' | 'f64';
  length: number;
  buffer?: number;
  deflated?: string;
}

/** Rings, lines and points, as parallel lists with one item for each part. */
export interface Parts {
  /** The index of the part's unit in its layer. */
  owners: Int32Array;
  /** 0 for a point, 1 for a line, 2 for a ring. */
  kinds: Uint8Array;
  /** How many of the positions in `x` and `y` are the part's. */
  sizes: Int32Array;
  x: Int32Array;
  y: Int32Array;
}

/** Squares of `stride` cells a side, each with at most one unit, whose id is `row * cols + col + 1`. */
export interface Raster {
  cols: number;
  stride: number;
  /** The cell at which the first square begins. */
  firstCol: number;
  firstRow: number;
  /** How many squares there are. */
  across: number;
  down: number;
  /** The rectangle that they cover on the map's plane: left, top, width, height. */
  box: [number, number, number, number];
  /** The hillshade of each unit: 128 on level ground. */
  relief?: Uint8Array;
}

/** Units of one class, with either `parts` or a `raster`. */
export interface Layer {
  unitClass: string;
  color: Color;
  /** How many units it stands for, drawn or not. */
  total: number;
  ids: Int32Array | Float64Array;
  parts?: Parts;
  raster?: Raster;
}

/**
 * A landscape on a plane, with y downwards. A unit's index counts through all the layers, from the lowest. It is stored
 * in a field named `sheet`, and the code uses that name too.
 */
export interface MapGeometry {
  width: number;
  height: number;
  /** The metres in one unit of length of the plane. A layout has none. */
  metres?: number;
  layers: Layer[];
  /** Links between unit indices. A weight, up to 255, grows with the logarithm of the number of units upstream. */
  links: { from: Int32Array; to: Int32Array; weights: Uint8Array };
  /** Sentences on what the map leaves out. */
  notes: string[];
}

/** The index of a value's colour is the number of `bounds` at or below it. NaN has no colour. */
export interface MapScale extends Ramp {
  bounds: number[];
  /** Replaces `colors` in a dark theme. */
  darkColors?: Color[];
  /** How many significant digits are worth reading. */
  digits: number;
  /** What the values 0, 1, 2… stand for, if they are not numbers. */
  levels?: string[];
  /** With `levels`, a label for each colour. */
  keys?: string[];
}

export type Values = Float32Array | Float64Array;

export interface MapView extends Caption {
  sheet: MapGeometry;
  /** Whether the links are shown at first. */
  links: boolean;
  /** One value for each drawn unit. Without it, each layer has its own colour. */
  coloring?: { scale: MapScale; values: Values };
}
