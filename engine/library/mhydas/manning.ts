// The water level in a reach. Its rating curve is Manning's equation at the levels 0, η, 2η…, joined by straight lines.
// The order of the operations fixes the last bits of the results, which users' saved notebooks are verified against.

/** A channel with a rectangular section. */
export interface Channel {
  /** b, in m. */
  width: number;
  /** s, in m/m. */
  slope: number;
  /** Manning's n, in s/m^(1/3). */
  roughness: number;
}

export const MAX_LEVELS = 100_000;

/** Manning's equation at the level h: Q = (√s / n) · R^(2/3) · b·h, where R is the hydraulic radius. */
function manningDischarge({ width: b, slope: s, roughness: n }: Channel, h: number): number {
  const hydraulicRadius = (b * h) / (b + 2 * h);
  // MHYDAS takes 0.6666 for 2/3.
  return (Math.sqrt(s) / n) * Math.exp(0.6666 * Math.log(hydraulicRadius)) * b * h;
}

/** How many levels the rating curve has, the bed included. It ends at most one spacing below the buffer's top. */
export function levelCount(bankHeight: number, buffer: number, spacing: number): number {
  // OpenFLUID holds the two parameters in single precision, which often adds a level.
  return Math.ceil((bankHeight + Math.fround(buffer)) / Math.fround(spacing));
}

/** The level at which a channel carries a discharge Q > 0. Undefined if Q is above the whole rating curve. */
export function waterLevel(channel: Channel, Q: number, levels: number, spacing: number): number | undefined {
  // Finds the two neighbouring levels around Q. Low water is the usual case, so the search starts from the bed.
  let lower = 0;
  let upper = levels;
  let lowerQ = 0;
  let upperQ = Infinity;
  while (upper - lower > 1) {
    const trial = Math.min(2 * lower + 1, Math.floor((lower + upper) / 2));
    const trialQ = manningDischarge(channel, trial * spacing);
    if (trialQ < Q) {
      lower = trial;
      lowerQ = trialQ;
    } else {
      upper = trial;
      upperQ = trialQ;
    }
  }
  return upper === levels ? undefined : (upper - (upperQ - Q) / (upperQ - lowerQ)) * spacing;
}
