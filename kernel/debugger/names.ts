// What the debugger's two halves agree on: the adapter in the socket thread, and the probe in the main thread.

/** The global through which the adapter calls the probe. */
export const PROBE = '$thalwegProbe';

/** The script that pauses before each cell, so that the adapter can give the cell its breakpoints. */
export const GATE = 'thalweg-gate';

/** Whether a variable is one of those that the emitter adds. */
export const isOurName = (name: string): boolean => name.startsWith('$thalweg');

/** A row of the Variables panel. It has no `type`, which JupyterLab would show in place of the value. */
export interface Variable {
  name: string;
  value: string;
  evaluateName: string;
  /** What to ask for to unfold it, or 0. */
  variablesReference: number;
}
