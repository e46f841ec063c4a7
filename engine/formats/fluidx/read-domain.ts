import { MAX_UNITS } from '../../landscape/registry.js';
import { guessValue, splitList } from '../../value-text.js';
import type { EventEntry, LinkEntry, TableEntry, UnitEntry } from '../description.js';
import { fileError } from '../text/places.js';
import type { XmlReader } from '../text/xml.js';
import type { FluidxFile, Tag } from './tags.js';

/** Reads the units, tables and events of a `domain` element. */
export function domainReader(source: FluidxFile): XmlReader {
  return source.reader({
    definition: () => definitionReader(source),
    inputdata: readTable,
    attributes: readTable,
    calendar: () => source.reader({ event: readEvent }),
  });
}

function definitionReader(source: FluidxFile): XmlReader {
  const { units, links } = source.into;
  let unit: UnitEntry;
  // Entries share one string for a run of the same class, which is then hashed once and not once each.
  let lastClass = '';
  const classOf = (tag: Tag): string =>
    (tag.attributes.class === lastClass && lastClass) || (lastClass = tag.text('class'));
  const readLink = (relation: LinkEntry['relation']) => (tag: Tag) => {
    const rank = tag.attributes['thalweg-rank'] === undefined ? undefined : tag.integer('thalweg-rank', 0);
    unit.endLink = links.push({
      relation,
      unitClass: classOf(tag),
      id: tag.integer('ID', 0),
      line: tag.line,
      rank,
    });
    return nothing;
  };
  const nothing = source.reader({});
  const inside = source.reader({ to: readLink('flow'), childof: readLink('family') });
  return source.reader({
    unit(tag) {
      unit = {
        unitClass: classOf(tag),
        id: tag.integer('ID', 0),
        order: tag.integer('pcsorder', -Infinity),
        file: source.file,
        line: tag.line,
        firstLink: links.length,
        endLink: links.length,
      };
      if (units.push(unit) > MAX_UNITS)
        throw fileError(
          'too-large',
          tag.place,
          `the dataset has more than the limit of ${MAX_UNITS / 1e6} million units. Keep a part.`,
        );
      return inside;
    },
  });
}

function readTable(tag: Tag): XmlReader {
  const { source, attributes, line } = tag;
  const names = (text: string): string[] =>
    splitList(text)
      .map((name) => name.trim())
      .filter(Boolean);
  const table: TableEntry = {
    file: source.file,
    line,
    unitClass: tag.unitClass,
    columns: names(attributes.colorder ?? ''),
    pieces: [],
    values: attributes['thalweg-values'],
  };
  source.into.tables.push(table);
  const text = (piece: string, end: number): void => void table.pieces.push({ text: piece, line: end });
  const parts = source.reader({
    columns: (columns) => void (table.columns = names(columns.text('order'))),
    data: () => ({ text }),
  });
  return { ...parts, text };
}

function readEvent(tag: Tag): XmlReader {
  const { source, place } = tag;
  const event: EventEntry = {
    unitClass: tag.unitClass,
    id: tag.integer('unitID', 0),
    date: { text: tag.text('date'), place },
    info: new Map(),
  };
  source.into.events.push(event);
  return source.reader({
    info(info) {
      const [key, text] = [info.text('key'), info.attributes.value ?? ''];
      const value = info.attributes['thalweg-typed'] ? guessValue(text) : text;
      if (!event.info.has(key)) event.info.set(key, typeof value === 'object' ? text : value);
    },
  });
}
