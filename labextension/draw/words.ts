// How the page writes things. It shares no code with the kernel, whose engine/views/words.ts follows the same rules.
import type { UnitName } from '../../engine/views/stored/explore.js';
import type { Scale } from '../../engine/views/stored/map.js';

/** Text with a sign for each control character, such as ␛. Anything but text is a TypeError. */
export function legible(text: string): string {
  return text
    .replaceAll('\r\n', '\n')
    .replace(/(?![\t\n])[\p{Cc}\p{Cs}\u202a-\u202e\ufffe\uffff]/gu, (letter) =>
      letter < ' ' ? String.fromCharCode(0x2400 + letter.charCodeAt(0)) : '\ufffd',
    );
}

/** A notebook's file may hold text as a list of lines. */
export const textOf = (lines: unknown): string => [lines ?? []].flat().join('');

export const nameOf = ({ unitClass, id }: UnitName): string => `${unitClass}#${id}`;

/** `1,231`. */
export const grouped = (n: number): string => n.toLocaleString('en-US');

/** `2024-06-01 00:30`, in UTC. */
export const formatDate = (time: number): string =>
  new Date(time).toISOString().slice(0, -5).replace('T', ' ').replace(/:00$/, '');

/** A value as people read it, the same in every locale. */
export function formatValue(value: number | undefined, { levels, digits }: Pick<Scale, 'levels' | 'digits'>): string {
  if (value === undefined || Number.isNaN(value)) return 'no value';
  if (levels) return levels[value] ?? '';
  const size = Math.abs(value);
  const kept = Math.max(1, Math.min(15, digits));
  if (value !== 0 && (size < 1e-4 || size >= 1e12)) return value.toExponential(kept - 1).replace(/\.?0*e\+?/, 'e');
  const rounded = Number.isInteger(value) ? value : Number(value.toPrecision(kept));
  return size < 10_000 ? String(rounded) : rounded.toLocaleString('en-US', { maximumFractionDigits: 20 });
}
