import { copyValue, findNonFinite, hasType, type Value, type ValueType } from './values.js';

const NUMBER = /^\s*[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?\s*$/;

/** Parses text that is a number and nothing else. `Number` alone would also take '', '0x10' and 'Infinity'. */
export function parseNumber(text: string): number | undefined {
  const number = NUMBER.test(text) ? Number(text) : NaN;
  return Number.isFinite(number) ? number : undefined;
}

/** The pieces of a `;` list, without the empty ones and not trimmed. */
export function splitList(text: string): string[] {
  return text.split(';').filter((piece) => piece !== '');
}

/** The value that text from a table stands for: a number, a boolean, null, a list or a map, else the text itself. */
export function guessValue(text: string): Value {
  const number = parseNumber(text);
  if (number !== undefined) return number;
  if (text === 'true' || text === 'false') return text === 'true';
  if (text === 'null') return null;
  if (text.startsWith('[[')) return parseMatrix(text) ?? text;
  if (text.startsWith('[')) return parseVector(text) ?? text;
  return text.startsWith('{') ? (parseMap(text) ?? text) : text;
}

/** Reads a stored value as a type, or gives undefined where that would lose or invent something. */
export function readAs(value: Value, type: ValueType): Value | undefined {
  if (hasType(value, type)) return value;
  if (typeof value === 'string') return parseAs(value, type);
  if (typeof value === 'boolean') return type === 'double' || type === 'integer' ? Number(value) : undefined;
  if (typeof value !== 'number') return undefined;
  if (type === 'boolean') return value === 0 || value === 1 ? value === 1 : undefined;
  return type === 'vector' ? [value] : type === 'matrix' ? [[value]] : undefined;
}

function parseAs(text: string, type: ValueType): Value | undefined {
  if (type === 'vector') return parseVector(text);
  if (type === 'matrix') return parseMatrix(text);
  if (type === 'map') return parseMap(text);
  const guessed = guessValue(text.trim());
  return typeof guessed === 'string' ? undefined : readAs(guessed, type);
}

function parseVector(text: string): number[] | undefined {
  const inner = /^\[(.*)\]$/s.exec(text.trim())?.[1];
  const pieces = inner === undefined ? splitList(text) : inner.trim() === '' ? [] : inner.split(',');
  const numbers = pieces.map(parseNumber);
  return numbers.includes(undefined) ? undefined : (numbers as number[]);
}

function parseMatrix(text: string): number[][] | undefined {
  const inner = /^\[\s*\[(.*)\]\s*\]$/s.exec(text.trim())?.[1];
  const rows = (inner === undefined ? text.split('|') : inner.split(/\]\s*,\s*\[/).map((row) => `[${row}]`)).map(
    parseVector,
  );
  return rows.includes(undefined) || !hasType(rows as number[][], 'matrix') ? undefined : (rows as number[][]);
}

function parseMap(text: string): Value | undefined {
  if (text.trimStart().startsWith('{')) {
    try {
      // JSON may be nested deeper than any value, and reads 1e999 as infinity.
      const map = copyValue(JSON.parse(text));
      return map === undefined || findNonFinite(map) !== undefined ? undefined : map;
    } catch {
      return undefined;
    }
  }
  const pairs = splitList(text).map((pair) => pair.split('='));
  if (pairs.some((pair) => pair.length !== 2)) return undefined;
  return Object.fromEntries(pairs.map(([key, item]) => [key, guessValue(item)]));
}
