import { host } from '../host/index.js';
import { formatCount, formatNumber, shorten } from './shared/format.js';

/** Any value of a variable or an attribute, on one short line. */
export function formatValue(value: unknown, digits = 6): string {
  if (typeof value === 'number') return formatNumber(value, digits);
  if (typeof value === 'string') return shorten(value, 120);
  if (isVector(value)) {
    const head = Array.from(value.slice(0, 6), (item) => formatNumber(item));
    return `[${head.join(', ')}${value.length > 6 ? `, … ${formatCount(value.length, 'value')}` : ''}]`;
  }
  return shorten(host.inspect(value, { depth: 1, breakLength: Infinity, maxArrayLength: 6 }), 120);
}

export function isVector(value: unknown): value is number[] | Float64Array {
  return value instanceof Float64Array || (Array.isArray(value) && value.every((item) => typeof item === 'number'));
}

/** `0.25 m3/s`. */
export const formatAmount = (value: unknown, measure = ''): string => `${formatValue(value)} ${measure}`.trim();
