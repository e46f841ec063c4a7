// What a saved file holds of a function's state and schedule.
import * as v from 'valibot';
import { eventInfo, flag, index, number, params, text, texts } from './schema-basics.js';

const part = v.union([
  v.null(),
  flag,
  text,
  number,
  v.strictObject({ node: index }),
  v.strictObject({ unit: index }),
  v.strictObject({ special: v.picklist(['undefined', 'NaN', 'Infinity', '-Infinity', '-0']) }),
  v.strictObject({ bigint: text }),
]);

const node = v.variant('is', [
  v.object({ is: v.literal('object'), className: v.optional(text), fields: v.array(v.tuple([text, part])) }),
  v.object({ is: v.picklist(['array', 'set']), items: v.array(part), holes: v.optional(v.array(index)) }),
  v.object({ is: v.literal('map'), items: v.array(v.tuple([part, part])) }),
  v.object({ is: v.literal('date'), ms: part }),
  v.object({ is: v.literal('regexp'), source: text, flags: text }),
  v.object({ is: v.literal('event'), seconds: number, info: eventInfo }),
  v.object({ is: v.literal('buffer'), bytes: v.custom<Uint8Array>((item) => item instanceof Uint8Array) }),
  v.object({
    is: v.literal('view'),
    type: v.pipe(text, v.regex(/^(\w+Array|DataView)$/)),
    buffer: v.strictObject({ node: index }),
    offset: index,
    length: index,
  }),
]);

export const memory = v.object({
  state: v.object({
    root: part,
    nodes: v.array(node),
    outside: v.optional(v.array(v.object({ node: index, path: text, isConstant: flag }))),
  }),
  byField: flag,
  changed: v.array(text),
  params,
  due: v.nullish(number),
  ranAt: number,
  prepared: flag,
  stale: flag,
  deleted: v.optional(v.array(text)),
  incomplete: v.optional(text),
  setUpAt: v.optional(index),
  replaced: v.optional(flag),
  constants: v.optional(texts),
  derived: v.optional(texts),
  outsideMemory: v.optional(text),
});
