import type { Geometry } from '../../landscape/geometry.js';
import type { Value } from '../../values.js';
import { MAX_FEATURES } from '../limits.js';
import { checkValueCount } from '../text/size-checks.js';
import { fileError } from '../text/places.js';

/** What a file says of its coordinates, and where it says so. */
export interface Projection {
  /** WKT, PROJ text, an EPSG code, 'degrees' or 'metres'. */
  readonly text: string;
  readonly place: string;
}

export interface Feature {
  readonly geometry: Geometry | undefined;
  /** Undefined for an empty field. */
  readonly values: { get(field: string): Value | undefined };
  /** The original text of numbers that would be written differently, such as 007. */
  readonly spellings?: { get(field: string): string | undefined };
  /** The id that GeoJSON may give outside the properties. */
  readonly id?: unknown;
  /** As messages name it: `record 3`, `line 12`. */
  readonly at: string;
}

/** A shapefile, a GeoJSON file or a table, as read and before anything is made of it. */
export interface Layer {
  readonly name: string;
  readonly fields: readonly string[];
  readonly features: readonly Feature[];
  readonly projection: Projection | undefined;
}

export const placeIn = ({ name }: Layer, { at }: Feature): string => `${name}, ${at}`;

/** Refuses a layer by its counts, before any memory is taken for what it holds. */
export function checkLayerSize(name: string, features: number, fields: number): void {
  if (features > MAX_FEATURES) {
    const cause = `it has more than the limit of ${MAX_FEATURES / 1e6} million features or rows.`;
    throw fileError('too-large', name, `${cause} Keep a part, or split it into several files.`);
  }
  checkValueCount(name, features * fields);
}

/** A row of a table that is stored by columns, which takes a fraction of the memory that a map for each row would. */
export class Row<T> {
  constructor(
    private readonly columns: ReadonlyMap<string, readonly (T | undefined)[]>,
    private readonly row: number,
  ) {}

  get(field: string): T | undefined {
    return this.columns.get(field)?.[this.row];
  }
}
