import { ThalwegError } from '../../errors.js';
import { describe, suggest } from '../../message-text.js';
import { parseNumber } from '../../value-text.js';
import type { Value } from '../../values.js';
import { fileError } from '../text/places.js';
import { placeIn, type Feature, type Layer } from './layer.js';

/** A unit as a file names it. */
export interface UnitRef {
  readonly unitClass: string;
  readonly id: number;
}

export const ID_FIELDS = ['OFLD_ID', 'SELF_ID'];

/** The field that an option names, or else the first of the usual ones that is there. Case matters only in a tie. */
export function findField(
  { name, fields }: Layer,
  given: unknown,
  usual: readonly string[],
  option: string,
): string | undefined {
  const find = (wanted: string): string | undefined =>
    fields.includes(wanted) ? wanted : fields.find((field) => field.toLowerCase() === wanted.toLowerCase());
  if (given === false) return undefined;
  if (given === undefined) return usual.map(find).find((field) => field !== undefined);
  if (typeof given !== 'string')
    throw new ThalwegError('bad-option', `The option ${option} must be the name of a field, not ${describe(given)}.`);
  const found = find(given);
  if (found !== undefined) return found;
  throw fileError(
    'unknown-field',
    name,
    `there is no field ${describe(given)}, which the option ${option} names. ${suggest(given, fields)}`,
  );
}

export function asInteger(value: unknown): number | undefined {
  const number = typeof value === 'string' ? parseNumber(value) : value;
  return Number.isSafeInteger(number) ? (number as number) + 0 : undefined;
}

/** The units that a field lists, as in `RS#330;GU#2`. A bare number is of the class `defaultClass`, and no unit if negative. */
export function readUnitRefs(
  layer: Layer,
  feature: Feature,
  field: string | undefined,
  defaultClass: string | undefined,
): (UnitRef & { isBare: boolean })[] {
  const value: Value | undefined = field === undefined ? undefined : feature.values.get(field);
  if (value === undefined) return [];
  const written = [feature.spellings?.get(field!) ?? value].flat();
  const pieces = written.flatMap((item) => {
    const text = typeof item === 'object' ? JSON.stringify(item) : String(item);
    // An item of a JSON list is one unit, whatever the name of its class holds.
    return Array.isArray(value) && text.includes('#')
      ? [text]
      : text.split(/[;,|]/).map((piece) =>
          piece
            .split('#')
            .map((part) => part.trim())
            .join('#'),
        );
  });
  return pieces.filter(Boolean).flatMap((piece) => {
    const mark = piece.lastIndexOf('#');
    const [unitClass, id] = [mark < 0 ? defaultClass : piece.slice(0, mark), asInteger(piece.slice(mark + 1))];
    if (mark < 0 && id !== undefined && id < 0) return [];
    if (
      unitClass?.trim() &&
      (mark < 0 || Array.isArray(value) || !unitClass.includes('#')) &&
      id !== undefined &&
      id >= 0
    )
      return [{ unitClass, id, isBare: mark < 0 }];
    const cure =
      mark < 0 && id !== undefined
        ? `Write its class too, as in SU#${id}, or give the option unitClass.`
        : `Write units as RS#330, with a semicolon between two.`;
    throw fileError(
      'bad-link',
      placeIn(layer, feature),
      `${field} holds ${describe(piece)}, which does not name a unit. ${cure}`,
    );
  });
}
