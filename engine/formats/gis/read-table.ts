import { count, describe } from '../../message-text.js';
import type { Value } from '../../values.js';
import { doubtEncoding } from '../text/decode.js';
import { readText } from '../text/file.js';
import { isMissing, looksLikeNumber, readNumbers, type DecimalMark, type Marks } from '../text/numbers.js';
import { fault, placeOf, type TextFile, type Warn } from '../text/places.js';
import { findTwin, linesOf, SEPARATORS, split, trySplit, type Line, type Separator } from '../text/delimited.js';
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
  doubtEncoding(file, warn);
  const { lines, comments } = linesOf(file, 0, /^\W*\d+[,;\t|].*[,;\t|]/);
  const wanted = new Set(keys.map((key) => String(key).toLowerCase()));
  const isKey = (cell: string): boolean => KEY.test(cell) || wanted.has(cell.toLowerCase());
  const { header, separator } = findHeader(file, lines.slice(0, MAX_TITLE_LINES), comments, isKey);
  const names = split(file, header, separator);
  const twin = names[findTwin(names)];
  if (twin)
    throw fault('bad-table', placeOf(file, header.line), `two columns are named ${describe(twin)}. Rename one.`);
  const body = lines.filter(({ line }) => line > header.line);
  if (body.length > 1 && isRowOfMeasures(names, split(file, body[0], separator), isKey))
    warn(`${placeOf(file, body.shift()!.line)}: taken for the measures of the columns, and left out.`);
  checkLayerSize(file.name, body.length, names.length);
  // A name such as "#3 north" in the first column makes its row look like a comment.
  const isRow = ({ line, text }: Line): boolean =>
    line > header.line &&
    [trySplit(text, separator), text.split(separator)].some((cells) => cells?.length === names.length);
  const lost = isKey(names[0]) ? undefined : comments.find(isRow);
  if (lost)
    warn(`${placeOf(file, lost.line)}: taken for a comment and left out. If it is a row, put the column of ids first.`);
  // Between blanks nothing shows which cell is empty, but an outlet often ends its row with no link.
  const least = separator !== ' ' ? 0 : names.length - Number(isKey(names.at(-1)!));
  const columns = names.map((): string[] => []);
  for (const line of body) {
    const cells = split(file, line, separator);
    columns.forEach((column, i) => column.push(cells[i] ?? ''));
    if (cells.length >= least && cells.length <= names.length) continue;
    const cure =
      cells.length < least
        ? 'Write NA where a value is not known.'
        : `Name every column, and put quotes round a cell that holds ${describe(separator)}.`;
    const text = `it has ${count(cells.length, 'cell')} under ${count(names.length, 'name')}.`;
    throw fault('bad-table', placeOf(file, line.line), `${text} ${cure}`);
  }

  const values = new Map<string, (Value | undefined)[]>();
  const spellings = new Map<string, (string | undefined)[]>();
  const place = (i: number): string => placeOf(file, body[i].line);
  // A list of ids such as 3,4 only looks like a number.
  const plain = columns.filter((_, i) => !isKey(names[i]));
  names.forEach((name, column) => {
    if (name === '') return;
    const cells = columns[column];
    const marks = { decimal: options.decimal, semicolons: separator === ';', all: plain, warn };
    const read = options.asText
      ? cells.map((cell) => (isMissing(cell) ? undefined : cell.replace(/^(\d+),0{1,2}$/, '$1')))
      : readColumn(name, cells, place, marks, isKey(name));
    values.set(name, read);
    // A code such as 007 may be wanted as text.
    const spelt = isKey(name) ? /^\d+(,\d*[1-9]\d*)?$/ : /^\d+$/;
    spellings.set(
      name,
      cells.map((cell, i) => (typeof read[i] === 'number' && spelt.test(cell) ? cell : undefined)),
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
function isRowOfMeasures(names: string[], cells: string[], isKey: (name: string) => boolean): boolean {
  const isEmpty = (name: string, i: number): boolean => !isKey(name) || /^[([]?-?[)\]]?$/.test(cells[i] ?? '');
  return names.some((name) => /^(\w+_)?id$/i.test(name)) && names.every(isEmpty) && !cells.some(looksLikeNumber);
}

/** A column is numbers, or true and false, or text, as a whole. */
function readColumn(
  name: string,
  cells: string[],
  place: (i: number) => string,
  marks: Marks,
  isKey: boolean,
): (Value | undefined)[] {
  const filled = cells.filter((cell) => !isMissing(cell));
  const numbers = filled.filter(looksLikeNumber).length;
  if (numbers === filled.length && !filled.some((cell) => /^\d{16,}$/.test(cell)))
    return readNumbers(cells, place, marks);
  if (filled.every((cell) => /^(true|false|vrai|faux|wahr|falsch)$/i.test(cell)))
    return cells.map((cell) => (isMissing(cell) ? undefined : !/^f/i.test(cell)));
  const odd = cells.findIndex((cell) => !isMissing(cell) && !looksLikeNumber(cell));
  if (!isKey && odd >= 0 && numbers >= filled.length / 2) {
    marks.warn(
      `${place(odd)}: ${describe(cells[odd])} is not a number, so all of ${name} was read as text. If it is a slip, correct it.`,
    );
  }
  // Among names, "none" is a name like any other.
  return cells.map((cell) =>
    cell === '' || (isMissing(cell) && (isKey || /^(n\/?a|#.*)$/i.test(cell))) ? undefined : cell,
  );
}

/** The first line that has a key among its cells, maybe behind a comment mark; or else the first of the widest. */
function findHeader(
  file: TextFile,
  lines: Line[],
  comments: Line[],
  isKey: (cell: string) => boolean,
): { header: Line; separator: Separator } {
  if (lines.length === 0) throw fault('empty-layer', file.name, 'it holds no table. Name another file.');
  const above = comments.filter(({ line }) => line < lines[0].line).slice(-1);
  const width = (line: Line | undefined, separator: Separator): number =>
    (line && trySplit(line.text, separator)?.length) ?? 0;
  const candidates = [...lines, ...above].flatMap((header) =>
    SEPARATORS.map((separator) => ({ header, separator, cells: trySplit(header.text, separator) ?? [] })),
  );
  // A title is words between spaces too, so spaces count only if the next line has as many cells.
  const fit = candidates.filter(
    ({ header, separator, cells }) =>
      cells.length > 1 &&
      !cells.some(looksLikeNumber) &&
      (separator !== ' ' ||
        (!/[;,|\t]/.test(header.text) &&
          Math.abs(
            width(
              lines.find(({ line }) => line > header.line),
              ' ',
            ) - cells.length,
          ) <= 1)),
  );
  const keyed = fit.filter(({ cells }) => cells.some(isKey));
  const found =
    keyed.find(({ separator }) => separator !== ' ') ??
    keyed[0] ??
    candidates.find(({ cells }) => cells.length === 1 && isKey(cells[0])) ??
    fit.find(
      ({ header, separator, cells }) =>
        !above.includes(header) && lines.every((line) => width(line, separator) <= cells.length),
    );
  if (found) return found;
  throw fault(
    'bad-table',
    placeOf(file, lines[0].line),
    'no line names the columns. Put one on top, such as id,area,to or from,to.',
  );
}
