// A reach's level from its discharge, by a table of Manning's law for a rectangular section.
import type { Unit } from '../../landscape/unit.js';
import type { Context } from '../../model/context.js';
import type { AttributeReader } from '../../model/handles.js';
import { toRows, type Rows } from './hayami.js';

type Section = Record<'width' | 'height' | 'slope' | 'nmanning', AttributeReader>;

const MOST_LEVELS = 100_000;

/** Tabulates each reach's discharge at the levels 0, η, 2η… up to its banks and the buffer above them. */
export function tabulateRatings(
  { units, params, state, fail }: Context<{ calibstep: number; rsbuffer: number }, { ratings: Rows }>,
  { width, height, slope, nmanning }: Section,
): void {
  const tables = units.map((u) => {
    const [b, s, m] = [width.get(u), slope.get(u), nmanning.get(u)];
    // OpenFLUID holds these two in single precision, which settles the top level of a reach that overflows.
    const levels = Math.ceil((height.get(u) + Math.fround(params.rsbuffer)) / Math.fround(params.calibstep));
    if (levels > MOST_LEVELS) fail(`Its table would have ${levels} levels. Raise calibstep.`, { unit: u });
    return Array.from({ length: Math.max(1, levels) }, (_, i) => {
      const h = i * params.calibstep;
      return (((b * h) / (b + 2 * h)) ** 0.6666 * Math.sqrt(s) * b * h) / m;
    });
  });
  state.ratings = toRows(units, tables);
}

/** The greatest discharge in a reach's table. */
export const fullDischarge = ({ width, cells, lengths }: Rows, { index }: Unit): number =>
  cells[index * width + lengths[index] - 1];

/** The level that carries a discharge, between two of the table's; the top one if none does. */
export function levelFor({ width, cells, lengths }: Rows, { index }: Unit, Q: number, calibstep: number): number {
  if (Q === 0) return 0;
  const at = index * width;
  const top = (lengths[index] - 1) | 0;
  if (Q > cells[at + top]) return top * calibstep;
  // Most reaches run low for most of the time, so the search starts from the bed.
  let [below, above] = [0, 1];
  while (cells[at + above] < Q) {
    below = above;
    above = Math.min(top, 2 * above);
  }
  while (above - below > 1) {
    const middle = (below + above) >> 1;
    if (cells[at + middle] < Q) below = middle;
    else above = middle;
  }
  return (below + (Q - cells[at + below]) / (cells[at + above] - cells[at + below])) * calibstep;
}
