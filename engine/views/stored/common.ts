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
