import { describe } from '../../errors.js';
import { parseNumber } from '../../value-text.js';
import { fault } from './file.js';

export type DecimalMark = '.' | ',';

const MISSING = /^(|na|n\/a|#n\/a|nan|null|none|-+|\?)$/i;
/** Such as 1,250: a fraction to some, and over a thousand to others. */
const DOUBTFUL = /^[+-]?[1-9]\d{0,2}[.,]\d{3}$/;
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

/** Whether a cell says that there is no value. */
export const isMissing = (text: string): boolean => MISSING.test(text);

const tidy = (text: string): string => text.replace('\u2212', '-').replace(/[\u00A0\u202F]/g, ' ');

function numberWith(text: string, mark: DecimalMark): number | undefined {
  const plain = GROUPED[mark].test(text) ? text.replace(mark === '.' ? /[, ']/g : /[. ']/g, '') : text;
  return mark === '.' ? parseNumber(plain) : plain.includes('.') ? undefined : parseNumber(plain.replace(',', '.'));
}

/** Whether a cell is a number under either decimal mark. */
export const looksLikeNumber = (text: string): boolean =>
  (numberWith(tidy(text), '.') ?? numberWith(tidy(text), ',')) !== undefined;

/**
 * The numbers of some cells that share one decimal mark, with undefined for those that say "no value". `likely` is the
 * mark that the file's separator suggests; it counts only where the cells themselves leave a doubt.
 */
export function readNumbers(
  cells: readonly string[],
  place: (i: number) => string,
  { decimal, likely }: { decimal?: DecimalMark; likely?: DecimalMark },
): (number | undefined)[] {
  const texts = cells.map(tidy);
  const mark = decimal ?? findMark(texts, place, likely);
  return texts.map((text, i) => {
    const number = numberWith(text, mark);
    if (number !== undefined || isMissing(text)) return number;
    const cure = looksLikeNumber(text)
      ? `does not have the decimal ${mark === '.' ? 'point' : 'comma'} of the other values. Use one mark throughout.`
      : 'is not a number. Correct it, or write NA if the value is not known.';
    throw fault('bad-number', place(i), `${describe(text)} ${cure}`);
  });
}

function findMark(texts: string[], place: (i: number) => string, likely?: DecimalMark): DecimalMark {
  const comma = texts.findIndex((text) => text.includes(',') && looksLikeNumber(text));
  if (comma < 0) return '.';
  const both = texts.find((text) => text.includes(',') && text.includes('.') && looksLikeNumber(text));
  if (both) return both.lastIndexOf(',') > both.lastIndexOf('.') ? ',' : '.';
  const only = (mark: DecimalMark): boolean =>
    texts.some(
      (text) => numberWith(text, mark) !== undefined && numberWith(text, mark === '.' ? ',' : '.') === undefined,
    );
  const point = texts.findIndex((text) => text.includes('.') && looksLikeNumber(text));
  if (point < 0 && (only(',') || (likely === ',' && !only('.')))) return ',';
  if (point < 0 && only('.')) return '.';
  // With both marks about, 1,250 may as well be a slip of the hand as a thousand.
  const doubtful = texts.findIndex((text) => DOUBTFUL.test(text) && text.includes(only(',') ? '.' : ','));
  if (doubtful < 0) return point < comma ? '.' : ',';
  const text = texts[doubtful];
  const [fraction, whole] = [text.replace(',', '.'), text.replace(/[.,]/, '')].map(Number);
  const [own, other] = text.includes(',') ? [',', '.'] : ['.', ','];
  const cure = `Give the option decimal: '${own}' for the first, or decimal: '${other}' for the second.`;
  throw fault('ambiguous-number', place(doubtful), `${describe(text)} may be ${fraction} or ${whole}. ${cure}`);
}
