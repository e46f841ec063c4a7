import { describe } from '../../message-text.js';
import { parseNumber } from '../../value-text.js';
import { fileError, type Warn } from './places.js';

export type DecimalMark = '.' | ',';

const MISSING = /^(|n\.?a\.?|n\/a|#n\/[ad]|#nv|n\.d\.|k\. ?a\.|nan|null|none|[-–—]+|\?)$/i;
/** Such as 1,250, which may mean 1.25 or 1250. */
const AMBIGUOUS = /^[+-]?[1-9]\d{0,2}[.,]\d{3}$/;
const GROUPED = { '.': /^[+-]?[1-9]\d{0,2}([, ']\d{3})+(\.\d*)?$/, ',': /^[+-]?[1-9]\d{0,2}([. ']\d{3})+(,\d*)?$/ };

/** `parseNumber` with a short cut for plain digits, since a large landscape has millions of ids. */
export function parseId(text: string): number | undefined {
  let number = 0;
  for (let i = 0; i < text.length; i++) {
    const digit = text.charCodeAt(i) - 48;
    if (digit < 0 || digit > 9 || i > 14) return parseNumber(text);
    number = number * 10 + digit;
  }
  return text === '' ? undefined : number;
}

/** Whether a field says that there is no value. */
export const isMissing = (text: string): boolean => MISSING.test(text);

const toAscii = (text: string): string =>
  /[^ -~]/.test(text)
    ? text
        .replace(/^[\u2212\u2013](?=\d)/, '-')
        .replace('\u2212', '-')
        .replace(/[\u00A0\u2009\u202F\u2019]/g, ' ')
    : text;

function numberWith(text: string, mark: DecimalMark): number | undefined {
  const plain = GROUPED[mark].test(text) ? text.replace(mark === '.' ? /[, ']/g : /[. ']/g, '') : text;
  return mark === '.' ? parseNumber(plain) : plain.includes('.') ? undefined : parseNumber(plain.replace(',', '.'));
}

/** Whether a field is a number with either decimal mark. */
export const looksLikeNumber = (text: string): boolean =>
  (numberWith(toAscii(text), '.') ?? numberWith(toAscii(text), ',')) !== undefined;

/** Clues to the decimal mark, for a column whose own values are ambiguous. */
export interface DecimalHints {
  /** The user's option. */
  readonly decimal?: DecimalMark;
  /** Whether the separator is `;`, which is usual where the comma is the decimal mark. */
  readonly semicolons: boolean;
  /** All the fields of the file, by rows or by columns. */
  readonly all: readonly (readonly string[])[];
  readonly warn: Warn;
}

/** The numbers in some fields that share one decimal mark, with undefined for those that say "no value". */
export function readNumbers(
  fields: readonly string[],
  place: (i: number) => string,
  hints: DecimalHints,
): (number | undefined)[] {
  const texts = fields.map(toAscii);
  const mark = hints.decimal ?? findDecimalMark(texts, place, hints);
  return texts.map((text, i) => {
    const number = numberWith(text, mark);
    if (number !== undefined || isMissing(text)) return number;
    const cure = looksLikeNumber(text)
      ? `does not have the decimal ${mark === '.' ? 'point' : 'comma'} of the other values. Use one mark throughout.`
      : 'is not a number. Correct it, or write NA if the value is not known.';
    throw fileError('bad-number', place(i), `${describe(text)} ${cure}`);
  });
}

function findDecimalMark(texts: string[], place: (i: number) => string, hints: DecimalHints): DecimalMark {
  const [comma, point] = [',', '.'].map((mark) =>
    texts.findIndex((text) => text.includes(mark) && looksLikeNumber(text)),
  );
  if (comma < 0 && point < 0) return '.';
  const both = comma >= 0 && texts.find((text) => text.includes(',') && text.includes('.') && looksLikeNumber(text));
  if (both) return both.lastIndexOf(',') > both.lastIndexOf('.') ? ',' : '.';
  const only = (mark: DecimalMark): boolean =>
    texts.some(
      (text) => numberWith(text, mark) !== undefined && numberWith(text, mark === '.' ? ',' : '.') === undefined,
    );
  if (comma < 0) return only('.') ? '.' : only(',') ? ',' : resolveAmbiguousPoint(texts, point, place, hints);
  if (point < 0 && (only(',') || (hints.semicolons && !only('.')))) return ',';
  if (point < 0 && only('.')) return '.';
  // If both marks occur in the column, 1,250 may be 1250 or a mistyped 1.250.
  const oddMark = only(',') ? '.' : ',';
  const ambiguous = texts.findIndex((text) => AMBIGUOUS.test(text) && text.includes(oddMark));
  if (ambiguous < 0) return point < comma ? '.' : ',';
  throw fileError('ambiguous-number', place(ambiguous), explainAmbiguity(texts[ambiguous]));
}

/** Every point has three digits after it, as in 1.250, which is how a German spreadsheet writes 1250. */
function resolveAmbiguousPoint(
  texts: string[],
  at: number,
  place: (i: number) => string,
  { semicolons, all, warn }: DecimalHints,
): DecimalMark {
  const isAnywhere = (pattern: RegExp): boolean => all.some((fields) => fields.some((field) => pattern.test(field)));
  // A program that writes 980 without decimals would write 1.25, not 1.250.
  const isUneven = texts.some((text) => /^\d{2,3}$/.test(text)) && texts.some((text) => /\.\d\d0$/.test(text));
  if (isUneven || isAnywhere(/^[+-]?[\d. ]+,\d+$/))
    throw fileError('ambiguous-number', place(at), explainAmbiguity(texts[at]));
  if (semicolons && !isAnywhere(/^[+-]?(0\.\d+|\d+\.(\d\d?|\d{4,}))$/))
    warn(`${place(at)}: ${explainAmbiguity(texts[at])} The first was taken.`);
  return '.';
}

function explainAmbiguity(text: string): string {
  const [fraction, whole] = [text.replace(',', '.'), text.replace(/[.,]/, '')].map(Number);
  const [own, other] = text.includes(',') ? [',', '.'] : ['.', ','];
  const cure = `Give the option decimal: '${own}' for the first, or decimal: '${other}' for the second.`;
  return `${describe(text)} may be ${fraction} or ${whole}. ${cure}`;
}
