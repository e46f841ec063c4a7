import { describe, listOf, suggest } from '../../message-text.js';
import { looksLikeDate } from '../text/dates.js';
import { isMissing, looksLikeNumber } from '../text/numbers.js';
import { fault, placeOf, type TextFile } from '../text/places.js';
import { trySplit, type Line, type Separator } from '../text/delimited.js';

/** The cells of a row that make its date: `length` of them from `start`. */
export interface Span {
  readonly start: number;
  readonly length: number;
}

const MAX_COLUMNS_BEFORE = 12;
const DATE_WORD = /date|time|day|year|jour|ann[ée]e|heure|fecha|datum|zeit|jahr|^(y+|t|tag|a{4}m.*)$/i;
const FIELD_WORDS = [
  /^(y+|yr|year|an|ann[ée]e|a{4}|jahr)$/i,
  /^(m+|mo|mon|month|mois|monat)$/i,
  /^(d+|day|j+|jour|tag|tt)$/i,
  /^(h+|hr|hour|heure|stunde|std)$/i,
  /^(m+|mi|mn|min|minute)$/i,
  /^(s+|sec|second|seconde|sekunde)$/i,
];

export const dateText = (cells: readonly string[], { start, length }: Span): string =>
  length === 1 ? (cells[start] ?? '') : cells.slice(start, start + length).join(' ');

const isBare = (cells: string[]): boolean => cells.length > 2 && cells.every((cell) => /^\d+$/.test(cell));

/** The longest run of cells that reads as a date and leaves a cell for a value. `rows` are others of its file. */
export function findDate(cells: readonly string[], rows: readonly string[][] = []): Span | undefined {
  const variety = (at: number): number => new Set(rows.map((row) => row[at])).size;
  let compact: Span | undefined;
  for (let start = 0; start < Math.min(cells.length, MAX_COLUMNS_BEFORE); start++) {
    if (!/\d|^[a-z]{3,9}[.,]?$/i.test(cells[start])) continue;
    for (let length = Math.min(6, cells.length - Math.max(start, 1)); length > 0; length--) {
      const parts = cells.slice(start, start + length);
      // A value must not pass for an hour or a time zone.
      if (length > 1 && !isBare(parts) && /^[+-]?\d*$/.test(parts[length - 1]) && !/[a-z]{3}/i.test(parts.join('')))
        continue;
      if (/^[+-]\d+$/.test(parts[length - 1]) || !looksLikeDate(parts.join(' '))) continue;
      // A station's code may look like 20200301, so such a cell counts only if no other is a date or varies more.
      if (length > 1 || !/^\d+$/.test(parts[0])) return compact && compact.start >= start ? compact : { start, length };
      if (!compact || variety(start) > variety(compact.start)) compact = { start, length };
      break;
    }
  }
  return compact;
}

export function isDatedRow(cells: string[]): boolean {
  const span = findDate(cells);
  const isValue = (cell: string, i: number): boolean =>
    (i < span!.start || i >= span!.start + span!.length) && cell !== '' && (looksLikeNumber(cell) || isMissing(cell));
  return span !== undefined && cells.some(isValue);
}

/** The line of column names, among the lines and comments above the data, with its names set over the data's cells. */
export function findHeader(
  above: readonly Line[],
  separator: Separator,
  width: number,
  span: Span,
  wanted: unknown,
): { line: number; names: string[] } | undefined {
  const candidates = above.flatMap(({ text, line }) => {
    // Where spaces part the cells, "rain (mm)" is still one name.
    const cells = trySplit(separator === ' ' ? text.replace(/(?<=\S) (?=[([])/g, '') : text, separator) ?? [];
    const short = width - cells.length;
    // One name may stand over the several cells of a date, and R gives none to its row numbers.
    const padded = short > 0 && short < span.length && (separator === ' ' || short === span.length - 1);
    const names = padded
      ? [...cells.slice(0, span.start + 1), ...Array<string>(short).fill(''), ...cells.slice(span.start + 1)]
      : cells;
    const fits = separator === ' ' ? names.length === width : names.length > span.length;
    return fits ? [{ line, names }] : [];
  });
  return (
    candidates.findLast(({ names }) => typeof wanted === 'string' && names.some((name) => isNamed(name, wanted))) ??
    candidates.findLast(({ names }) => DATE_WORD.test(names[span.start] ?? '') && !names.some(looksLikeDate)) ??
    candidates.findLast(
      ({ line, names }) =>
        line === above.at(-1)!.line &&
        names.length >= width &&
        !/\d/.test(dateText(names, span)) &&
        !names.some((name) => looksLikeNumber(name) || /\d[-/:]\d/.test(name)),
    )
  );
}

/** A heading such as `rain (mm)`, taken apart. */
export function readHeading(heading: string): { name: string; measure?: string } {
  const parts = /^([^([]+)[([]([^()[\]]+)[)\]]$/.exec(heading);
  return parts ? { name: parts[1].trim(), measure: parts[2].trim() } : { name: heading };
}

const isNamed = (heading: string, wanted: string): boolean =>
  [heading, readHeading(heading).name].some((name) => name.toLowerCase() === wanted.trim().toLowerCase());

/** The position of a column given by its name or by its number from 1. */
export function columnAt(file: TextFile, names: readonly string[], wanted: string | number, width: number): number {
  if (typeof wanted === 'number') {
    if (Number.isInteger(wanted) && wanted >= 1 && wanted <= width) return wanted - 1;
    throw fault('unknown-column', file.name, `there is no column ${wanted}. They are numbered from 1 to ${width}.`);
  }
  const exact = names.flatMap((name, i) => (name === wanted ? [i] : []));
  const found = exact.length > 0 ? exact : names.flatMap((name, i) => (isNamed(name, String(wanted)) ? [i] : []));
  if (found.length === 1) return found[0];
  const text =
    found.length > 1
      ? `columns ${listOf(found.map((i) => i + 1))} are all named ${describe(wanted)}. Give the number of one.`
      : `there is no column ${describe(wanted)}. ${names.length > 0 ? suggest(wanted, names.filter(Boolean)) : 'The columns have no names: give a number, from 1.'}`;
  throw fault('unknown-column', file.name, text);
}

/** In `2020 03 01 6 4`, the 6 may be an hour or a value. The names tell, or else the usual numbers of columns. */
export function settleFields(
  file: TextFile,
  line: number,
  cells: string[],
  span: Span,
  names: readonly string[],
): Span {
  if (!isBare(cells.slice(span.start, span.start + span.length))) {
    const next = span.start + 1;
    const hasHour =
      span.length === 1 && next + 1 < cells.length && /^\d\d?$/.test(cells[next]) && !cells[span.start].includes(':');
    // H alone is as often a water level.
    return hasHour && /^(hh|hr|hour|heure|stunde|std)$/i.test(names[next] ?? '')
      ? { start: span.start, length: 2 }
      : span;
  }
  const unnamed = FIELD_WORDS.findIndex((word, i) => !word.test(names[span.start + i] ?? ''));
  const named = unnamed < 0 ? FIELD_WORDS.length : unnamed;
  if (named >= 3) return { start: span.start, length: named };
  if (span.length === 3 || (span.length === 6 && cells.length - span.start === 7)) return span;
  const [day, hour] = [3, 4].map((length) => Array.from({ length }, (_, i) => span.start + i + 1).join(', '));
  const cure = `Give the option dateColumns: [${day}] for year, month and day, or [${hour}] with the hour, and so on.`;
  throw fault(
    'ambiguous-date',
    placeOf(file, line),
    `it is not clear where the date ends and the values begin. ${cure}`,
  );
}
