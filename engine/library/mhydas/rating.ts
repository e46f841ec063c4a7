// A reach's level from its discharge: Manning's law for a rectangular section at the levels 0, η, 2η…, and straight
// lines between them.
import type { Unit } from '../../landscape/unit.js';
import type { Context } from '../../model/context.js';
import type { AttributeReader } from '../../model/handles.js';
import { cellsFor } from '../per-unit.js';

/** By `unit.index`. */
interface Sections {
  width: Float64Array;
  /** √slope / roughness. */
  conveyance: Float64Array;
  /** The number of the highest level. */
  top: Float64Array;
  calibstep: number;
}

/** The two levels between which each reach stood last, kept because it mostly stays there. */
interface Brackets {
  of: Sections;
  /** The number of the upper one. */
  upper: Float64Array;
  /** The discharges at the two. */
  low: Float64Array;
  high: Float64Array;
}

export interface Ratings {
  sections: Sections | undefined;
  brackets: Brackets | undefined;
}

const MOST_LEVELS = 100_000;

export function measureSections(
  { units, params: { calibstep, rsbuffer }, state, fail }: Context<{ calibstep: number; rsbuffer: number }, Ratings>,
  attributes: Record<'width' | 'height' | 'slope' | 'nmanning', AttributeReader>,
): void {
  const [width, conveyance, top] = blanks(cellsFor(units));
  for (const u of units) {
    // OpenFLUID holds these two in single precision, which settles the top level of a reach that overflows.
    const levels = Math.ceil((attributes.height.get(u) + Math.fround(rsbuffer)) / Math.fround(calibstep));
    if (levels > MOST_LEVELS) fail(`It would have ${levels} levels. Raise calibstep.`, { unit: u });
    width[u.index] = attributes.width.get(u);
    conveyance[u.index] = Math.sqrt(attributes.slope.get(u)) / attributes.nmanning.get(u);
    top[u.index] = Math.max(0, levels - 1);
  }
  state.sections = { width, conveyance, top, calibstep };
}

/** The brackets, started again from the bed if the sections have changed. */
export function bracketsOf(ratings: Ratings): Brackets {
  const of = ratings.sections!;
  if (ratings.brackets?.of === of) return ratings.brackets;
  const [upper, low, high] = blanks(of.top.length);
  return (ratings.brackets = { of, upper, low, high });
}

/** The level that carries a discharge above 0; the top one if none does, and then Q is above `high`. */
export function levelFor(brackets: Brackets, { index }: Unit, Q: number): number {
  const { upper, low, high } = brackets;
  if (Q > high[index] || Q <= low[index]) move(brackets, index, Q);
  const spare = Math.max(0, (high[index] - Q) / (high[index] - low[index]));
  return (upper[index] - spare) * brackets.of.calibstep;
}

function move({ of, upper, low, high }: Brackets, index: number, Q: number): void {
  while (Q > high[index] && upper[index] < of.top[index]) {
    low[index] = high[index];
    high[index] = manning(of, index, ++upper[index]);
  }
  while (Q <= low[index]) {
    high[index] = low[index];
    low[index] = manning(of, index, --upper[index] - 1);
  }
}

function manning({ width, conveyance, calibstep }: Sections, index: number, level: number): number {
  const [b, h] = [width[index], level * calibstep];
  // MHYDAS's exponent is not quite 2/3.
  return conveyance[index] * ((b * h) / (b + 2 * h)) ** 0.6666 * b * h;
}

const blanks = (cells: number): Float64Array[] => [0, 1, 2].map(() => new Float64Array(cells));
