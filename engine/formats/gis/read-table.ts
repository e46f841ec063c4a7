import { count, describe } from '../../errors.js';
import type { Value } from '../../values.js';
import { fault, placeOf, readText, type TextFile, type Warn } from '../text/file.js';
import { isMissing, looksLikeNumber, readNumbers, type DecimalMark } from '../text/numbers.js';
import { linesOf, SEPARATORS, split, trySplit, type Line, type Separator } from '../text/table.js';
import type { Layer } from './layer.js';

const KEY = /^(id|from|to|(units?)?class|ofld_\w+)$/i;
/** What Cyrillic, Asian scripts or UTF-8 turn into when they are taken for Windows-1252. */
const GARBLED = /[\u00A1-\u00FF\u0192\u2018-\u2022]{4,}|Ã[\u00A0-\u00BF]|\u0192.\u0192/;
const MOST_TITLE_LINES = 20;

/** A table with a line of names, as a layer with no shapes. `keys` are names by which that line may be known. */
export async function readTable(
  path: string,
  options: { encoding?: string; decimal?: DecimalMark },
  keys: unknown[],
  warn: Warn,
): Promise<Layer> {
  const file = await readText(path, { encoding: options.encoding });
  const garbled = options.encoding === undefined ? GARBLED.exec(file.text) : null;
  if (garbled) {
    const place = placeOf(file, file.text.slice(0, garbled.index).split('\n').length);
    warn(
      `${place}: a text was read as ${describe(garbled[0])}. If that is wrong, give an option such as encoding: 'windows-1251' or 'utf-8'.`,
    );
  }
  const { lines, comments } = linesOf(file);
  const isKey = (cell: string): boolean =>
    KEY.test(cell) || keys.some((key) => String(key).toLowerCase() === cell.toLowerCase());
  const { header, separator } = findHeader(file, joinQuoted(lines.slice(0, MOST_TITLE_LINES)), comments, isKey);
  const names = split(file, header, separator);
  const twin = names.find((name, i) => name !== '' && names.indexOf(name) < i);
  if (twin)
    throw fault('bad-table', placeOf(file, header.line), `two columns are named ${describe(twin)}. Rename one.`);
  const body = joinQuoted(lines.filter(({ line }) => line > header.line));
  const rows = body.map((line) => {
    const cells = split(file, line, separator);
    if (cells.length <= names.length) return cells;
    const text = `it has ${count(cells.length, 'cell')} under ${count(names.length, 'name')}.`;
    throw fault(
      'bad-table',
      placeOf(file, line.line),
      `${text} Name every column, and put quotes round a cell that holds ${describe(separator)}.`,
    );
  });

  const features = body.map(({ line }) => ({
    at: `line ${line}`,
    geometry: undefined,
    values: new Map<string, Value>(),
    spellings: new Map<string, string>(),
  }));
  names.forEach((name, column) => {
    if (name === '') return;
    const cells = rows.map((row) => row[column] ?? '');
    const place = (i: number): string => placeOf(file, body[i].line);
    const likely = separator === ';' ? ',' : undefined;
    readColumn(name, cells, place, { decimal: options.decimal, likely }, isKey(name), warn).forEach((value, i) => {
      if (value === undefined) return;
      features[i].values.set(name, value);
      // A code such as 007 may be wanted as text, and a list of ids such as 3,4 only looks like a number.
      if (typeof value === 'number' && (isKey(name) ? /^\d+(,\d*[1-9]\d*)?$/ : /^\d+$/).test(cells[i]))
        features[i].spellings.set(name, cells[i]);
    });
  });
  return { name: file.name, fields: names.filter(Boolean), features, projection: undefined };
}

/** A column is numbers, or true and false, or text, as a whole. */
function readColumn(
  name: string,
  cells: string[],
  place: (i: number) => string,
  marks: Parameters<typeof readNumbers>[2],
  isKey: boolean,
  warn: Warn,
): (Value | undefined)[] {
  const filled = cells.filter((cell) => !isMissing(cell));
  const numbers = filled.filter(looksLikeNumber).length;
  if (numbers === filled.length && !filled.some((cell) => /^\d{16,}$/.test(cell)))
    return readNumbers(cells, place, marks);
  if (filled.every((cell) => /^(true|false)$/i.test(cell)))
    return cells.map((cell) => (isMissing(cell) ? undefined : /^t/i.test(cell)));
  const odd = cells.findIndex((cell) => !isMissing(cell) && !looksLikeNumber(cell));
  if (!isKey && odd >= 0 && numbers >= filled.length / 2) {
    warn(
      `${place(odd)}: ${describe(cells[odd])} is not a number, so all of ${name} was read as text. If it is a slip, correct it.`,
    );
  }
  // Among names, "none" is a name like any other.
  return cells.map((cell) =>
    cell === '' || (isMissing(cell) && (isKey || /^#?n\/?a$/i.test(cell))) ? undefined : cell,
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

/** A quoted cell may run over several lines. */
function joinQuoted(lines: Line[]): Line[] {
  const isOpen = (text: string): boolean => text.split('"').length % 2 === 0;
  const joined: Line[] = [];
  for (let i = 0; i < lines.length; i++) {
    const opens = isOpen(lines[i].text) && /(^|[;,|\t])"/.test(lines[i].text);
    const more = opens ? lines.slice(i + 1, i + 50).findIndex(({ text }) => isOpen(text)) + 1 : 0;
    joined.push(
      more > 0
        ? {
            line: lines[i].line,
            text: lines
              .slice(i, i + more + 1)
              .map(({ text }) => text)
              .join('\n'),
          }
        : lines[i],
    );
    i += more;
  }
  return joined;
}
