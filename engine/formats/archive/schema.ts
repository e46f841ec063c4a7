// Format 1, as docs/contributing/stored-formats.md describes it. Users keep these files: a change that an earlier release could
// misread needs a new format number, and format 1 must always stay readable.
import * as v from 'valibot';
import { copyGeometry, type Geometry } from '../../landscape/geometry.js';
import type { Recipe } from '../../library/recipes.js';
import { STAGES } from '../../model/signature.js';
import { TYPE_WORDS, type ValueType } from '../../values.js';
import { eventInfo, flag, index, isMap, name, number, params, text, texts, value, whole } from './schema-basics.js';
import { memory } from './schema-memory.js';

export const FORMAT = 'thalweg-simulation';
export const VERSION = 1;

/** An error in a file's content. Its message says where, and becomes part of the `damaged-file` error. */
export class InvalidContent extends Error {}

export function assertValid(condition: unknown, problem: string): asserts condition {
  if (!condition) throw new InvalidContent(problem);
}

/** Gives `data` itself, since the library's copy would leave out a key such as `constructor`. */
export function checked<S extends v.GenericSchema>(schema: S, data: unknown, file: string): v.InferOutput<S> {
  const { issues } = v.safeParse(schema, data, { abortEarly: true });
  if (issues) throw new InvalidContent(`${file} has no valid ${v.getDotPath(issues[0]) ?? 'content'}`);
  return data as v.InferOutput<S>;
}

const modelItem = v.intersect([
  v.object({ place: text, params: texts }),
  v.variant('kind', [
    v.object({ kind: v.literal('function'), id: text }),
    v.object({ kind: v.literal('generator'), attributes: texts }),
  ]),
]);

const dataset = v.object({
  datastore: v.array(
    v.object({
      ...{ place: text, id: text, type: v.picklist(['geovector', 'georaster']) },
      ...{ source: text, unitClass: v.optional(text) },
    }),
  ),
  observers: v.array(v.object({ place: text, id: text, enabled: flag, params: texts })),
  outputSets: v.array(
    v.object({ place: text, files: texts, name: text, unitClass: text, ids: text, variables: text, precision: number }),
  ),
  dormant: v.array(v.object({ item: modelItem, enabled: flag, after: v.optional(text) })),
});

export const Manifest = v.object({
  format: v.literal(FORMAT),
  version: v.literal(VERSION),
  options: v.strictObject({
    name: v.optional(name),
    begin: whole,
    end: whole,
    deltaT: index,
    timeRule: v.picklist(['1.6', '2.x']),
    randomSeed: whole,
    constraint: v.picklist(['none', 'dt-checked', 'dt-forced']),
    keep: v.optional(index),
    inputDir: name,
    saveResults: flag,
    writeReport: flag,
  }),
  stepsDone: index,
  finished: flag,
  freelyScheduled: flag,
  edited: flag,
  classes: v.array(name),
  variables: v.array(
    v.object({
      ...{ name, unitClass: name, measure: text, description: text, producer: text },
      type: v.picklist(Object.keys(TYPE_WORDS) as ValueType[]),
      width: index,
      files: v.array(name),
    }),
  ),
  globals: params,
  functions: v.array(
    v.object({
      id: name,
      checksum: v.optional(text),
      recipe: v.optional(v.custom<Recipe>(isMap)),
      stored: params,
      chosen: params,
      memory: v.optional(memory),
    }),
  ),
  inputs: v.array(v.object({ path: name, checksum: text })),
  marks: v.array(v.object({ kind: v.picklist(['breakpoint', 'edit']), stepsDone: index, text })),
  dataset: v.optional(dataset),
});
export type Manifest = v.InferOutput<typeof Manifest>;

export const Messages = v.array(
  v.object({
    ...{ level: v.picklist(['warning', 'info']), text, functionId: text, stage: v.picklist(STAGES) },
    ...{ step: whole, date: v.date(), unit: v.optional(text), source: v.optional(text), code: v.optional(text) },
  }),
);

/** The values of a row that are not numbers. */
export const Others = v.array(v.tuple([index, value]));

const geometry = v.custom<Geometry>((item) => Boolean(copyGeometry(item as Geometry, 'a unit')));
const looseLinks = v.array(v.tuple([index, text]));
const finite = v.pipe(number, v.finite());

export const Details = v.object({
  classes: v.array(name),
  shiftedClasses: v.optional(v.array(name)),
  attributes: v.array(
    v.object({ unitClass: name, name, file: name, others: Others, spellings: v.array(v.tuple([index, text])) }),
  ),
  events: v.array(v.tuple([index, finite, eventInfo])),
  geometries: v.array(v.tuple([index, geometry])),
  grids: v.array(
    v.object({
      ...{ unitClass: name, cols: index, rows: index },
      ...{ west: finite, north: finite, cellWidth: finite, cellHeight: finite },
    }),
  ),
  system: v.optional(
    v.object({ kind: v.picklist(['degrees', 'metres']), definition: v.optional(text), scale: v.optional(finite) }),
  ),
  looseLinks: v.object({ flow: looseLinks, family: looseLinks }),
});
