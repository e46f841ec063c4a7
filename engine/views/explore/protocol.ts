// What goes over a live explorer's comm. None of it is stored.
import type { Choice, Field, Trace, UnitName, Wish } from '../stored/explore.js';
import type { Sheet, Values } from '../stored/map.js';

/** All that the explorer draws. The kernel sends only the parts that the page does not have yet. */
export interface Showing {
  sheet: Sheet;
  choices: Choice[];
  /** Null while there is nothing to colour by. */
  field: Field | null;
  frame: { index: number; values: Values };
  traces: Trace[];
  rain: Trace | null;
}

export type ExploreRequest =
  ({ kind: 'show' } & Wish) | { kind: 'copy' } | { kind: 'why'; unit: UnitName; key: string; time: number };
