// The diffusive wave as a convolution with Hayami's kernel (Moussa 1996), which fields and reaches share.
import type { Unit } from '../../landscape/unit.js';
import type { Context } from '../../model/context.js';
import type { AttributeReader } from '../../model/handles.js';
import { widthFor } from './rows.js';
import { toKernels, transitWith, type Kernels, type Transit } from './transit.js';

export interface Wave {
  kernels: Kernels;
  transit: Transit | undefined;
}

export interface Ground {
  length: AttributeReader;
  slope: AttributeReader;
  nmanning: AttributeReader;
}

export type WaveContext = Context<{ maxsteps: number; meancel: number; meansigma: number }, Wave>;

export const stillWave = (): Wave => ({ kernels: toKernels([]), transit: undefined });

export const WAVE_PARAMS = {
  maxsteps: { type: 'integer', default: 100, min: 1, max: 1e6, measure: '-', description: 'The steps in a kernel' },
  meansigma: { default: 500, above: 0, measure: 'm2/s', description: 'The diffusivity at mean slope and roughness' },
} as const;

export const CELERITY = { above: 0, measure: 'm/s', description: 'The celerity at mean slope and roughness' };

/** Works out each unit's kernel from its length, and from how its slope and roughness compare with the means. */
export function shapeKernels({ units, params, deltaT, state, fail }: WaveContext, ground: Ground): void {
  const { length, slope, nmanning } = ground;
  const mean = (attribute: AttributeReader): number =>
    units.reduce((sum, u) => sum + attribute.get(u), 0) / units.length;
  const [meanSlope, meanRoughness] = [mean(slope), mean(nmanning)];
  const kernels = new Array<number[] | undefined>(widthFor(units));
  for (const u of units) {
    const [L, steepness, roughness] = [length.get(u), slope.get(u) / meanSlope, nmanning.get(u) / meanRoughness];
    const celerity = (params.meancel * Math.sqrt(steepness)) / roughness;
    const diffusivity = (params.meansigma * roughness) / steepness;
    const theta = L / celerity;
    const z = Math.min(50, Math.max(0.5, (celerity * L) / (4 * diffusivity)));
    kernels[u.index] =
      kernel(theta, z, params.maxsteps, deltaT) ??
      fail(`The wave takes ${Math.round(theta / deltaT)} steps to cross it. Raise maxsteps above that.`, { unit: u });
  }
  state.kernels = toKernels(kernels);
}

/** Hayami's kernel for a travel time θ and a shape z, sampled at mid-step and scaled to add up to 1. */
function kernel(theta: number, z: number, steps: number, deltaT: number): number[] | undefined {
  const k = (x: number): number =>
    (Math.sqrt((theta * z) / Math.PI) * Math.exp(z * (2 - x / theta - theta / x))) / (x * Math.sqrt(x));
  const samples = theta <= 0.1 * deltaT ? [0.5, 0.5].slice(0, steps) : [];
  if (samples.length === 0) for (let i = 0; i < steps; i++) samples.push(k((i + 0.5) * deltaT));
  const peak = samples.reduce((most, sample) => Math.max(most, sample));
  if (!(peak > 0)) return undefined;
  // A tail this thin is only work.
  while (samples.at(-1)! / peak < 1e-13) samples.pop();
  const volume = samples.reduce((sum, sample) => sum + sample);
  return samples.map((sample) => sample / volume);
}

/** The water on its way, ready for a step with the present kernels. */
export function transitOf(wave: Wave): Transit {
  return (wave.transit = transitWith(wave.kernels, wave.transit));
}

/** For `why`: reads what the kernel rests on, and gives the first step whose inflow still reaches this one. */
export function earliestInflow(
  { step, params, state }: WaveContext,
  unit: Unit,
  { length, slope, nmanning }: Ground,
): number {
  for (const attribute of [length, slope, nmanning]) attribute.get(unit);
  // Reading a parameter is what lists it.
  void (params.meancel + params.meansigma);
  return Math.max(0, step + 1 - state.kernels.lengths[unit.index]);
}

export const NEGATIVE_OUTFLOW = 'The discharge would be negative. Look for a negative inflow in the last steps.';
