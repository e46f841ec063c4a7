// The equations of Morel-Seytoux (1978), as MHYDAS computes them. Each field has these cells in one array, from `at` on.

/** W: the depth received so far; once the field has ponded, Wp. */
const WATER = 0;
/** rp: the intensity at ponding; 0 before. */
const PONDING_RATE = 1;
/** tp, counted so that a step lasts from `time − deltaT` to `time`. */
const PONDING_TIME = 2;
/** The last depth solved for, which is the first guess at the next. */
const LAST_ROOT = 3;
export const SOIL_CELLS = 4;

/** What does not change on the fields, by `unit.index`. */
export interface Soils {
  area: Float64Array;
  beta: Float64Array;
  /** The storage-suction factor. */
  Sf: Float64Array;
}

/** The fields in one step, by `unit.index`. `runOn` is a discharge, and the rest but K are depths. */
export type Fields = Record<'K' | 'runOn' | 'supply' | 'infiltration' | 'runoff', Float64Array>;

export interface Step {
  time: number;
  deltaT: number;
  KFactor: number;
  resolution: number;
}

export function storageSuction(Hc: number, initial: number, residual: number, saturated: number): number {
  const content = Math.max(initial, residual);
  if (content >= saturated) return 0;
  return Hc * (1 - ((content - residual) / (saturated - residual)) ** 6) * (saturated - content);
}

/**
 * Scales K, adds the run-on to the supply, and splits that: a field takes in all until it ponds, and then what exceeds
 * its capacity runs off. False if some K or supply is negative.
 */
export function split(cells: Int32Array, fields: Fields, soils: Soils, soil: Float64Array, step: Step): boolean {
  const { deltaT, KFactor } = step;
  let faults = 0;
  for (let i = 0; i < cells.length; i++) {
    const u = cells[i];
    const at = u * SOIL_CELLS;
    const K = (fields.K[u] *= KFactor);
    const supply = (fields.supply[u] += (fields.runOn[u] * deltaT) / soils.area[u]);
    faults += K < 0 || supply < 0 ? 1 : 0;
    let taken = K > 0 ? supply : 0;
    if (K > 0 && soil[at + PONDING_RATE] === 0) {
      soil[at + WATER] += supply;
      if (supply / deltaT > K) pond(soil, at, supply / deltaT, K, soils.Sf[u], step);
    }
    if (taken > 0 && soil[at + PONDING_RATE] > 0) taken = withinCapacity(soil, at, taken, K, soils.beta[u], step);
    fields.infiltration[u] = taken;
    fields.runoff[u] = supply - taken;
  }
  return faults === 0;
}

/** Ponds the field if an intensity r, which is above K, does so within this step. */
function pond(soil: Float64Array, at: number, r: number, K: number, Sf: number, { time, deltaT }: Step): void {
  const W = soil[at + WATER];
  const wait = (Sf / (r / K - 1) - W) / r;
  if (wait > deltaT) return;
  soil[at + PONDING_RATE] = wait > 0 ? r : (1 + Sf / W) * K;
  soil[at + WATER] = W + Math.max(0, wait) * r;
  soil[at + PONDING_TIME] = time - deltaT + Math.max(0, wait);
}

/**
 * The supply, or what a ponded field can take in during this step if that is less: F(t) − F(t − Δt). Both ends use the
 * present K and resolution, so that a change of either in mid-run changes the capacity, and makes no water.
 */
function withinCapacity(soil: Float64Array, at: number, supply: number, K: number, beta: number, step: Step): number {
  const { time, deltaT, resolution } = step;
  const elapsed = time - soil[at + PONDING_TIME];
  const Wp = soil[at + WATER];
  const ep = soil[at + PONDING_RATE] / K;
  const a = (Wp * (beta * ep - 1)) / K;
  // The rate then falls towards K/β, so a lighter supply goes in whole.
  if (a >= 0 && supply <= (Math.min(elapsed, deltaT) * K) / beta - resolution) return supply;
  const before = elapsed > deltaT ? intake(soil, at, elapsed - deltaT, beta / K, a, ep * Wp, resolution) : 0;
  return Math.min(supply, intake(soil, at, elapsed, beta / K, a, ep * Wp, resolution) - before);
}

/**
 * F: the depth w that can have gone in since ponding, where T(w) = b·w − a·ln(1 + w/c) is the time elapsed. It is
 * rounded to the middle of a cell of the resolution, which shows in MHYDAS's results.
 */
function intake(
  soil: Float64Array,
  at: number,
  elapsed: number,
  b: number,
  a: number,
  c: number,
  resolution: number,
): number {
  // T rises and bends one way only, so Newton's method converges from any guess.
  let w = soil[at + LAST_ROOT];
  for (let i = 0; i < 100; i++) {
    const error = (b * w - a * Math.log1p(w / c) - elapsed) / (b - a / (c + w));
    w = Math.max(0, w - error);
    if (Math.abs(error) < 1e-3 * resolution) break;
  }
  soil[at + LAST_ROOT] = w;
  return (Math.max(1, Math.ceil(w / resolution)) - 0.5) * resolution;
}
