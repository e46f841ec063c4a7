import { describe, suggest } from '../../message-text.js';
import { toDate } from '../../time/dates.js';
import { parseNumber } from '../../value-text.js';
import type { Series } from '../../values.js';
import { pathIn, readText } from '../text/file.js';
import { fileError, placeOf, printWarning, type TextFile, type Warn } from '../text/places.js';
import { findSeparator, linesOf, split } from '../text/delimited.js';
import { readXml } from '../text/xml.js';
import { checkOrder, readDatedTable, type DatedOptions } from './dated-table.js';
import { onlyColumn } from './read-series.js';

/** How to read the files of a model item. */
export interface ItemFileOptions extends DatedOptions {
  /** The place of the item, for the message if one of its files is not there. */
  from?: string;
}

/** A gauge's series. `file` is its name as the list of sources gives it; `lines` are those of its first and last row. */
type SourceSeries = Series & { file: string; lines: [number, number] };

interface DistributedSeries {
  /** By source id. */
  sources: Map<string, SourceSeries>;
  /** From a unit's id to a source's id. */
  distribution: Map<number, string>;
}

/** Reads a list of sources, all their series, and the table that says which unit takes which. */
export async function readDistributedSeries(
  dir: string,
  sourcesFile: string,
  distributionFile: string,
  options: ItemFileOptions = {},
): Promise<DistributedSeries> {
  const { encoding, warn = printWarning } = options;
  const read = (name: string, from = options.from): Promise<TextFile> =>
    readText(pathIn(dir, name), { name, from, encoding });
  const sources = new Map<string, SourceSeries>();
  for (const [id, { name, place }] of await readSources(await read(sourcesFile), warn)) {
    sources.set(id, readGauge(await read(name, place), options, warn));
  }
  return {
    sources,
    distribution: readDistribution(await read(distributionFile), sourcesFile, [...sources.keys()], warn),
  };
}

async function readSources(file: TextFile, warn: Warn): Promise<Map<string, { name: string; place: string }>> {
  const found = new Map<string, { name: string; place: string }>();
  await readXml(file, {
    child(tag, { ID, file: name }, line) {
      if (tag !== 'filesource') return this;
      const [id, place] = [ID?.trim(), placeOf(file, line)];
      if (!id || !name?.trim()) return warn(`${place}: <filesource> has no ${id ? 'file' : 'ID'}, and was left out.`);
      if (found.has(id)) warn(`${place}: the source ${id} is listed again. As in OpenFLUID, the last one counts.`);
      found.set(id, { name, place });
    },
  });
  if (found.size > 0) return found;
  throw fileError(
    'no-source',
    file.name,
    'no source is listed. Add one to <datasources>, as <filesource ID="1" file="gauge.dat"/>.',
  );
}

function readGauge(file: TextFile, options: DatedOptions, warn: Warn): SourceSeries {
  const table = readDatedTable(file, options, warn);
  const { rows, seconds, place, line } = table;
  checkOrder(table, 'Correct the date, or put the rows in order.');
  const at = onlyColumn(file, table, `A gauge's file has a date and one value, so keep only one`);
  const values = table.numbers(rows.map((fields) => fields[at] ?? ''));
  const gap = values.indexOf(undefined);
  if (gap >= 0) throw fileError('bad-number', place(gap), 'this row has no value. Give one, or remove the row.');
  return {
    times: seconds.map(toDate),
    values: values as number[],
    file: file.name,
    lines: [line(0), line(rows.length - 1)],
  };
}

function readDistribution(file: TextFile, sourcesFile: string, ids: string[], warn: Warn): Map<number, string> {
  const { lines } = linesOf(file);
  const isRow = (fields: string[]): boolean => fields.length === 2 && /^\d+([.,]0{1,2})?$/.test(fields[0]);
  const separator = findSeparator(lines, isRow) ?? ' ';
  const distribution = new Map<number, string>();
  for (const line of lines) {
    const [place, fields] = [placeOf(file, line.line), split(file, line, separator)];
    if (distribution.size === 0 && !isRow(fields) && !/^\W*\d/.test(line.text) && !ids.includes(fields[1])) {
      warn(`${place}: taken for a title and left out (${describe(line.text.trim())}). Start a title with % to say so.`);
      continue;
    }
    if (!isRow(fields)) {
      throw fileError(
        'bad-table',
        place,
        `${describe(line.text.trim())} is not a unit's ID and a source's ID. Write those two, as in "12 1".`,
      );
    }
    // 1.x reads both as numbers, so 01 is the source 1.
    const number = parseNumber(fields[1].replace(/,0{1,2}$/, ''));
    const id = ids.includes(fields[1])
      ? fields[1]
      : ids.find((each) => number !== undefined && parseNumber(each) === number);
    if (id === undefined) {
      throw fileError(
        'unknown-source',
        place,
        `${sourcesFile} lists no source ${describe(fields[1])}. ${suggest(fields[1], ids)}`,
      );
    }
    const unit = parseInt(fields[0]);
    if ((distribution.get(unit) ?? id) !== id)
      warn(`${place}: unit ${unit} has a source already. As in OpenFLUID, the last one counts.`);
    distribution.set(unit, id);
  }
  if (distribution.size > 0) return distribution;
  throw fileError('bad-table', file.name, `there is no row. Give each unit's ID and its source's ID, as in "12 1".`);
}
