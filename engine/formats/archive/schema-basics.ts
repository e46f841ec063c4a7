// The small pieces from which the schemas of a saved file are made.
import * as v from 'valibot';
import type { EventInfo } from '../../landscape/events.js';
import type { ParamValues } from '../../model/params.js';
import { copyValue, type Value } from '../../values.js';

export const isMap = (item: unknown): item is object => Object.prototype.toString.call(item) === '[object Object]';
export const [text, flag, number] = [v.string(), v.boolean(), v.number()];
export const name = v.pipe(text, v.nonEmpty());
export const whole = v.pipe(number, v.safeInteger());
export const index = v.pipe(whole, v.minValue(0));
export const value = v.custom<Value>((item) => copyValue(item) !== undefined);
export const params = v.custom<ParamValues>((item) => isMap(item) && copyValue(item) !== undefined);
export const texts = v.record(text, text);
export const eventInfo = v.custom<EventInfo>(
  (item) => isMap(item) && Object.values(item).every((each) => ['string', 'number', 'boolean'].includes(typeof each)),
);
