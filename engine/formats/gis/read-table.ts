import { count, describe } from '../../message-text.js';
import type { Value } from '../../values.js';
import { warnIfGarbled } from '../text/decode.js';
import { readText } from '../text/file.js';
import { isMissing, looksLikeNumber, readNumbers, type DecimalMark, type DecimalHints } from '../text/numbers.js';
import { fileError, placeOf, type TextFile, type Warn } from '../text/places.js';
import { findDuplicate, linesOf, SEPARATORS, split, trySplit, type Line, type Separator } from '../text/delimited.js';
import { checkLayerSize, Row, type Layer } from './layer.js';

const KEY = /^(id|from|to|(units?)?class|ofld_\w+)$/i;
const MAX_TITLE_LINES = 20;

/** A table with a line of names, as a layer with no shapes. `keys` are names by which that line may be known. */
export async function readTable(
  path: string,
  options: { encoding?: string; decimal?: DecimalMark; asText?: boolean },
  keys: unknown[],
  warn: Warn,
): Promise<Layer> {
  const file = await readText(path, { encoding: options.encoding });
  warnIfGarbled(file, warn);
  const { lines, comments } = linesOf(file, 0, /^\W*\d+[,;\t|].*[,;\t|]/);
  const wanted = new Set(keys.map((key) => String(key).toLowerCase()));
  const isKey = (field: string): boolean => KEY.test(field) || wanted.has(field.toLowerCase());
  const { header, separator } = findHeader(file, lines.slice(0, MAX_TITLE_LINES), comments, isKey);
  const names = split(file, header, separator);
  const duplicate = names[findDuplicate(names)];
  if (duplicate)
    throw fileError(
      'bad-table',
      placeOf(file, header.line),
      `two columns are named ${describe(duplicate)}. Rename one.`,
    );
  const body = lines.filter(({ line }) => line > header.line);
  if (body.length > 1 && isRowOfMeasures(names, split(file, body[0], separator), isKey))
    warn(`${placeOf(file, body.shift()!.line)}: taken for the measures of the columns, and left out.`);
  checkLayerSize(file.name, body.length, names.length);
  // A name such as "#3 north" in the first column makes its row look like a comment.
  const isRow = ({ line, text }: Line): boolean =>
    line > header.line &&
    [trySplit(text, separator), text.split(separator)].some((fields) => fields?.length === names.length);
  const lost = isKey(names[0]) ? undefined : comments.find(isRow);
  if (lost)
    warn(`${placeOf(file, lost.line)}: taken for a comment and left out. If it is a row, put the column of ids first.`);
  // With spaces as the separator, an empty field cannot be located. Only the last may be empty, as an outlet's link is.
  const minFields = separator !== ' ' ? 0 : names.length - Number(isKey(names.at(-1)!));
  const columns = names.map((): string[] => []);
  for (const line of body) {
    const fields = split(file, line, separator);
    columns.forEach((column, i) => column.push(fields[i] ?? ''));
    if (fields.length >= minFields && fields.length <= names.length) continue;
    const cure =
      fields.length < minFields
        ? 'Write NA where a value is not known.'
        : `Name every column, and put quotes round a cell that holds ${describe(separator)}.`;
    const text = `it has ${count(fields.length, 'cell')} under ${count(names.length, 'name')}.`;
    throw fileError('bad-table', placeOf(file, line.line), `${text} ${cure}`);
  }

  const values = new Map<string, (Value | undefined)[]>();
  const spellings = new Map<string, (string | undefined)[]>();
  const place = (i: number): string => placeOf(file, body[i].line);
  // A list of ids such as 3,4 only looks like a number.
  const plain = columns.filter((_, i) => !isKey(names[i]));
  names.forEach((name, column) => {
    if (name === '') return;
    const fields = columns[column];
    const hints = { decimal: options.decimal, semicolons: separator === ';', all: plain, warn };
    const read = options.asText
      ? fields.map((field) => (isMissing(field) ? undefined : field.replace(/^(\d+),0{1,2}$/, '$1')))
      : readColumn(name, fields, place, hints, isKey(name));
    values.set(name, read);
    // A code such as 007 may be wanted as text.
    const codePattern = isKey(name) ? /^\d+(,\d*[1-9]\d*)?$/ : /^\d+$/;
    spellings.set(
      name,
      fields.map((field, i) => (typeof read[i] === 'number' && codePattern.test(field) ? field : undefined)),
    );
  });
  const features = body.map(({ line }, i) => ({
    at: `line ${line}`,
    geometry: undefined,
    values: new Row(values, i),
    spellings: new Row(spellings, i),
  }));
  return { name: file.name, fields: names.filter(Boolean), features, projection: undefined };
}

