import type { Caption, ChangeLine, Color } from './common.js';
import type { Scale, Sheet, Values } from './map.js';

export interface UnitName {
  unitClass: string;
  id: number;
}

/** Values at dates, in milliseconds since 1970. */
export interface Trace {
  name: string;
  times: Float64Array;
  values: Float64Array;
}

/** An entry of the explorer's list. */
export interface Choice {
  key: string;
  label: string;
  attribute: boolean;
}

/** A variable or an attribute over the run. */
export interface Field {
  key: string;
  scale: Scale;
  measure: string;
  /** The date and the step of each frame. An attribute has one frame and no date. */
  times: Float64Array;
  steps: Float64Array;
  /** The ticks of the time axis. */
  ticks: { time: number; label: string; day?: string }[];
  observed: Trace[];
}

export interface StoredField extends Field {
  /** The frames one after another, each with a value for each place. */
  frames: Values;
  /** How many frames the run had. */
  total: number;
  /** Named after their units, with the peaks that may fall between the frames. */
  traces: Trace[];
}

/** What the reader wants to see. */
export interface Wish {
  key: string;
  /** By default, the latest. */
  time?: number;
  units: UnitName[];
}

export interface ExploreView extends Caption {
  /** By which the kernel that made the output knows it. */
  token: string;
  sheet: Sheet;
  links: boolean;
  /** The colours of the charted units, in turn. */
  palette: Color[];
  choices: Choice[];
  fields: StoredField[];
  rain?: Trace;
  start: Wish;
  changes?: ChangeLine[];
}
