// Numbers and names as people read them, in the kernel's pictures and on the page alike.
import { nounFor } from '../../message-text.js';
import { formatDate } from '../../time/dates.js';
import type { UnitName } from '../stored/explore.js';
import type { MapScale } from '../stored/map.js';

/** A number as people read it, the same in every locale. Whole numbers and the digits before the point are kept. */
export function formatNumber(value: number, digits = 4): string {
  if (!Number.isFinite(value) || value === 0) return String(value);
  const size = Math.abs(value);
  if (size < 1e-4 || size >= 1e12) return value.toExponential(digits - 1).replace(/\.?0*e\+?/, 'e');
  const rounded = size >= 10 ** digits ? Math.round(value) : Number(value.toPrecision(digits));
  return Math.abs(rounded) < 10_000 ? String(rounded) : rounded.toLocaleString('en-US', { maximumFractionDigits: 20 });
}

/** `1,231`. */
export const formatInteger = (n: number): string => n.toLocaleString('en-US');

/** `1 unit`, `1,231 links`. */
export const formatCount = (n: number, noun: string, plural?: string): string =>
  `${formatInteger(n)} ${nounFor(n, noun, plural)}`;

/** A value that a colour scale stands for: a number, or the name of its level. */
export function formatOnScale(
  value: number | undefined,
  { levels, digits }: Pick<MapScale, 'levels' | 'digits'>,
): string {
  if (value === undefined || Number.isNaN(value)) return 'no value';
  return levels ? (levels[value] ?? '') : formatNumber(value, Math.max(1, Math.min(15, digits)));
}

/** `2024-06-01 00:30`, in UTC, from milliseconds since 1970. */
export const formatTime = (time: number): string => formatDate(new Date(time));

/** `SU#2`. */
export const unitLabel = ({ unitClass, id }: UnitName): string => `${unitClass}#${id}`;

/** One line of at most `length` characters. The middle is cut, since long names often differ only at the end. */
export function shorten(text: string, length: number): string {
  const letters = [...escapeControls(text.replace(/[\r\n\t]+/g, ' '))];
  if (letters.length <= length) return letters.join('');
  const tail = Math.floor((length - 1) / 3);
  return `${letters.slice(0, length - 1 - tail).join('')}…${letters.slice(letters.length - tail).join('')}`;
}

/** `q (m3/s)`. */
export function withMeasure(name: string, measure: string | undefined): string {
  return measure ? `${name} (${measure})` : name;
}

/** Lines of at most `length` characters, broken at spaces where there are any. */
export function wrapText(text: string, length: number): string[] {
  return text.match(new RegExp(`\\S.{0,${length - 1}}(?=\\s|$)|\\S{${length}}`, 'gu')) ?? [];
}

/** The width of some text in pixels. It is a generous guess, since the reader's font is not known. */
export const textWidth = (text: string, fontSize = 12): number => text.length * fontSize * 0.58;

/**
 * Replaces each control character with a visible sign, such as ␛. Such characters could otherwise stay unseen, colour a
 * terminal, reverse the digits after them, or make an SVG unreadable. It throws a TypeError if it is not given text.
 */
export function escapeControls(text: string): string {
  return text
    .replaceAll('\r\n', '\n')
    .replace(/(?![\t\n])[\p{Cc}\p{Cs}\u202a-\u202e\ufffe\uffff]/gu, (letter) =>
      letter < ' ' ? String.fromCharCode(0x2400 + letter.charCodeAt(0)) : '\ufffd',
    );
}

/** Text that is safe between the tags, or within the quotes, of HTML and SVG. */
export function escapeMarkup(text: string): string {
  return escapeControls(text).replace(/[&<>"']/g, (letter) => `&#${letter.charCodeAt(0)};`);
}
