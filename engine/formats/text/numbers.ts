import { describe } from '../../message-text.js';
import { parseNumber } from '../../value-text.js';
import { fault, type Warn } from './places.js';

export type DecimalMark = '.' | ',';

const MISSING = /^(|n\.?a\.?|n\/a|#n\/[ad]|#nv|n\.d\.|k\. ?a\.|nan|null|none|[-–—]+|\?)$/i;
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

const tidy = (text: string): string =>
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

/** Whether a cell is a number under either decimal mark. */
export const looksLikeNumber = (text: string): boolean =>
  (numberWith(tidy(text), '.') ?? numberWith(tidy(text), ',')) !== undefined;

/** What tells the decimal mark where the cells themselves leave a doubt. */
export interface Marks {
  /** What the user says. */
  readonly decimal?: DecimalMark;
  /** Whether semicolons part the cells, as they do where the comma is the decimal mark. */
  readonly semicolons: boolean;
  /** All the cells of the file, by rows or by columns. */
  readonly all: readonly (readonly string[])[];
  readonly warn: Warn;
}

/** The numbers of some cells that share one decimal mark, with undefined for those that say "no value". */
export function readNumbers(
  cells: readonly string[],
  place: (i: number) => string,
  marks: Marks,
): (number | undefined)[] {
  const texts = cells.map(tidy);
  const mark = marks.decimal ?? findMark(texts, place, marks);
  return texts.map((text, i) => {
    const number = numberWith(text, mark);
    if (number !== undefined || isMissing(text)) return number;
    const cure = looksLikeNumber(text)
      ? `does not have the decimal ${mark === '.' ? 'point' : 'comma'} of the other values. Use one mark throughout.`
      : 'is not a number. Correct it, or write NA if the value is not known.';
    throw fault('bad-number', place(i), `${describe(text)} ${cure}`);
  });
}

function findMark(texts: string[], place: (i: number) => string, marks: Marks): DecimalMark {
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
  if (comma < 0) return only('.') ? '.' : only(',') ? ',' : settlePoint(texts, point, place, marks);
  if (point < 0 && (only(',') || (marks.semicolons && !only('.')))) return ',';
  if (point < 0 && only('.')) return '.';
  // With both marks about, 1,250 may as well be a slip of the hand as a thousand.
  const slip = only(',') ? '.' : ',';
  const doubtful = texts.findIndex((text) => DOUBTFUL.test(text) && text.includes(slip));
  if (doubtful < 0) return point < comma ? '.' : ',';
  throw fault('ambiguous-number', place(doubtful), doubtAbout(texts[doubtful]));
}

/** Every point has three digits after it, as in 1.250, which is how a German spreadsheet writes over a thousand. */
function settlePoint(
  texts: string[],
  at: number,
  place: (i: number) => string,
  { semicolons, all, warn }: Marks,
): DecimalMark {
  const isAnywhere = (pattern: RegExp): boolean => all.some((cells) => cells.some((cell) => pattern.test(cell)));
  // Whoever writes 980 without decimals would write 1.25 without its zero.
  const isUneven = texts.some((text) => /^\d{2,3}$/.test(text)) && texts.some((text) => /\.\d\d0$/.test(text));
  if (isUneven || isAnywhere(/^[+-]?[\d. ]+,\d+$/)) throw fault('ambiguous-number', place(at), doubtAbout(texts[at]));
  if (semicolons && !isAnywhere(/^[+-]?(0\.\d+|\d+\.(\d\d?|\d{4,}))$/))
    warn(`${place(at)}: ${doubtAbout(texts[at])} The first was taken.`);
  return '.';
}

function doubtAbout(text: string): string {
  const [fraction, whole] = [text.replace(',', '.'), text.replace(/[.,]/, '')].map(Number);
  const [own, other] = text.includes(',') ? [',', '.'] : ['.', ','];
  const cure = `Give the option decimal: '${own}' for the first, or decimal: '${other}' for the second.`;
  return `${describe(text)} may be ${fraction} or ${whole}. ${cure}`;
}
