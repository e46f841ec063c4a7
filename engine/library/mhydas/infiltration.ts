// Infiltration under variable rain, after Morel-Seytoux (1978), for one field. Depths are in m and times in s.
// The order of the operations fixes the last bits of the results, which users' saved notebooks are verified against.

export interface Soil {
  /** The saturated hydraulic conductivity, in m/s. */
  Ks: number;
  /** The capillary suction. */
  Hc: number;
  /** β, the viscous correction. */
  beta: number;
  /** θi, θr and θs: water contents, in m3/m3. */
  thetaInitial: number;
  thetaResidual: number;
  thetaSaturated: number;
}

/** The moment at which the surface became saturated. */
export interface Ponding {
  /** tp, the ponding time. */
  time: number;
  /** rp, the intensity of the supply at that time, in m/s. */
  intensity: number;
  /** Wp, the depth that had infiltrated by that time. */
  depth: number;
}

/** What a field remembers from step to step. */
export interface Wetting {
  /** W, the depth received before ponding. */
  received: number;
  /** Undefined until the field ponds. It then stays ponded to the end of the run. */
  ponding: Ponding | undefined;
  /** The last solution of the infiltration equation, from which the search for the next one starts. */
  lastSolution: number;
}

/** A step lasts from `time − deltaT` to `time`. `resolution` is δ, to which the infiltrated depth is rounded. */
interface Step {
  time: number;
  deltaT: number;
  resolution: number;
}

export const beforeRain = (): Wetting => ({ received: 0, ponding: undefined, lastSolution: 0 });

/** The part of a step's supply that infiltrates: all of it until the field ponds, then no more than its capacity. */
export function infiltrate(soil: Soil, wetting: Wetting, supply: number, step: Step): number {
  if (soil.Ks === 0) return 0;
  if (!wetting.ponding) {
    wetting.received += supply;
    wetting.ponding = findPonding(soil, wetting.received, supply / step.deltaT, step);
  }
  const { ponding } = wetting;
  if (!ponding || supply <= 0) return supply;

  const { Ks, beta } = soil;
  const { time, deltaT, resolution } = step;
  const elapsed = time - ponding.time;
  // If β·rp ≥ Ks, the capacity never falls below Ks/β. A lighter supply then infiltrates, with no equation to solve.
  const leastCapacity = (Math.min(elapsed, deltaT) * Ks) / beta - resolution;
  if (beta * (ponding.intensity / Ks) >= 1 && supply <= leastCapacity) return supply;

  // The capacity is F(t) − F(t − Δt). Both terms use the present Ks and δ, so that changing them creates no water.
  const before = elapsed > deltaT ? cumulativeInfiltration(soil, wetting, elapsed - deltaT, resolution) : 0;
  return Math.min(supply, cumulativeInfiltration(soil, wetting, elapsed, resolution) - before);
}

/** The storage-suction factor: Sf = Hc · (1 − θ*⁶) · (θs − θi), where θ* = (θi − θr) / (θs − θr). */
function storageSuction({ Hc, thetaInitial, thetaResidual: thetaR, thetaSaturated: thetaS }: Soil): number {
  const thetaI = Math.max(thetaInitial, thetaR);
  if (thetaI >= thetaS) return 0;
  const saturation = (thetaI - thetaR) / (thetaS - thetaR);
  return Hc * (1 - saturation ** 6) * (thetaS - thetaI);
}

/**
 * The ponding, if the intensity r causes it within this step. The ponding time is
 *
 *     t* = (t − Δt) + (Sf / (r/Ks − 1) − W) / r
 *
 * As in MHYDAS, W already includes the supply of this step.
 */
function findPonding(soil: Soil, W: number, r: number, { time, deltaT }: Step): Ponding | undefined {
  const { Ks } = soil;
  if (r <= Ks) return undefined;
  const Sf = storageSuction(soil);
  const stepStart = time - deltaT;
  const delay = (Sf / (r / Ks - 1) - W) / r;
  if (delay > deltaT) return undefined;
  if (delay > 0) return { time: stepStart + delay, intensity: r, depth: W + delay * r };
  // The field ponds as the step starts, and rp is the intensity for which Wp = Sf / (rp/Ks − 1).
  return { time: stepStart, intensity: (1 + Sf / W) * Ks, depth: W };
}

/**
 * F: the depth that a ponded field can take in during the time t − tp since ponding. It is the solution of
 *
 *     t − tp = (β/Ks) · [ F − (Sf + Wp·(1 − 1/β)) · ln(1 + F / (Sf + Wp)) ]
 *
 * At ponding, Sf + Wp = Wp·rp/Ks. Sf is taken from that, with the present Ks, which gives
 * t − tp = b·F − a·ln(1 + F/c), with a, b and c as below.
 */
function cumulativeInfiltration({ Ks, beta }: Soil, wetting: Wetting, elapsed: number, resolution: number): number {
  const { intensity: rp, depth: Wp } = wetting.ponding!;
  const a = (Wp * (beta * (rp / Ks) - 1)) / Ks;
  const b = beta / Ks;
  const c = (rp / Ks) * Wp;

  // The right side rises with F and has no inflection, so Newton's method converges from any start.
  let F = wetting.lastSolution;
  for (let i = 0; i < 100; i++) {
    const correction = (b * F - a * Math.log1p(F / c) - elapsed) / (b - a / (c + F));
    F = Math.max(0, F - correction);
    if (Math.abs(correction) < 1e-3 * resolution) break;
  }
  wetting.lastSolution = F;

  // MHYDAS searches for F in intervals of δ, and takes the middle of the interval that holds it.
  return (Math.max(1, Math.ceil(F / resolution)) - 0.5) * resolution;
}
