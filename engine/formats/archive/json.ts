// JSON that loses nothing. What JSON cannot say is an object with one key that starts with a dollar, and a key of the
// user's that starts with a dollar gets a second one.
import { fromBase64, toBase64 } from '../../bytes.js';
import { ThalwegError } from '../../errors.js';
import { MAX_VALUES } from '../limits.js';
import { isVastJson } from '../text/size-checks.js';

const mapKeys = (item: object, rename: (key: string) => string): object =>
  Object.fromEntries(Object.entries(item).map(([key, value]) => [rename(key), value]));

const hasDollar = (item: object): boolean => !Array.isArray(item) && Object.keys(item).some((key) => key[0] === '$');

const UNDEFINED = Symbol();

/** Has an object's undefined fields written, which are otherwise left out. */
export const keepingUndefined = (fields: object): object =>
  Object.fromEntries(Object.entries(fields).map(([key, value]) => [key, value === undefined ? UNDEFINED : value]));

function tagged(item: unknown): unknown {
  if (item === UNDEFINED) return { $undefined: true };
  if (typeof item === 'number')
    return Object.is(item, -0) ? { $number: '-0' } : Number.isFinite(item) ? item : { $number: String(item) };
  if (typeof item !== 'object' || item === null) return item;
  if (item instanceof Date) return { $date: item.toISOString() };
  if (item instanceof Uint8Array) return { $bytes: toBase64(item) };
  if (Array.isArray(item) || ArrayBuffer.isView(item))
    return Array.from(item as unknown[], (inner) => tagged(inner === undefined ? UNDEFINED : inner));
  return Object.fromEntries(
    Object.entries(item).map(([key, value]) => [key[0] === '$' ? `$${key}` : key, tagged(value)]),
  );
}

function untagged(item: unknown): unknown {
  if (typeof item !== 'object' || item === null) return item;
  if (Array.isArray(item)) return item.map(untagged);
  if ('$number' in item) return Number(item.$number);
  if ('$date' in item) return new Date(String(item.$date));
  if ('$bytes' in item) return fromBase64(String(item.$bytes));
  if ('$undefined' in item) return undefined;
  const plain = Object.fromEntries(Object.entries(item).map(([key, value]) => [key, untagged(value)]));
  return hasDollar(plain) ? mapKeys(plain, (key) => key.replace(/^\$/, '')) : plain;
}

export function toJson(value: unknown): string {
  const text = JSON.stringify(tagged(value));
  if (!isVastJson(text)) return text;
  const cause = `The simulation was not saved: one part of it has more than ${MAX_VALUES / 1e6} million values that are not plain results.`;
  throw new ThalwegError('too-large', `${cause} Give it simpler shapes, fewer messages or shorter vectors.`);
}

export function fromJson(text: string): unknown {
  if (isVastJson(text)) throw new Error(`a part has more than ${MAX_VALUES / 1e6} million values`);
  return text.includes('"$') ? untagged(JSON.parse(text)) : JSON.parse(text);
}
