// What the transfers on fields and in reaches share: their parameters, their state, and the routing of one unit.
import type { Unit } from '../../landscape/unit.js';
import type { Context } from '../../model/context.js';
import type { AttributeReader } from '../../model/handles.js';
import { convolve, emptyTransit, holdsWater, lengthOf, packLists } from '../unit-hydrograph.js';
import type { PackedLists, Transit } from '../unit-hydrograph.js';
import { diffusiveWave, sampleKernel, type Wave } from './hayami.js';

export const CELERITY = { above: 0, measure: 'm/s', description: 'The celerity at mean slope and roughness' };

export const TRANSFER_PARAMS = {
  maxsteps: { type: 'integer', default: 100, min: 1, max: 1e6, measure: '-', description: 'The steps in a kernel' },
  meansigma: { default: 500, above: 0, measure: 'm2/s', description: 'The diffusivity at mean slope and roughness' },
} as const;

/** Each unit's kernel, by `unit.index`. */
export interface Kernels {
  ordinates: PackedLists;
  /** The wave from which it was sampled. NaN if it comes from a file of version 0.1, which did not store that. */
  travelTimes: Float64Array;
  shapes: Float64Array;
}

export interface TransferState {
  /** s̄ and n̄, over all the units of the class. */
  meanSlope: number;
  meanRoughness: number;
  kernels: Kernels;
  transit: Transit;
}

/** The attributes of the path along which the water travels. */
type FlowPath = Record<'length' | 'slope' | 'nmanning', AttributeReader>;

type TransferContext = Context<{ maxsteps: number; meancel: number; meansigma: number }, TransferState>;

export function emptyTransfer(): TransferState {
  return { meanSlope: NaN, meanRoughness: NaN, kernels: packKernels([], []), transit: emptyTransit() };
}

/** Computes the mean slope and roughness, and then the kernel of every unit. */
export function prepareKernels(context: TransferContext, flowPath: FlowPath): void {
  const { units, state } = context;
  const mean = (attribute: AttributeReader): number =>
    units.reduce((sum, unit) => sum + attribute.get(unit), 0) / units.length;
  state.meanSlope = mean(flowPath.slope);
  state.meanRoughness = mean(flowPath.nmanning);
  sampleKernels(context, flowPath);
}

/** Whether a function has added a unit since `prepareKernels`. That changes the means, and so every kernel. */
export function hasNewUnits({ units, state: { kernels } }: TransferContext): boolean {
  return units.some((unit) => lengthOf(kernels.ordinates, unit.index) === 0);
}

/** A unit's outflow in this step: the convolution of its inflows with the kernel of its wave. */
export function route(context: TransferContext, flowPath: FlowPath, unit: Unit, inflow: number): number {
  const { state } = context;
  if (inflow === 0 && !holdsWater(state.transit, unit.index)) return 0;
  const wave = waveOf(context, flowPath, unit);
  if (isOutOfDate(state.kernels, unit, wave)) sampleKernels(context, flowPath);
  const outflow = convolve(state.kernels.ordinates, state.transit, unit.index, inflow);
  if (outflow >= 0) return outflow;
  return context.fail('The discharge would be negative. Look for a negative inflow in the last steps.', { unit });
}

/** The first step whose inflow is still part of a unit's outflow in `step`. `recall` shows those inflows to `why`. */
export function firstStepHeld({ kernels }: TransferState, unit: Unit, step: number): number {
  return Math.max(0, step + 1 - lengthOf(kernels.ordinates, unit.index));
}

/** Drops the water that would have left deleted units in this step, so that it is gone if one is added again. */
export function drainDeletedUnits({ units, state: { kernels, transit } }: TransferContext): void {
  const count = Math.max(kernels.shapes.length, transit.stepsLeft.length);
  if (count === units.length) return;
  const present = new Uint8Array(count);
  for (const unit of units) present[unit.index] = 1;
  for (let index = 0; index < count; index++) if (!present[index]) convolve(kernels.ordinates, transit, index, 0);
}

function waveOf({ params, state }: TransferContext, { length, slope, nmanning }: FlowPath, unit: Unit): Wave {
  const relativeSlope = slope.get(unit) / state.meanSlope;
  const relativeRoughness = nmanning.get(unit) / state.meanRoughness;
  return diffusiveWave(length.get(unit), relativeSlope, relativeRoughness, params.meancel, params.meansigma);
}

/** True if a function has deleted the unit, and then added it again with other attributes. */
function isOutOfDate({ travelTimes, shapes }: Kernels, { index }: Unit, wave: Wave): boolean {
  return (travelTimes[index] !== wave.travelTime || shapes[index] !== wave.shape) && !Number.isNaN(shapes[index]);
}

function sampleKernels(context: TransferContext, flowPath: FlowPath): void {
  const { units, params, state, deltaT, fail } = context;
  const waves: Wave[] = [];
  const ordinates: number[][] = [];
  for (const unit of units) {
    const wave = waveOf(context, flowPath, unit);
    const steps = Math.round(wave.travelTime / deltaT);
    waves[unit.index] = wave;
    ordinates[unit.index] =
      sampleKernel(wave, params.maxsteps, deltaT) ??
      fail(`The wave takes ${steps} steps to cross it. Raise maxsteps above that.`, { unit });
  }
  state.kernels = packKernels(ordinates, waves);
}

/** Both lists are by `unit.index`, and may have gaps. */
export function packKernels(ordinates: readonly ArrayLike<number>[], waves: readonly Wave[]): Kernels {
  return {
    ordinates: packLists(ordinates),
    travelTimes: Float64Array.from(ordinates, (_, index) => waves[index]?.travelTime ?? NaN),
    shapes: Float64Array.from(ordinates, (_, index) => waves[index]?.shape ?? NaN),
  };
}
