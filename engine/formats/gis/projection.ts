import type proj4 from 'proj4';
import type { ThalwegError } from '../../errors.js';
import { fitsDegrees, type Box, type CoordinateSystem } from '../../landscape/shapes.js';
import { describe } from '../../message-text.js';
import { fileError, type Warn } from '../text/places.js';
import { definitionOf, isWgs84 } from './crs-definitions.js';
import { degreeLengths } from './ellipsoid.js';
import type { Projection } from './layer.js';

export type Transform = (position: number[]) => number[];

export const WGS84: CoordinateSystem = { kind: 'degrees' };
export const PROJECTION_HINT = `Give an option such as projection: 'EPSG:2154', or 'metres' or 'degrees'.`;
/** If a projection distorts lengths by more than this, as Mercator's does, its lengths are corrected. */
const MAX_STRETCH = 0.01;

let proj4Module: typeof proj4 | undefined;

/** Loads proj4 if these systems need it, so that the changes to the landscape can be synchronous. */
export async function loadProj4For(...systems: (CoordinateSystem | undefined)[]): Promise<void> {
  if (systems.some((system) => system?.definition)) proj4Module ??= (await import('proj4')).default;
}

export const isGeoreferenced = ({ kind, definition }: CoordinateSystem): boolean =>
  kind === 'degrees' || definition !== undefined;

/** The system of a file whose coordinates lie in `box`. Times its `scale`, they are degrees or true metres. */
export async function resolveProjection(
  { text, place }: Projection,
  box: Box,
): Promise<CoordinateSystem & { stretched?: boolean }> {
  if (/^met(re|er)s?$/i.test(text)) return { kind: 'metres' };
  const unknown = (): ThalwegError =>
    fileError('unknown-projection', place, `the projection ${describe(text)} is unknown. ${PROJECTION_HINT}`);
  const outOfRange = (): ThalwegError =>
    fileError(
      'wrong-projection',
      place,
      `coordinates such as ${box[0]}, ${box[1]} cannot be in ${describe(text)}. ${PROJECTION_HINT}`,
    );
  const definition = await definitionOf(text);
  if (definition === undefined) throw unknown();
  const system: CoordinateSystem = isWgs84(definition) ? WGS84 : { kind: 'metres', definition };
  await loadProj4For(system);
  const parsed = system === WGS84 ? { projName: 'longlat' } : parse(definition);
  if (!parsed) throw unknown();
  if (parsed.projName === 'longlat') {
    if (!fitsDegrees(box)) throw outOfRange();
    return { ...system, kind: 'degrees' };
  }
  const nominal = parsed.to_meter ?? 1;
  const [width, height] = groundLengths(system, (box[0] + box[2]) / 2, (box[1] + box[3]) / 2);
  const actual = Math.sqrt(width * height);
  if (!(actual > 0 && actual < Infinity)) throw outOfRange();
  const stretched = Math.abs(actual / nominal - 1) > MAX_STRETCH;
  return stretched ? { ...system, scale: actual, stretched } : nominal === 1 ? system : { ...system, scale: nominal };
}

/** The metres on the ground of one step east and of one step north, at a place. */
export function groundLengths(system: CoordinateSystem, x: number, y: number): [number, number] {
  if (system.kind === 'degrees') return degreeLengths(y);
  const move = transformer(system, WGS84);
  const here = move([x, y]);
  const [east, north] = degreeLengths(here[1]);
  const lengthTo = ([lon, lat]: number[]): number =>
    Math.hypot((((lon - here[0] + 540) % 360) - 180) * east, (lat - here[1]) * north);
  return [lengthTo(move([x + 1, y])), lengthTo(move([x, y + 1]))];
}

/** Transforms between two georeferenced systems. A position that cannot be transformed becomes NaN. */
export function transformer(from: CoordinateSystem, to: CoordinateSystem): Transform {
  const [before, after] = [from.scale ?? 1, to.scale ?? 1];
  if (from.definition === to.definition)
    return ([x, y, ...rest]) => [x * (after / before), y * (after / before), ...rest];
  const converter = proj4Module!(from.definition ?? 'WGS84', to.definition ?? 'WGS84');
  return ([x, y, ...rest]) => {
    try {
      const moved = converter.forward([x / before, y / before]);
      return [moved[0] * after, moved[1] * after, ...rest];
    } catch {
      return [NaN, NaN];
    }
  };
}

/** An old national datum lies up to some hundred metres from WGS 84, and a file seldom says by how much. */
export function warnOfDatum(systems: CoordinateSystem[], place: string, warn: Warn): void {
  const [first, second] = systems.map(({ definition }) => (definition ? parse(definition)! : undefined));
  const lacksDatumShift = (parsed?: Parsed): boolean =>
    parsed !== undefined && Math.abs(parsed.a! - 6378137) > 3 && !parsed.datum?.datum_params;
  if (!(lacksDatumShift(first) || lacksDatumShift(second)) || first?.a === second?.a) return;
  const cure = 'For a closer fit, give the option projection as PROJ text with +towgs84.';
  warn(`${place}: the shift between the datums is not known, so shapes may be off by some hundred metres. ${cure}`);
}

interface Parsed {
  projName?: string;
  to_meter?: number;
  a?: number;
  datum?: { datum_params?: unknown };
}

function parse(definition: string): Parsed | undefined {
  try {
    return new proj4Module!.Proj(definition) as Parsed;
  } catch {
    return undefined;
  }
}
