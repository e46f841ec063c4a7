/**
 * Numbers separated by spaces: `_` is a missing one, and `2*3` stands for `2 2 2`.
 * It is text because Jupyter saves a JSON array with one indented line for each item.
 */
export type Numbers = string;

/** Dates as `Numbers`: milliseconds since the date before, the first since 1970, all in UTC. */
export type Times = string;

/** `#rrggbb`, chosen to be visible on light and dark backgrounds. */
export type Color = string;

/** What a reader must know before trusting the results in a view. */
export interface Notice {
  /** `changed` is for information. Any other kind is a warning. */
  kind: 'outdated' | 'changed' | 'inexact' | 'dropped' | 'replicates';
  text: string;
}

/** A labelled vertical line on a chart, at a step where the model changed. */
export interface ChangeLine {
  /** In milliseconds since 1970. */
  time: number;
  label: string;
}

export interface Caption {
  title: string;
  subtitle: string;
  /** What was left out or simplified, in sentences. */
  notes: string[];
  notices?: Notice[];
}

/** A continuous colour scale. Its colours are evenly spaced, and a tick's `at` runs from 0 to 1. */
export interface Ramp {
  label: string;
  colors: Color[];
  ticks: { at: number; label: string }[];
}
