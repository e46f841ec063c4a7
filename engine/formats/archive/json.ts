// Lossless JSON. A value that JSON cannot hold becomes an object with one key that starts with `$`. A user's key that
// starts with `$` gets a second `$`.
import { fromBase64, toBase64 } from '../../bytes.js';
import { ThalwegError } from '../../errors.js';
import { MAX_VALUES } from '../limits.js';
import { isJsonTooLarge } from '../text/size-checks.js';

const mapKeys = (item: object, rename: (key: string) => string): object =>
  Object.fromEntries(Object.entries(item).map(([key, value]) => [rename(key), value]));

const hasDollar = (item: object): boolean => !Array.isArray(item) && Object.keys(item).some((key) => key[0] === '$');

const UNDEFINED = Symbol();

/** Marks an object's undefined fields, so that they are written and not left out. */
export const withExplicitUndefined = (fields: object): object =>
  Object.fromEntries(Object.entries(fields).map(([key, value]) => [key, value === undefined ? UNDEFINED : value]));

function encode(item: unknown): unknown {
  if (item === UNDEFINED) return { $undefined: true };
  if (typeof item === 'number')
    return Object.is(item, -0) ? { $number: '-0' } : Number.isFinite(item) ? item : { $number: String(item) };
  if (typeof item !== 'object' || item === null) return item;
  if (item instanceof Date) return { $date: item.toISOString() };
  if (item instanceof Uint8Array) return { $bytes: toBase64(item) };
  if (Array.isArray(item) || ArrayBuffer.isView(item))
    return Array.from(item as unknown[], (inner) => encode(inner === undefined ? UNDEFINED : inner));
  return Object.fromEntries(
    Object.entries(item).map(([key, value]) => [key[0] === '$' ? `$${key}` : key, encode(value)]),
  );
}

function decode(item: unknown): unknown {
  if (typeof item !== 'object' || item === null) return item;
  if (Array.isArray(item)) return item.map(decode);
  if ('$number' in item) return Number(item.$number);
  if ('$date' in item) return new Date(String(item.$date));
  if ('$bytes' in item) return fromBase64(String(item.$bytes));
  if ('$undefined' in item) return undefined;
  const plain = Object.fromEntries(Object.entries(item).map(([key, value]) => [key, decode(value)]));
  return hasDollar(plain) ? mapKeys(plain, (key) => key.replace(/^\$/, '')) : plain;
}

export function toJson(value: unknown): string {
  const text = JSON.stringify(encode(value));
  if (!isJsonTooLarge(text)) return text;
  const cause = `The simulation was not saved: one part of it has more than ${MAX_VALUES / 1e6} million values that are not plain results.`;
  throw new ThalwegError('too-large', `${cause} Give it simpler shapes, fewer messages or shorter vectors.`);
}

export function fromJson(text: string): unknown {
  if (isJsonTooLarge(text)) throw new Error(`a part has more than ${MAX_VALUES / 1e6} million values`);
  return text.includes('"$') ? decode(JSON.parse(text)) : JSON.parse(text);
}
