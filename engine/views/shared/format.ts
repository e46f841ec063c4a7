import { inspect } from 'node:util';

/** A number as people read it, the same in every locale. Whole numbers and the digits before the point are kept. */
export function formatNumber(value: number, digits = 4): string {
  if (!Number.isFinite(value) || value === 0) return String(value);
  const size = Math.abs(value);
  if (size < 1e-4 || size >= 1e12) return value.toExponential(digits - 1).replace(/\.?0*e\+?/, 'e');
  const rounded = size >= 10 ** digits ? Math.round(value) : Number(value.toPrecision(digits));
  return Math.abs(rounded) < 10_000 ? String(rounded) : rounded.toLocaleString('en-US', { maximumFractionDigits: 20 });
}

/** Any value of a variable or an attribute, on one short line. */
export function formatValue(value: unknown, digits = 6): string {
  if (typeof value === 'number') return formatNumber(value, digits);
  if (typeof value === 'string') return shorten(value, 120);
  if (isVector(value)) {
    const head = Array.from(value.slice(0, 6), (item) => formatNumber(item));
    return `[${head.join(', ')}${value.length > 6 ? `, … ${count(value.length, 'value')}` : ''}]`;
  }
  return shorten(inspect(value, { depth: 1, breakLength: Infinity, maxArrayLength: 6 }), 120);
}

export function isVector(value: unknown): value is number[] | Float64Array {
  return value instanceof Float64Array || (Array.isArray(value) && value.every((item) => typeof item === 'number'));
}

/** `1,231`. */
export const grouped = (n: number): string => n.toLocaleString('en-US');

/** `1 unit`, `1,231 links`. */
export function count(n: number, noun: string, plural = `${noun}s`): string {
  return `${grouped(n)} ${n === 1 ? noun : plural}`;
}

/** One line of at most `length` characters. The middle is cut, since long names often differ only at the end. */
export function shorten(text: string, length: number): string {
  const letters = [...legible(text.replace(/[\r\n\t]+/g, ' '))];
  if (letters.length <= length) return letters.join('');
  const tail = Math.floor((length - 1) / 3);
  return `${letters.slice(0, length - 1 - tail).join('')}…${letters.slice(letters.length - tail).join('')}`;
}

/** `0.25 m3/s`. */
export const amount = (value: unknown, measure = ''): string => `${formatValue(value)} ${measure}`.trim();

/** `q (m3/s)`. */
export function withMeasure(name: string, measure: string | undefined): string {
  return measure ? `${name} (${measure})` : name;
}

/**
 * Text with a sign for each control character, such as ␛. Left as they are, they would be unseen, colour a terminal,
 * turn the digits after them round, or make a whole SVG unreadable.
 */
export function legible(text: string): string {
  return text.replace(/(?![\t\n])[\p{Cc}\p{Cs}\u202a-\u202e\ufffe\uffff]/gu, (letter) =>
    letter < ' ' ? String.fromCharCode(0x2400 + letter.charCodeAt(0)) : '\ufffd',
  );
}

/** Text that is safe between the tags, or within the quotes, of HTML and SVG. */
export function escapeMarkup(text: string): string {
  return legible(text).replace(/[&<>"']/g, (letter) => `&#${letter.charCodeAt(0)};`);
}
