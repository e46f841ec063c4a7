import { checkOptions, wholeNumber } from '../arguments.js';
import { ThalwegError } from '../errors.js';
import { describe } from '../message-text.js';
import type { ParamValue } from '../model/declarations.js';
import { itemOf, withParams } from '../model/model.js';
import type { Simulation } from '../run/simulation.js';
import type { ParamRange } from './types.js';

/** A parameter that varies. */
export interface Axis {
  readonly functionId: string;
  readonly param: string;
  readonly log: boolean;
  /** Its values in a grid. */
  readonly values?: readonly ParamValue[];
  /** Its value at a share of the way through its span. */
  at(share: number): ParamValue;
}

/** How `vary` is read: as values only, as spans where a list has two numbers, or as spans only. */
type Reading = 'grid' | 'sample' | 'bounds';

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

/** A value as the function will take it; an error if it would not. */
export function checked(sim: Simulation, id: string, param: string, value: unknown): ParamValue {
  return itemOf(withParams(sim.world.model, id, { [param]: value as ParamValue }), id).chosen[param];
}

export function readAxes(sim: Simulation, vary: unknown, reading: Reading, call: string): Axis[] {
  const axes = entriesOf(vary, call).map(([functionId, param, given]): Axis => {
    const place = `vary.${functionId}.${param} of ${call}`;
    const refuse = (text: string): never => {
      throw new ThalwegError('bad-option', `${place} ${text}`);
    };
    const check = (value: unknown): ParamValue => checked(sim, functionId, param, value);
    const list = Array.isArray(given) || ArrayBuffer.isView(given) ? Array.from(given as unknown[]) : undefined;
    const isPair = list?.length === 2 && list.every((item) => typeof item === 'number');
    if (list && reading !== 'bounds' && !(isPair && reading === 'sample')) {
      if (list.length === 0) refuse('is an empty list. Give at least one value.');
      const values = list.map(check);
      return { functionId, param, log: false, values, at: (share) => values[Math.floor(share * values.length)] };
    }
    if (list ? !isPair : typeof given !== 'object' || given === null) {
      refuse(`is ${describe(given)}. Give ${reading === 'grid' ? 'a list of values' : '[min, max]'}, or { min, max }.`);
    }
    const range = (list ? { min: list[0], max: list[1] } : given) as ParamRange;
    checkOptions(range, ['min', 'max', 'log', ...(reading === 'grid' ? ['count'] : [])], place);
    const { min, max, log = false, count } = range;
    if (!Number.isFinite(min) || !Number.isFinite(max) || min >= max)
      refuse(`goes from ${describe(min)} to ${describe(max)}. Give two numbers, the lesser first.`);
    if (log && min <= 0) refuse(`is on a log scale, and starts at ${min}. Give a min above 0.`);
    for (const bound of [min, max]) check(bound);
    const whole = itemOf(sim.world.model, functionId).signature?.params.get(param)?.type === 'integer';
    const between = (low: number, high: number, share: number): number => {
      const value = log ? low * (high / low) ** share : low + (high - low) * share;
      return Math.min(max, Math.max(min, whole ? Math.round(value) + 0 : value));
    };
    // Half a step beyond each end gives every whole number the same share.
    const margin = whole ? 0.5 : 0;
    const axis = { functionId, param, log, at: (share: number) => between(min - margin, max + margin, share) };
    if (reading !== 'grid') return axis;
    if (count === undefined) refuse(`is a span. Give it a count of values, or give ${call} a number of samples.`);
    const last = wholeNumber(count, 2, `The count of ${place}`) - 1;
    const values = Array.from({ length: last + 1 }, (_, i) => Number(between(min, max, i / last).toPrecision(15)));
    return { ...axis, values: [...new Set([min, ...values.slice(1, -1), max])] };
  });
  if (axes.length > 0 || reading === 'grid') return axes;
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

const MAX_MEMBERS = 2_000_000;

export function checkSize(members: number, call: string): void {
  if (members <= MAX_MEMBERS) return;
  const text = `${call} would run ${members} members, and can hold ${MAX_MEMBERS}. Take fewer values or samples.`;
  throw new ThalwegError('too-large', text);
}
