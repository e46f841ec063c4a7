// Hayami's solution of the diffusive wave equation, ∂Q/∂t + C·∂Q/∂x − D·∂²Q/∂x² = 0, after Moussa (1996).
// The outflow is the convolution of the inflow with the kernel K(t). Lengths are in m and times in s.
// The order of the operations fixes the last bits of the results, which users' saved notebooks are verified against.

/** The two numbers that define a kernel. */
export interface Wave {
  /** θ = L / C. */
  travelTime: number;
  /** z = C·L / (4·D). The larger it is, the sharper the peak. */
  shape: number;
}

/** The kernel's tail is cut where it falls below this fraction of the peak. */
const NEGLIGIBLE = 1e-13;

/**
 * The wave along a path of length L, whose slope s and Manning roughness n are given relative to their means:
 *
 *     C = C̄ · √(s/s̄) / (n/n̄)          D = D̄ · (n/n̄) / (s/s̄)
 */
export function diffusiveWave(
  L: number,
  relativeSlope: number,
  relativeRoughness: number,
  meanCelerity: number,
  meanDiffusivity: number,
): Wave {
  const C = (meanCelerity * Math.sqrt(relativeSlope)) / relativeRoughness;
  const D = (meanDiffusivity * relativeRoughness) / relativeSlope;
  // MHYDAS keeps z between 0.5 and 50.
  return { travelTime: L / C, shape: Math.min(50, Math.max(0.5, (C * L) / (4 * D))) };
}

/** K(t) = √(θ·z/π) · exp(z·(2 − t/θ − θ/t)) / t^(3/2) */
function hayamiKernel({ travelTime: theta, shape: z }: Wave, t: number): number {
  return (Math.sqrt((theta * z) / Math.PI) * Math.exp(z * (2 - t / theta - theta / t))) / (t * Math.sqrt(t));
}

/**
 * The unit hydrograph of a wave: K in the middle of each step, scaled so that the ordinates add up to 1.
 * Undefined if no water arrives within `maxSteps`.
 */
export function sampleKernel(wave: Wave, maxSteps: number, deltaT: number): number[] | undefined {
  // A wave that is much shorter than a step cannot be sampled. MHYDAS divides its water between two steps.
  if (wave.travelTime <= 0.1 * deltaT) return maxSteps > 1 ? [0.5, 0.5] : [1];
  const samples: number[] = [];
  for (let i = 0; i < maxSteps; i++) samples.push(hayamiKernel(wave, (i + 0.5) * deltaT));
  const peak = samples.reduce((highest, sample) => Math.max(highest, sample));
  if (!(peak > 0)) return undefined;
  while (samples.at(-1)! / peak < NEGLIGIBLE) samples.pop();
  const total = samples.reduce((sum, sample) => sum + sample);
  return samples.map((sample) => sample / total);
}
