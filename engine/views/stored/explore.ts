import type { Caption, ChangeLine, Color } from './common.js';
import type { MapScale, MapGeometry, Values } from './map.js';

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

/** An entry of the explorer's menu. */
export interface MenuItem {
  key: string;
  label: string;
  attribute: boolean;
}

/** A variable or an attribute over the run. */
export interface Field {
  key: string;
  scale: MapScale;
  measure: string;
  /** The date and the step of each frame. An attribute has one frame and no date. */
  times: Float64Array;
  steps: Float64Array;
  /** The ticks of the time axis. */
  ticks: { time: number; label: string; day?: string }[];
  observed: Trace[];
}

export interface StoredField extends Field {
  /** The frames one after another, each with a value for each drawn unit. */
  frames: Values;
  /** How many frames the run had. */
  total: number;
  /** The lines of the charted units. They keep the peaks that fall between the stored frames. */
  traces: Trace[];
}

/** What the user has selected: a quantity, a date, and the units to chart. */
export interface ExploreSelection {
  key: string;
  /** By default, the latest. */
  time?: number;
  units: UnitName[];
}

export interface ExploreView extends Caption {
  /** Identifies the output to the kernel that made it. */
  token: string;
  sheet: MapGeometry;
  links: boolean;
  /** The colours for the charted units, in order. */
  palette: Color[];
  choices: MenuItem[];
  fields: StoredField[];
  rain?: Trace;
  start: ExploreSelection;
  changes?: ChangeLine[];
}
