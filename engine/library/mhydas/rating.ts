// A reach's level from its discharge: Manning's law for a rectangular section at the levels 0, η, 2η…, and straight
// lines between them.
import type { Context } from '../../model/context.js';
import type { AttributeReader } from '../../model/handles.js';
import { likeCopy, widthFor } from './rows.js';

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

const MAX_LEVELS = 100_000;

export function measureSections(
  { units, params: { calibstep, rsbuffer }, state, fail }: Context<{ calibstep: number; rsbuffer: number }, Ratings>,
  attributes: Record<'width' | 'height' | 'slope' | 'nmanning', AttributeReader>,
): void {
  const [width, conveyance, top] = blanks(widthFor(units));
  for (const u of units) {
    // OpenFLUID holds these two in single precision, which settles the top level of a reach that overflows.
    const levels = Math.ceil((attributes.height.get(u) + Math.fround(rsbuffer)) / Math.fround(calibstep));
    if (levels > MAX_LEVELS) fail(`It would have ${levels} levels. Raise calibstep.`, { unit: u });
    width[u.index] = attributes.width.get(u);
    conveyance[u.index] = Math.sqrt(attributes.slope.get(u)) / attributes.nmanning.get(u);
    top[u.index] = Math.max(0, levels - 1);
  }
  state.sections = likeCopy({ width, conveyance, top, calibstep });
}

/** The brackets, started again from the bed if the sections have changed. */
export function bracketsOf(ratings: Ratings): Brackets {
  const of = ratings.sections!;
  if (ratings.brackets?.of === of) return ratings.brackets;
  const [upper, low, high] = blanks(of.top.length);
  return (ratings.brackets = likeCopy({ of, upper, low, high }));
}

/**
 * Finds the level that carries each discharge above 0, or the top one if none does. Such reaches are counted, and their
 * places in `cells` are listed in `overflowing`.
 */
export function findLevels(
  { of: { width, conveyance, top, calibstep }, upper, low, high }: Brackets,
  cells: Int32Array,
  discharge: Float64Array,
  level: Float64Array,
  overflowing: Int32Array,
): number {
  let count = 0;
  for (let i = 0; i < cells.length; i++) {
    const u = cells[i];
    const Q = discharge[u];
    if (Q === 0) continue;
    let k = upper[u];
    let below = low[u];
    let above = high[u];
    // Up and down share their code, or V8 would compile it again when the flood begins to fall.
    while (Q > above ? k < top[u] : Q <= below) {
      const rising = Q > above;
      upper[u] = k += rising ? 1 : -1;
      const found = manning(width[u], (k - (rising ? 0 : 1)) * calibstep, conveyance[u]);
      const kept = rising ? above : below;
      low[u] = below = rising ? kept : found;
      high[u] = above = rising ? found : kept;
    }
    level[u] = (k - Math.max(0, (above - Q) / (above - below))) * calibstep;
    // With no branch, for the same reason.
    overflowing[count] = i;
    count += Q > above ? 1 : 0;
  }
  return count;
}

/** The discharge of a section of width b at the level h. */
function manning(b: number, h: number, conveyance: number): number {
  // MHYDAS's exponent is not quite 2/3. V8 takes twice as long over `**`.
  return conveyance * Math.exp(0.6666 * Math.log((b * h) / (b + 2 * h))) * b * h;
}

const blanks = (cells: number): Float64Array[] => [0, 1, 2].map(() => new Float64Array(cells));
