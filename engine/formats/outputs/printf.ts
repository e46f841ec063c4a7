import type { Tree, Value, ValueType } from '../../values.js';
import { escapeFormula, oneLine } from '../text/csv-escape.js';

/** C's %g, %f and %e. */
export type FloatFormat = 'auto' | 'fixed' | 'scientific';

export const MAX_DIGITS = 60;

/** JavaScript rounds an exact half up, and C to the even digit. `write` gives the number with so many decimals. */
function halfToEven(x: number, decimals: number, write: (decimals: number) => string): string {
  // Only a number with few binary places can be an exact half.
  if (Number.isInteger(x * 2 ** 40)) {
    const [exact, exponent] = write(100).split('e');
    const cut = exact.indexOf('.') + 1 + decimals;
    const kept = exact.slice(0, decimals === 0 ? cut - 1 : cut);
    if (/^50*$/.test(exact.slice(cut)) && Number(kept.at(-1)) % 2 === 0) return exponent ? `${kept}e${exponent}` : kept;
  }
  return write(decimals);
}

function fixed(x: number, decimals: number): string {
  if (Number.isInteger(x)) return `${BigInt(x)}${decimals > 0 ? '.' : ''}${'0'.repeat(decimals)}`;
  return halfToEven(x, decimals, (n) => x.toFixed(n));
}

const scientific = (x: number, decimals: number): string =>
  halfToEven(x, decimals, (n) => x.toExponential(n)).replace(/(?<=e[+-])\d$/, '0$&');

function general(x: number, precision: number): string {
  const digits = Math.max(1, precision);
  if (Number.isInteger(x) && x < 10 ** Math.min(digits, 15)) return String(x);
  const text = scientific(x, digits - 1);
  const exponent = Number(text.slice(text.indexOf('e') + 1));
  if (exponent < -4 || exponent >= digits) return text.replace(/\.?0*e/, 'e');
  return exponent === digits - 1 ? fixed(x, 0) : fixed(x, digits - 1 - exponent).replace(/\.?0*$/, '');
}

/** A number as C's printf writes it. */
export function printf(x: number, format: FloatFormat, precision: number): string {
  if (Number.isNaN(x)) return 'nan';
  const sign = x < 0 || Object.is(x, -0) ? '-' : '';
  const write = format === 'auto' ? general : format === 'fixed' ? fixed : scientific;
  return sign + (Number.isFinite(x) ? write(Math.abs(x), precision) : 'inf');
}

/** A value in the text forms of OpenFLUID 2.x, always on one line. */
export function valueText(value: Value, type: ValueType, number: (x: number) => string): string {
  if (typeof value === 'number') return type === 'integer' ? String(value) : number(value);
  if (typeof value === 'string') return `"${oneLine(escapeFormula(value)).replaceAll('"', '""')}"`;
  if (type === 'tree') return treeText(value as Tree, number);
  return type === 'matrix' && (value as Value[]).length === 0 ? '[[]]' : nested(value, number);
}

/** A spreadsheet splits a map at its commas, so text inside one must not hold the start of a formula. */
const jsonText = (text: string): string =>
  JSON.stringify(text).replace(/(?<=[,; ])[=+\-@]/g, (char) => `\\u00${char.charCodeAt(0).toString(16)}`);

function nested(value: Value, number: (x: number) => string): string {
  if (typeof value === 'number') return number(value);
  if (typeof value === 'string') return jsonText(value);
  if (typeof value !== 'object' || value === null) return String(value);
  if (Array.isArray(value)) return `[${value.map((item) => nested(item, number)).join(',')}]`;
  const map = value as Record<string, Value>;
  return `{${Object.keys(map)
    .sort()
    .map((key) => `${jsonText(key)}:${nested(map[key], number)}`)
    .join(',')}}`;
}

function treeText({ name, value, children = [] }: Tree, number: (x: number) => string): string {
  const own = `${jsonText(name).slice(1, -1)}${value === undefined ? '' : `(${number(value)})`}`;
  return `{${own}${children.map((child) => treeText(child, number)).join('')}}`;
}
