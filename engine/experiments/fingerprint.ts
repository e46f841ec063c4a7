import { Hash } from '../hash.js';
import type { Calibration } from './calibrate.js';
import type { Sensitivity } from './sensitivity.js';
import type { Member } from './types.js';

/** What `sweep`, `calibrate` or `sensitivity` returns. */
export type ExperimentResult = readonly Member<unknown>[] | Calibration | Sensitivity;

/**
 * A hash of each member's parameters and of its value or error code, and of the conclusions drawn from them. It leaves
 * out messages, which may name a machine's folders. Notebooks store it, so it must never change.
 */
export function experimentFingerprint(result: ExperimentResult): string {
  const hash = new Hash();
  for (const { params, replicate, value, code } of 'history' in result ? result.history : result)
    addValue(hash, [params, replicate, value, code]);
  if ('goal' in result) addValue(hash, [result.goal, result.params, result.score]);
  if ('indices' in result) addValue(hash, [result.indices, result.mean, result.variance]);
  return hash.hex();
}

/** A hash of one member's value. */
export function valueFingerprint(value: unknown): string {
  const hash = new Hash();
  addValue(hash, value);
  return hash.hex();
}

/** Adds any value that `structuredClone` can copy. The order of an object's keys does not count. */
function addValue(hash: Hash, value: unknown, seen = new Map<object, number>()): void {
  hash.text(typeof value);
  if (typeof value === 'number') return void hash.number(value);
  if (typeof value !== 'object' || value === null) return void hash.text(String(value));
  if (seen.has(value)) return void hash.text('again').word(seen.get(value)!);
  seen.set(value, seen.size);
  const kind = Object.prototype.toString.call(value);
  const items = itemsOf(value, kind);
  hash.text(kind).word(items.length);
  for (let i = 0; i < items.length; i++) addValue(hash, items[i], seen);
}

function itemsOf(value: object, kind: string): ArrayLike<unknown> {
  if (value instanceof ArrayBuffer) return new Uint8Array(value);
  if (value instanceof DataView) return new Uint8Array(value.buffer, value.byteOffset, value.byteLength);
  if (Array.isArray(value) || ArrayBuffer.isView(value)) return value as ArrayLike<unknown>;
  if (value instanceof Map || value instanceof Set) return [...value];
  if (value instanceof RegExp || value instanceof Error) return [String(value)];
  // A date, or a number or text in a box.
  if (kind !== '[object Object]') return [value.valueOf()];
  return Object.keys(value)
    .sort()
    .flatMap((key) => [key, Reflect.get(value, key)]);
}
