import type { Geometry } from '../../landscape/geometry.js';
import type { Value } from '../../values.js';

/** What a file says of its coordinates, and where it says so. */
export interface Projection {
  /** WKT, PROJ text, an EPSG code, 'degrees' or 'metres'. */
  readonly text: string;
  readonly place: string;
}

export interface Feature {
  readonly geometry: Geometry | undefined;
  /** Without the empty fields. */
  readonly values: ReadonlyMap<string, Value>;
  /** The text of the cells whose value would be spelt otherwise, such as 007. */
  readonly spellings?: ReadonlyMap<string, string>;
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

/** The most units that one file may add. Each takes some hundreds of bytes before it holds a value. */
export const MOST_UNITS = 4_000_000;
