// What goes over a live explorer's comm. None of it is stored.
import type { Choice, ExploreView, Field, Trace, UnitName, Wish } from '../stored/explore.js';
import type { Sheet, Values } from '../stored/map.js';

export type Alerts = Pick<ExploreView, 'notices' | 'changes'>;

/** All that the explorer draws. The kernel sends only the parts that the page does not have yet. */
export interface Showing {
  sheet: Sheet;
  choices: Choice[];
  /** Null while there is nothing to colour by. */
  field: Field | null;
  frame: { index: number; values: Values };
  traces: Trace[];
  rain: Trace | null;
  alerts: Alerts;
}

export type ExploreRequest =
  | ({ kind: 'show' } & Wish)
  | { kind: 'copy' }
  | { kind: 'alerts' }
  | { kind: 'why'; unit: UnitName; key: string; time: number };
