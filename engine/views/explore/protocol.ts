// What goes over a live explorer's comm. None of it is stored.
import type { MenuItem, ExploreView, Field, Trace, UnitName, ExploreSelection } from '../stored/explore.js';
import type { MapGeometry, Values } from '../stored/map.js';

export type Alerts = Pick<ExploreView, 'notices' | 'changes'>;

/** All that the explorer draws. The kernel sends only the parts that the page does not have yet. */
export interface ExploreState {
  sheet: MapGeometry;
  choices: MenuItem[];
  /** Null while there is nothing to colour by. */
  field: Field | null;
  frame: { index: number; values: Values };
  traces: Trace[];
  rain: Trace | null;
  alerts: Alerts;
}

export type ExploreRequest =
  | ({ kind: 'show' } & ExploreSelection)
  | { kind: 'copy' }
  | { kind: 'alerts' }
  | { kind: 'why'; unit: UnitName; key: string; time: number };
