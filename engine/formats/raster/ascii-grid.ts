import { count, describe, suggest } from '../../message-text.js';
import { parseNumber } from '../../value-text.js';
import { fileError, placeOf, type TextFile } from '../text/places.js';
import { stripSpreadsheetPadding, type Line } from '../text/delimited.js';
import { checkSize, isNoData, type Raster } from './raster.js';

const KEYS = [
  'ncols',
  'nrows',
  'xllcorner',
  'yllcorner',
  'xllcenter',
  'yllcenter',
  'cellsize',
  'dx',
  'dy',
  'nodata_value',
];
const NOT_A_NUMBER = /^([+-]?nan|na|null|\*|-?1\.#(qnan|ind)\d*)$/i;

/** A grid has no thousands marks, so a comma can only be the decimal one. */
const numberIn = (word: string): number | undefined =>
  parseNumber(word) ?? (NOT_A_NUMBER.test(word) ? NaN : parseNumber(word.replaceAll('"', '').replace(',', '.')));

/** An ESRI ASCII grid. Its rows may be wrapped over lines in any way. */
export function readAsciiGrid(file: TextFile): Raster {
  const { name } = file;
  const { header, lines, words } = readHeader(file);
  const need = (...keys: string[]): number => {
    const value = keys.map((key) => header.get(key)).find((each) => each !== undefined);
    if (Number.isFinite(value)) return value!;
    throw fileError(
      'bad-grid',
      name,
      `the header gives no ${keys[0]}. An ESRI ASCII grid begins with ncols, nrows, xllcorner, yllcorner and cellsize.`,
    );
  };
  const [cols, rows] = [need('ncols'), need('nrows')];
  checkSize(cols, rows, name);
  const [cellWidth, cellHeight] = [need('cellsize', 'dx'), need('cellsize', 'dy')];
  if (!(cellWidth > 0 && cellHeight > 0)) throw fileError('bad-grid', name, 'its cellsize is not above 0. Correct it.');
  const west = need('xllcorner', 'xllcenter') - (header.has('xllcorner') ? 0 : cellWidth / 2);
  const south = need('yllcorner', 'yllcenter') - (header.has('yllcorner') ? 0 : cellHeight / 2);
  const noData = header.get('nodata_value') ?? -9999;

  const values = new Float64Array(cols * rows);
  let [total, filled, swapped] = [0, 0, cols !== rows];
  let irregular: { line: number; length: number } | undefined;
  const firstWith: Record<string, string> = {};
  for (const { text, line } of lines) {
    const start = total;
    for (let word; (word = words.exec(text)?.[0]);) {
      const value = numberIn(word);
      const refuse = (cause: string): never => {
        throw fileError('bad-number', placeOf(file, line), `${describe(word)} ${cause}`);
      };
      if (value === undefined) return refuse(`is not a height. Correct it, or write ${noData} for no data.`);
      if (!Number.isNaN(value)) firstWith[word.includes(',') ? ',' : word.includes('.') ? '.' : ''] ??= word;
      if (firstWith[','] && firstWith['.'])
        refuse(
          `has another decimal mark than ${describe(firstWith[word.includes(',') ? '.' : ','])}. Use one mark, and none for thousands.`,
        );
      if (total < values.length) values[total] = isNoData(value, noData) ? NaN : value;
      total++;
    }
    const length = total - start;
    if (length === 0) continue;
    filled++;
    if (length !== cols) irregular ??= { line, length };
    swapped &&= length === rows;
  }
  // With one line a row, a line of another length would shift all that follows, even if the total is right.
  if (irregular && filled === rows)
    throw fileError(
      'bad-grid',
      placeOf(file, irregular.line),
      `this row has ${count(irregular.length, 'value')}, and ncols is ${cols}. Correct the one that is wrong.`,
    );
  if (total !== values.length) {
    const text = `it has ${count(total, 'value')}, and ${cols} columns by ${rows} rows need ${values.length}.`;
    throw fileError(
      'bad-grid',
      name,
      `${text} ${total < values.length ? 'It may have been cut short: copy it again, or correct' : 'Correct'} ncols and nrows.`,
    );
  }
  if (swapped && filled === cols) {
    throw fileError(
      'bad-grid',
      name,
      `it has ${count(cols, 'line')} of ${count(rows, 'value')}, so ncols and nrows seem to be swapped. Correct them.`,
    );
  }
  return { name, cols, rows, west, north: south + rows * cellHeight, cellWidth, cellHeight, values };
}

/** One by one, since they may be too many for a list. */
function* linesFrom(all: string, start = 0, line = 1): Generator<Line & { start: number }> {
  for (let end; start < all.length; start = end + 1, line++) {
    end = (all.indexOf('\n', start) + 1 || all.length + 1) - 1;
    const text = stripSpreadsheetPadding(all.slice(start, end));
    if (!/^[\s;,"]*(#|$)/.test(text)) yield { text, line, start };
  }
}

/** The header, the lines after it, and what a word is: a spreadsheet that has saved the grid uses its own separator. */
function readHeader(file: TextFile): { header: Map<string, number>; lines: Iterable<Line>; words: RegExp } {
  const header = new Map<string, number>();
  const commas = /ncols"?,/i.test(file.text.slice(0, 4000));
  const words = commas ? /"[^"]*"|[^\s,]+/g : /[^\s;]+/g;
  for (const { text: content, line, start } of linesFrom(file.text)) {
    const [word, text = '', extra = ''] = content.slice(0, 1000).replace(/[=:]/g, ' ').match(words) ?? [];
    if (word === undefined) continue;
    if (numberIn(word) !== undefined && header.size > 0)
      return { header, lines: linesFrom(file.text, start, line), words };
    const key = word
      .replaceAll('"', '')
      .toLowerCase()
      .replace('centre', 'center')
      .replace(/^nodata$/, 'nodata_value');
    const place = placeOf(file, line);
    if (!KEYS.includes(key)) {
      if (header.size === 0) continue;
      throw fileError('bad-grid', place, `${describe(word)} has no place in the header. ${suggest(key, KEYS)}`);
    }
    const value = numberIn(text);
    if (value === undefined)
      throw fileError('bad-grid', place, `${word} is ${describe(text)}, which is not a number. Correct it.`);
    if (numberIn(extra) !== undefined)
      throw fileError(
        'bad-grid',
        place,
        `${word} has two numbers, ${text} and ${extra}. Give one, with no space in it.`,
      );
    if (header.has(key)) throw fileError('bad-grid', place, `${word} is given twice. Remove one.`);
    header.set(key, value);
  }
  return { header, lines: [], words };
}