/** Such as `-;m2;m/m` under the names: no number, and nothing under the ids. */
function isRowOfMeasures(names: string[], fields: string[], isKey: (name: string) => boolean): boolean {
  const isEmpty = (name: string, i: number): boolean => !isKey(name) || /^[([]?-?[)\]]?$/.test(fields[i] ?? '');
  return names.some((name) => /^(\w+_)?id$/i.test(name)) && names.every(isEmpty) && !fields.some(looksLikeNumber);
}

/** A column is numbers, or true and false, or text, as a whole. */
function readColumn(
  name: string,
  fields: string[],
  place: (i: number) => string,
  hints: DecimalHints,
  isKey: boolean,
): (Value | undefined)[] {
  const filled = fields.filter((field) => !isMissing(field));
  const numbers = filled.filter(looksLikeNumber).length;
  if (numbers === filled.length && !filled.some((field) => /^\d{16,}$/.test(field)))
    return readNumbers(fields, place, hints);
  if (filled.every((field) => /^(true|false|vrai|faux|wahr|falsch)$/i.test(field)))
    return fields.map((field) => (isMissing(field) ? undefined : !/^f/i.test(field)));
  const firstText = fields.findIndex((field) => !isMissing(field) && !looksLikeNumber(field));
  if (!isKey && firstText >= 0 && numbers >= filled.length / 2) {
    hints.warn(
      `${place(firstText)}: ${describe(fields[firstText])} is not a number, so all of ${name} was read as text. If it is a typo, correct it.`,
    );
  }
  // In a column of text, "none" is an ordinary value.
  return fields.map((field) =>
    field === '' || (isMissing(field) && (isKey || /^(n\/?a|#.*)$/i.test(field))) ? undefined : field,
  );
}

/** The first line that has a key among its fields, maybe behind a comment mark; or else the first of the widest. */
function findHeader(
  file: TextFile,
  lines: Line[],
  comments: Line[],
  isKey: (field: string) => boolean,
): { header: Line; separator: Separator } {
  if (lines.length === 0) throw fileError('empty-layer', file.name, 'it holds no table. Name another file.');
  const above = comments.filter(({ line }) => line < lines[0].line).slice(-1);
  const width = (line: Line | undefined, separator: Separator): number =>
    (line && trySplit(line.text, separator)?.length) ?? 0;
  const candidates = [...lines, ...above].flatMap((header) =>
    SEPARATORS.map((separator) => ({ header, separator, fields: trySplit(header.text, separator) ?? [] })),
  );
  // A title is words between spaces too, so spaces count only if the next line has as many fields.
  const fit = candidates.filter(
    ({ header, separator, fields }) =>
      fields.length > 1 &&
      !fields.some(looksLikeNumber) &&
      (separator !== ' ' ||
        (!/[;,|\t]/.test(header.text) &&
          Math.abs(
            width(
              lines.find(({ line }) => line > header.line),
              ' ',
            ) - fields.length,
          ) <= 1)),
  );
  const keyed = fit.filter(({ fields }) => fields.some(isKey));
  const found =
    keyed.find(({ separator }) => separator !== ' ') ??
    keyed[0] ??
    candidates.find(({ fields }) => fields.length === 1 && isKey(fields[0])) ??
    fit.find(
      ({ header, separator, fields }) =>
        !above.includes(header) && lines.every((line) => width(line, separator) <= fields.length),
    );
  if (found) return found;
  throw fileError(
    'bad-table',
    placeOf(file, lines[0].line),
    'no line names the columns. Put one on top, such as id,area,to or from,to.',
  );
}
