import type { Caption } from './common.js';

/** A row of the tree. All its text is ready to be read. */
export interface WhyRow {
  /** A `group` holds many inputs of one name. A `more` row stands for those of its neighbours that were left out. */
  kind: 'variable' | 'attribute' | 'parameter' | 'event' | 'initial' | 'state' | 'random' | 'group' | 'more';
  name: string;
  /** With its measure. */
  value?: string;
  /** Whose it is and when, as in `SU#2 · step 3`. */
  where?: string;
  date?: string;
  /** What the function received, if the value was converted on the way. */
  readAs?: string;
  /** What wrote the value, once it has been explained. */
  writer?: { id: string; place?: string; code?: string };
  note?: string;
  /** False if the replay gave another value. */
  reproduced?: false;
  /** Its child rows. */
  rows?: WhyRow[];
  /** If `rows` are not stored: the number with which they can be requested from the kernel. */
  ask?: number;
}

/** Where a value came from. */
export interface WhyView extends Caption {
  /** The token under which the kernel that made it answers `{ ask }` with a row. */
  live?: string;
  root: WhyRow;
}
