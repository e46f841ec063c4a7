// The equations of Morel-Seytoux (1978), as MHYDAS computes them. Each field has these cells in one array, from `at` on.

/** W: the depth received so far; once the field has ponded, Wp. */
export const WATER = 0;
/** rp: the intensity at ponding; 0 before. */
export const PONDING_RATE = 1;
/** t − tp: the time from ponding to the end of the step. */
export const PONDED_FOR = 2;
/** The last depth solved for, which is the first guess at the next. */
const LAST_ROOT = 3;
export const SOIL_CELLS = 4;

/** Sf, the storage-suction factor. */
export function storageSuction(Hc: number, initial: number, residual: number, saturated: number): number {
  const content = Math.max(initial, residual);
  if (content >= saturated) return 0;
  return Hc * (1 - ((content - residual) / (saturated - residual)) ** 6) * (saturated - content);
}

/** Ponds the field if an intensity r, which is above K, does so within this step. */
export function pond(soil: Float64Array, at: number, r: number, K: number, Sf: number, deltaT: number): void {
  const W = soil[at + WATER];
  const wait = (Sf / (r / K - 1) - W) / r;
  if (wait > deltaT) return;
  soil[at + PONDING_RATE] = wait > 0 ? r : (1 + Sf / W) * K;
  soil[at + WATER] = wait > 0 ? W + wait * r : W;
  soil[at + PONDED_FOR] = wait > 0 ? deltaT - wait : deltaT;
}

/**
 * The depth that a ponded field can take in during this step: F(t) − F(t − Δt). Both ends use the present K and
 * resolution, so that a change of either in mid-run changes the capacity, and makes no water.
 */
export function capacity(
  soil: Float64Array,
  at: number,
  K: number,
  beta: number,
  resolution: number,
  deltaT: number,
): number {
  const elapsed = soil[at + PONDED_FOR];
  const before = elapsed > deltaT ? intake(soil, at, elapsed - deltaT, K, beta, resolution) : 0;
  return intake(soil, at, elapsed, K, beta, resolution) - before;
}

/**
 * F: the depth w that can have gone in since ponding, where T(w) = w·β/K − a·ln(1 + w/c) is the time elapsed. It is
 * rounded to the middle of a cell of the resolution, which shows in MHYDAS's results.
 */
function intake(soil: Float64Array, at: number, elapsed: number, K: number, beta: number, resolution: number): number {
  const Wp = soil[at + WATER];
  const ep = soil[at + PONDING_RATE] / K;
  const a = (Wp * (beta * ep - 1)) / K;
  const c = ep * Wp;
  // T rises and bends one way only, so Newton's method converges from any guess.
  let w = soil[at + LAST_ROOT];
  for (let i = 0; i < 100; i++) {
    const error = ((w * beta) / K - a * Math.log1p(w / c) - elapsed) / (beta / K - a / (c + w));
    w = Math.max(0, w - error);
    if (Math.abs(error) < 1e-3 * resolution) break;
  }
  soil[at + LAST_ROOT] = w;
  return (Math.max(1, Math.ceil(w / resolution)) - 0.5) * resolution;
}
