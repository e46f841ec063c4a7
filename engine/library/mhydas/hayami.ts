// The diffusive wave as a convolution with Hayami's kernel (Moussa 1996), which fields and reaches share.
import type { Unit } from '../../landscape/unit.js';
import type { Context } from '../../model/context.js';
import type { AttributeReader } from '../../model/handles.js';
import { cellsFor, padded } from '../per-unit.js';

/** A list of numbers for each unit: that of unit i has `lengths[i]` of them, from `cells[i * width]` on. */
interface Rows {
  width: number;
  cells: Float64Array;
  lengths: Float64Array;
}

export interface Wave {
  /** The share of a step's inflow that leaves in that step, the next, and so on. */
  kernels: Rows;
  /** The discharge already on its way to the next step, the one after, and so on. */
  transit: Rows;
  /** Each unit's inflow in the step under way; all 0 between steps. */
  inflows: Float64Array;
}

export interface Ground {
  length: AttributeReader;
  slope: AttributeReader;
  nmanning: AttributeReader;
}

export type WaveContext = Context<{ maxsteps: number; meancel: number; meansigma: number }, Wave>;

const noRows = (): Rows => ({ width: 0, cells: new Float64Array(0), lengths: new Float64Array(0) });

export const stillWave = (): Wave => ({ kernels: noRows(), transit: noRows(), inflows: new Float64Array(0) });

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
  const kernels = units.map((u) => {
    const [L, steepness, roughness] = [length.get(u), slope.get(u) / meanSlope, nmanning.get(u) / meanRoughness];
    const celerity = (params.meancel * Math.sqrt(steepness)) / roughness;
    const diffusivity = (params.meansigma * roughness) / steepness;
    const theta = L / celerity;
    const z = Math.min(50, Math.max(0.5, (celerity * L) / (4 * diffusivity)));
    return (
      kernel(theta, z, params.maxsteps, deltaT) ??
      fail(`The wave takes ${Math.round(theta / deltaT)} steps to cross it. Raise maxsteps above that.`, { unit: u })
    );
  });
  state.kernels = toRows(units, kernels);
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

function toRows(units: readonly Unit[], lists: readonly number[][]): Rows {
  const width = lists.reduce((most, list) => Math.max(most, list.length), 0);
  const count = cellsFor(units);
  const rows = { width, cells: new Float64Array(count * width), lengths: new Float64Array(count) };
  units.forEach(({ index }, i) => {
    rows.cells.set(lists[i], index * width);
    rows.lengths[index] = lists[i].length;
  });
  return rows;
}

/** Whether some unit has no row, having been added by a function since the check. */
export function lacksRows({ lengths }: Rows, units: readonly Unit[]): boolean {
  for (let i = 0; i < units.length; i++) if (!(lengths[units[i].index] > 0)) return true;
  return false;
}

/** Makes room for new units and longer kernels. The water on its way stays as it is. */
export function fitTransit(wave: Wave): void {
  const { kernels, transit } = wave;
  wave.inflows = padded(wave.inflows, kernels.lengths.length);
  if (transit.width >= kernels.width && transit.lengths.length >= kernels.lengths.length) return;
  const width = Math.max(transit.width, kernels.width);
  const lengths = padded(transit.lengths, kernels.lengths.length);
  const cells = new Float64Array(width * lengths.length);
  transit.lengths.forEach((length, i) =>
    cells.set(transit.cells.subarray(i * transit.width).subarray(0, length), i * width),
  );
  wave.transit = { width, cells, lengths };
}

/**
 * Q = Σ κ(i)·q(n − i), turned round: what leaves now is the first share of this inflow, and what earlier steps have
 * sent ahead. So no past inflow is needed, and none is lost when the kernel changes.
 */
export function route({ kernels, transit, inflows }: Wave, { index }: Unit, inflow: number): number {
  inflows[index] = inflow;
  return kernels.cells[index * kernels.width] * inflow + transit.cells[index * transit.width];
}

/** Ends a step: moves the water in transit one step nearer, and adds the later shares of the step's inflows. */
export function advance({ kernels, transit, inflows }: Wave): void {
  for (let index = 0; index < inflows.length; index++) {
    const waiting = transit.lengths[index] | 0;
    const shares = inflows[index] === 0 ? 1 : kernels.lengths[index] | 0;
    if (waiting > 0 || shares > 1) {
      const at = index * transit.width;
      spread(transit.cells, at, kernels.cells, index * kernels.width, shares, inflows[index]);
      if (waiting >= shares) transit.cells.copyWithin(at + shares - 1, at + shares, at + waiting + 1);
      transit.lengths[index] = Math.max(waiting, shares) - 1;
    }
    inflows[index] = 0;
  }
}

function spread(due: Float64Array, at: number, kernel: Float64Array, k: number, shares: number, inflow: number): void {
  // Nearly all of a run's arithmetic is here, so it goes four shares at a time.
  let i = 1;
  for (; i + 3 < shares; i += 4) {
    const to = at + i;
    const from = k + i;
    due[to - 1] = due[to] + kernel[from] * inflow;
    due[to] = due[to + 1] + kernel[from + 1] * inflow;
    due[to + 1] = due[to + 2] + kernel[from + 2] * inflow;
    due[to + 2] = due[to + 3] + kernel[from + 3] * inflow;
  }
  for (; i < shares; i++) due[at + i - 1] = due[at + i] + kernel[k + i] * inflow;
}

/** For `why`: reads what the kernel rests on, and gives the first step whose inflow still reaches this one. */
export function earliestInflow({ step, state }: WaveContext, unit: Unit, ground: Ground): number {
  for (const attribute of Object.values(ground) as AttributeReader[]) attribute.get(unit);
  return Math.max(0, step + 1 - state.kernels.lengths[unit.index]);
}

export const NEGATIVE_OUTFLOW = 'The discharge would be negative. Look for a negative inflow in the last steps.';
