import { describe, listOf, suggest } from '../../message-text.js';
import { looksLikeDate } from '../text/dates.js';
import { isMissing, looksLikeNumber } from '../text/numbers.js';
import { fileError, placeOf, type TextFile } from '../text/places.js';
import { trySplit, type Line, type Separator } from '../text/delimited.js';

/** The fields of a row that make its date: `length` of them from `start`. */
export interface Span {
  readonly start: number;
  readonly length: number;
}

const MAX_COLUMNS_BEFORE = 12;
const DATE_WORD = /date|time|day|year|jour|ann[ée]e|heure|fecha|datum|zeit|jahr|^(y+|t|tag|a{4}m.*)$/i;
const DATE_PART_HEADINGS = [
  /^(y+|yr|year|an|ann[ée]e|a{4}|jahr)$/i,
  /^(m+|mo|mon|month|mois|monat)$/i,
  /^(d+|day|j+|jour|tag|tt)$/i,
  /^(h+|hr|hour|heure|stunde|std)$/i,
  /^(m+|mi|mn|min|minute)$/i,
  /^(s+|sec|second|seconde|sekunde)$/i,
];

export const dateText = (fields: readonly string[], { start, length }: Span): string =>
  length === 1 ? (fields[start] ?? '') : fields.slice(start, start + length).join(' ');

const areDateNumbers = (fields: string[]): boolean => fields.length > 2 && fields.every((field) => /^\d+$/.test(field));

/** The longest sequence of fields that reads as a date and leaves a field for a value. `rows` are from the same file. */
export function findDate(fields: readonly string[], rows: readonly string[][] = []): Span | undefined {
  const distinctValues = (at: number): number => new Set(rows.map((row) => row[at])).size;
  let compact: Span | undefined;
  for (let start = 0; start < Math.min(fields.length, MAX_COLUMNS_BEFORE); start++) {
    if (!/\d|^[a-z]{3,9}[.,]?$/i.test(fields[start])) continue;
    for (let length = Math.min(6, fields.length - Math.max(start, 1)); length > 0; length--) {
      const parts = fields.slice(start, start + length);
      // A value must not be mistaken for an hour or a time zone.
      if (
        length > 1 &&
        !areDateNumbers(parts) &&
        /^[+-]?\d*$/.test(parts[length - 1]) &&
        !/[a-z]{3}/i.test(parts.join(''))
      )
        continue;
      if (/^[+-]\d+$/.test(parts[length - 1]) || !looksLikeDate(parts.join(' '))) continue;
      // A station's code may look like 20200301, so such a field counts only if no other is a date or varies more.
      if (length > 1 || !/^\d+$/.test(parts[0])) return compact && compact.start >= start ? compact : { start, length };
      if (!compact || distinctValues(start) > distinctValues(compact.start)) compact = { start, length };
      break;
    }
  }
  return compact;
}

export function isDatedRow(fields: string[]): boolean {
  const span = findDate(fields);
  const isValue = (field: string, i: number): boolean =>
    (i < span!.start || i >= span!.start + span!.length) &&
    field !== '' &&
    (looksLikeNumber(field) || isMissing(field));
  return span !== undefined && fields.some(isValue);
}

/** The line of column names, among the lines and comments above the data, with its names aligned to the data's columns. */
export function findHeader(
  above: readonly Line[],
  separator: Separator,
  width: number,
  span: Span,
  wanted: unknown,
): { line: number; names: string[] } | undefined {
  const candidates = above.flatMap(({ text, line }) => {
    // If the separator is a space, "rain (mm)" is still one name.
    const fields = trySplit(separator === ' ' ? text.replace(/(?<=\S) (?=[([])/g, '') : text, separator) ?? [];
    const short = width - fields.length;
    // One name may cover the several fields of a date, and R gives no name to its row numbers.
    const padded = short > 0 && short < span.length && (separator === ' ' || short === span.length - 1);
    const names = padded
      ? [...fields.slice(0, span.start + 1), ...Array<string>(short).fill(''), ...fields.slice(span.start + 1)]
      : fields;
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
    throw fileError('unknown-column', file.name, `there is no column ${wanted}. They are numbered from 1 to ${width}.`);
  }
  const exact = names.flatMap((name, i) => (name === wanted ? [i] : []));
  const found = exact.length > 0 ? exact : names.flatMap((name, i) => (isNamed(name, String(wanted)) ? [i] : []));
  if (found.length === 1) return found[0];
  const text =
    found.length > 1
      ? `columns ${listOf(found.map((i) => i + 1))} are all named ${describe(wanted)}. Give the number of one.`
      : `there is no column ${describe(wanted)}. ${names.length > 0 ? suggest(wanted, names.filter(Boolean)) : 'The columns have no names: give a number, from 1.'}`;
  throw fileError('unknown-column', file.name, text);
}

/** In `2020 03 01 6 4`, the 6 may be an hour or a value. The headings decide, or else the number of columns. */
export function resolveDateColumns(
  file: TextFile,
  line: number,
  fields: string[],
  span: Span,
  names: readonly string[],
): Span {
  if (!areDateNumbers(fields.slice(span.start, span.start + span.length))) {
    const next = span.start + 1;
    const hasHour =
      span.length === 1 &&
      next + 1 < fields.length &&
      /^\d\d?$/.test(fields[next]) &&
      !fields[span.start].includes(':');
    // The heading H is not accepted as an hour, since it often means a water level.
    return hasHour && /^(hh|hr|hour|heure|stunde|std)$/i.test(names[next] ?? '')
      ? { start: span.start, length: 2 }
      : span;
  }
  const unnamed = DATE_PART_HEADINGS.findIndex((word, i) => !word.test(names[span.start + i] ?? ''));
  const named = unnamed < 0 ? DATE_PART_HEADINGS.length : unnamed;
  if (named >= 3) return { start: span.start, length: named };
  if (span.length === 3 || (span.length === 6 && fields.length - span.start === 7)) return span;
  const [day, hour] = [3, 4].map((length) => Array.from({ length }, (_, i) => span.start + i + 1).join(', '));
  const cure = `Give the option dateColumns: [${day}] for year, month and day, or [${hour}] with the hour, and so on.`;
  throw fileError(
    'ambiguous-date',
    placeOf(file, line),
    `it is not clear where the date ends and the values begin. ${cure}`,
  );
}
