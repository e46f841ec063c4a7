// The parsed content of a dataset. fluidx/ reads and writes it; outputs/ and model-items/ use it.
import type { Constraint } from '../run/world.js';
import type { TimeRule } from '../time/clock.js';

/** A function or a generator, as a dataset's model lists it. */
export type ModelItem = {
  /** The file and line. */
  place: string;
  params: Record<string, string>;
} & (
  | { kind: 'function'; id: string }
  /** The attributes are as in the XML, with the class under `unitsclass`. */
  | { kind: 'generator'; attributes: Record<string, string> }
);

export interface ModelSection {
  readonly place: string;
  readonly items: (ModelItem & { enabled: boolean })[];
  readonly globals: Record<string, string>;
}

/** A date is kept as text until all are known, since together they show the order of day and month. */
interface DateText {
  readonly text: string;
  readonly place: string;
}

export interface RunSection {
  readonly place: string;
  /** The major version of OpenFLUID that wrote it. */
  version?: '1.x' | '2.x';
  deltaT?: number;
  period?: [DateText, DateText];
  constraint?: Constraint;
  keep?: number;
  simulationId?: string;
  /** Settings that `saveDataset` adds, since the 2.2 format has no place for them. */
  readonly extras: { rule?: TimeRule; randomSeed?: number; tiesAsListed?: boolean };
}

export interface UnitEntry {
  readonly unitClass: string;
  readonly id: number;
  readonly order: number;
  readonly file: { readonly name: string };
  readonly line: number;
  /** Its links are the items of `DatasetDescription.links` from this index up to `endLink`. */
  readonly firstLink: number;
  endLink: number;
}

export interface LinkEntry {
  readonly relation: 'flow' | 'family';
  readonly unitClass: string;
  readonly id: number;
  readonly line: number;
  /** Its position among all the links, if `saveDataset` had to store their order. */
  readonly rank: number | undefined;
}

export interface TableEntry {
  readonly file: { readonly name: string };
  readonly line: number;
  readonly unitClass: string;
  columns: string[];
  /** The text between comments, each piece with the line on which it ends. */
  readonly pieces: { text: string; line: number }[];
  /** From `saveDataset`: the values are text whatever they look like, or they are placeholders for absent values. */
  readonly values: string | undefined;
}

export interface EventEntry {
  readonly unitClass: string;
  readonly id: number;
  readonly date: DateText;
  readonly info: Map<string, string | number | boolean>;
}

/** A 2.x observer. */
export interface Observer {
  readonly place: string;
  readonly id: string;
  readonly enabled: boolean;
  readonly params: Record<string, string>;
}

/** A 1.x set of outputs, with the attributes of the `files` element around it. */
export interface OutputSet {
  readonly place: string;
  readonly files: Record<string, string | undefined>;
  readonly name: string;
  readonly unitClass: string;
  readonly ids: string;
  readonly variables: string;
  readonly precision: number;
}

/** A GIS file that a dataset names. `source` is relative to the dataset's folder. */
export interface DatastoreItem {
  readonly place: string;
  readonly id: string;
  readonly type: 'geovector' | 'georaster';
  readonly source: string;
  readonly unitClass?: string;
}

/** All that the files of a dataset say, in their order, before anything is built from it. */
export class DatasetDescription {
  readonly models: ModelSection[] = [];
  readonly runs: RunSection[] = [];
  readonly units: UnitEntry[] = [];
  readonly links: LinkEntry[] = [];
  readonly tables: TableEntry[] = [];
  readonly events: EventEntry[] = [];
  readonly observers: Observer[] = [];
  readonly outputSets: OutputSet[] = [];
  readonly datastore: DatastoreItem[] = [];
  readonly warnings: string[] = [];
  /** Which of `unitclass` and `unitsclass` occur. A dataset with only `unitclass` is of 2.0 or earlier. */
  readonly classSpellings = new Set<string>();
  /** The names of the files whose root element is not `openfluid`. */
  readonly otherXmlFiles: string[] = [];
}
