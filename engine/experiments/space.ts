import { checkOptions, wholeNumber } from '../arguments.js';
import { ThalwegError } from '../errors.js';
import { describe } from '../message-text.js';
import type { ParamValue } from '../model/declarations.js';
import { itemOf, withParams } from '../model/model.js';
import type { Simulation } from '../run/simulation.js';
import { checkCount } from './limits.js';
import type { ParamRange } from './types.js';

/** A parameter that varies. */
export interface Axis {
  readonly functionId: string;
  readonly param: string;
  readonly log: boolean;
  /** Its values in a grid. They are computed only when asked for, so that their number can be checked first. */
  readonly grid?: { readonly size: number; values(): readonly ParamValue[] };
  /** Its value at a fraction of the way through its range. */
  at(fraction: number): ParamValue;
}

/** How `vary` is read: `grid` takes every list as values, `sample` takes two numbers as a range, and `bounds` takes only ranges. */
type Mode = 'grid' | 'sample' | 'bounds';

/** The entries of `{ functionId: { param: something } }`. */
export function entriesOf(vary: unknown, call: string): [string, string, unknown][] {
  const fields = (value: unknown, what: string): [string, unknown][] => {
    if (typeof value === 'object' && value !== null && !Array.isArray(value)) return Object.entries(value);
    const text = `${what} is ${describe(value)}. Name the function, then its parameter: vary: { reservoir: { k: [0.1, 0.5] } }.`;
    throw new ThalwegError('bad-option', text);
  };
  return fields(vary, `The vary of ${call}`).flatMap(([id, params]) =>
    fields(params, `vary.${id} of ${call}`).map(([name, given]): [string, string, unknown] => [id, name, given]),
  );
}

/** The value as the function will receive it. Throws if the function does not accept it. */
export function checkParam(sim: Simulation, id: string, param: string, value: unknown): ParamValue {
  return itemOf(withParams(sim.world.model, id, { [param]: value as ParamValue }), id).chosen[param];
}

export function readAxes(sim: Simulation, vary: unknown, mode: Mode, call: string): Axis[] {
  const axes = entriesOf(vary, call).map(([functionId, param, given]): Axis => {
    const place = `vary.${functionId}.${param} of ${call}`;
    const refuse = (text: string): never => {
      throw new ThalwegError('bad-option', `${place} ${text}`);
    };
    const check = (value: unknown): ParamValue => checkParam(sim, functionId, param, value);
    const list = Array.isArray(given) || ArrayBuffer.isView(given) ? (given as unknown[]) : undefined;
    const isPair = list?.length === 2 && Array.from(list).every((item) => typeof item === 'number');
    if (list && mode !== 'bounds' && !(isPair && mode === 'sample')) {
      if (list.length === 0) refuse('is an empty list. Give at least one value.');
      const size = checkCount(list.length, 1, `The number of values in ${place}`);
      const values = Array.from(list, check);
      const grid = { size, values: () => values };
      return { functionId, param, log: false, grid, at: (fraction) => values[Math.floor(fraction * values.length)] };
    }
    if (list ? !isPair : typeof given !== 'object' || given === null) {
      refuse(`is ${describe(given)}. Give ${mode === 'grid' ? 'a list of values' : '[min, max]'}, or { min, max }.`);
    }
    const range = (list ? { min: list[0], max: list[1] } : given) as ParamRange;
    checkOptions(range, ['min', 'max', 'log', ...(mode === 'grid' ? ['count'] : [])], place);
    const { min, max, log = false, count } = range;
    if (!Number.isFinite(min) || !Number.isFinite(max) || min >= max)
      refuse(`goes from ${describe(min)} to ${describe(max)}. Give two numbers, the lesser first.`);
    if (log && min <= 0) refuse(`is on a log scale, and starts at ${min}. Give a min above 0.`);
    for (const bound of [min, max]) check(bound);
    const isInteger = itemOf(sim.world.model, functionId).signature?.params.get(param)?.type === 'integer';
    const interpolate = (low: number, high: number, fraction: number): number => {
      const value = log ? low * (high / low) ** fraction : low + (high - low) * fraction;
      return Math.min(max, Math.max(min, isInteger ? Math.round(value) + 0 : value));
    };
    // Half a unit beyond each end makes every integer equally likely.
    const margin = isInteger ? 0.5 : 0;
    const axis = {
      functionId,
      param,
      log,
      at: (fraction: number) => interpolate(min - margin, max + margin, fraction),
    };
    if (mode !== 'grid') return axis;
    if (count === undefined) refuse(`is a range. Give it a count of values, or give ${call} a number of samples.`);
    const length = checkCount(count, 2, `The count of ${place}`);
    const values = (): number[] => {
      const all = Array.from({ length }, (_, i) => Number(interpolate(min, max, i / (length - 1)).toPrecision(15)));
      return [...new Set([min, ...all.slice(1, -1), max])];
    };
    return { ...axis, grid: { size: isInteger ? Math.min(length, max - min + 1) : length, values } };
  });
  if (axes.length > 0 || mode === 'grid') return axes;
  throw new ThalwegError('bad-option', `${call} has nothing to vary. Write vary: { reservoir: { k: [0.1, 0.5] } }.`);
}

/** One value for each axis, by function. */
export function paramsOf(
  axes: readonly Pick<Axis, 'functionId' | 'param'>[],
  values: readonly ParamValue[],
): Record<string, Record<string, ParamValue>> {
  const params = new Map<string, Record<string, ParamValue>>();
  axes.forEach(({ functionId, param }, i) => params.set(functionId, { ...params.get(functionId), [param]: values[i] }));
  return Object.fromEntries(params);
}

/** The parameters at a point of the unit cube. */
export const paramsAt = (axes: readonly Axis[], point: readonly number[]): ReturnType<typeof paramsOf> =>
  paramsOf(
    axes,
    axes.map((axis, i) => axis.at(point[i])),
  );

/** Points of the unit cube, one in each of `size` equal slices of every axis. */
export function latinHypercube(size: number, dimensions: number, random: () => number): number[][] {
  const points = Array.from({ length: size }, (): number[] => []);
  for (let axis = 0; axis < dimensions; axis++) {
    const slices = points.map((_, i) => i);
    for (let i = size - 1; i >= 0; i--) {
      const j = Math.floor(random() * (i + 1));
      [slices[i], slices[j]] = [slices[j], slices[i]];
      points[i].push((slices[i] + random()) / size);
    }
  }
  return points;
}

/** The seed of an experiment's own draws. */
export const seedOf = (sim: Simulation, seed: number | undefined, call: string): number =>
  wholeNumber(seed ?? sim.world.settings.randomSeed, -Infinity, `The seed of ${call}`);
