import { count, describe, suggest } from '../../errors.js';
import { parseNumber } from '../../value-text.js';
import { fault, placeOf, type TextFile } from '../text/file.js';
import { checkSize, isMark, type Raster } from './raster.js';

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
  parseNumber(word) ?? (NOT_A_NUMBER.test(word) ? NaN : parseNumber(word.replace(',', '.')));

/** An ESRI ASCII grid. Its rows may be wrapped over lines in any way. */
export function readAscii(file: TextFile): Raster {
  const { name } = file;
  const lines = file.text.split('\n');
  const { header, first } = readHeader(file, lines);
  const need = (...keys: string[]): number => {
    const value = keys.map((key) => header.get(key)).find((each) => each !== undefined);
    if (Number.isFinite(value)) return value!;
    throw fault(
      'bad-grid',
      name,
      `the header gives no ${keys[0]}. An ESRI ASCII grid begins with ncols, nrows, xllcorner, yllcorner and cellsize.`,
    );
  };
  const [cols, rows] = [need('ncols'), need('nrows')];
  checkSize(cols, rows, name);
  const [cellWidth, cellHeight] = [need('cellsize', 'dx'), need('cellsize', 'dy')];
  if (!(cellWidth > 0 && cellHeight > 0)) throw fault('bad-grid', name, 'its cellsize is not above 0. Correct it.');
  const west = need('xllcorner', 'xllcenter') - (header.has('xllcorner') ? 0 : cellWidth / 2);
  const south = need('yllcorner', 'yllcenter') - (header.has('yllcorner') ? 0 : cellHeight / 2);
  const mark = header.get('nodata_value') ?? -9999;

  const values = new Float64Array(cols * rows);
  const filled: { line: number; length: number }[] = [];
  let total = 0;
  for (let i = first; i < lines.length; i++) {
    const words = lines[i].match(/[^\s;]+/g);
    if (!words || words[0].startsWith('#')) continue;
    filled.push({ line: i + 1, length: words.length });
    for (const word of words) {
      const value = numberIn(word);
      if (value === undefined)
        throw fault(
          'bad-number',
          placeOf(file, i + 1),
          `${describe(word)} is not a height. Correct it, or write ${mark} for no data.`,
        );
      if (total < values.length) values[total] = isMark(value, mark) ? NaN : value;
      total++;
    }
  }
  // With one line a row, a line of another length would shift all that follows, even if the total is right.
  const odd = filled.length === rows ? filled.find(({ length }) => length !== cols) : undefined;
  if (odd)
    throw fault(
      'bad-grid',
      placeOf(file, odd.line),
      `this row has ${count(odd.length, 'value')}, and ncols is ${cols}. Correct the one that is wrong.`,
    );
  if (total !== values.length) {
    const text = `it has ${count(total, 'value')}, and ${cols} columns by ${rows} rows need ${values.length}.`;
    throw fault(
      'bad-grid',
      name,
      `${text} ${total < values.length ? 'It may have been cut short: copy it again, or correct' : 'Correct'} ncols and nrows.`,
    );
  }
  if (cols !== rows && filled.length === cols && filled.every(({ length }) => length === rows)) {
    throw fault(
      'bad-grid',
      name,
      `it has ${count(cols, 'line')} of ${count(rows, 'value')}, so ncols and nrows seem to be swapped. Correct them.`,
    );
  }
  return { name, cols, rows, west, north: south + rows * cellHeight, cellWidth, cellHeight, values };
}

function readHeader(file: TextFile, lines: string[]): { header: Map<string, number>; first: number } {
  const header = new Map<string, number>();
  let first = 0;
  for (; first < lines.length; first++) {
    const [word, text = ''] = lines[first].match(/[^\s;=:]+/g) ?? [];
    if (word === undefined || word.startsWith('#')) continue;
    if (numberIn(word) !== undefined) break;
    const key = word
      .toLowerCase()
      .replace('centre', 'center')
      .replace(/^nodata$/, 'nodata_value');
    const place = placeOf(file, first + 1);
    if (!KEYS.includes(key)) {
      if (header.size === 0) continue;
      throw fault('bad-grid', place, `${describe(word)} has no place in the header. ${suggest(key, KEYS)}`);
    }
    const value = numberIn(text);
    if (value === undefined)
      throw fault('bad-grid', place, `${word} is ${describe(text)}, which is not a number. Correct it.`);
    if (header.has(key)) throw fault('bad-grid', place, `${word} is given twice. Remove one.`);
    header.set(key, value);
  }
  return { header, first };
}
