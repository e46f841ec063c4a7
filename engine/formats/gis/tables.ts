import { nonEmptyText } from '../../arguments.js';
import { linkWhenAdded } from '../../landscape/edits.js';
import type { Landscape, Relation } from '../../landscape/landscape.js';
import { targetsOf } from '../../landscape/reach.js';
import type { Unit } from '../../landscape/unit.js';
import { count, describe, listOf } from '../../message-text.js';
import { ensureIdle } from '../../run/activity.js';
import type { Simulation } from '../../run/simulation.js';
import type { Value } from '../../values.js';
import { checkReadingOptions } from '../text/dates.js';
import { looksLikeNumber } from '../text/numbers.js';
import { fileError } from '../text/places.js';
import { addLayer, FIELD_OPTIONS, type FieldOptions } from './add-layer.js';
import { gisCall } from './call.js';
import { findField, readUnitRefs, type UnitRef } from './fields.js';
import { placeIn, type Feature, type Layer } from './layer.js';
import { readTable } from './read-table.js';

/** How to read a table of units. Besides the OFLD_ names, columns called `to`, `parent` and `order` are understood. */
export interface UnitTableOptions extends FieldOptions {
  /** The column that places each unit east: by default `longitude`, `lon` or `x`. False for no shapes. */
  x?: string | false;
  /** The column that places each unit north: by default `latitude`, `lat` or `y`. */
  y?: string;
  /** The decimal mark. It is needed only if the values are ambiguous, as 1,250 is. */
  decimal?: '.' | ',';
}

/** How to read a table of links. */
export interface LinkTableOptions {
  /** The class of bare ids, where no column `fromClass` or `toClass` gives it. */
  unitClass?: string;
  /** The class of the bare ids under `to`, if it is another. */
  toClass?: string;
  /** The column of the units that flow: by default `from`. */
  from?: string;
  /** The column of the units that they flow into: by default `to`. */
  to?: string;
  /** The encoding of the file, if it is not UTF-8, UTF-16, Latin-1 or Windows-1252. */
  encoding?: string;
}

/** Adds a unit for each row of a CSV table, with its columns as attributes: `await addUnits(sim, 'fields.csv', { unitClass: 'SU' })`. */
export function addUnits(sim: Simulation, file: string, options: UnitTableOptions = {}): Promise<Unit[]> {
  return gisCall('addUnits', sim, options, [...FIELD_OPTIONS, 'x', 'y', 'decimal'], async (world, warn) => {
    checkReadingOptions(options);
    const keys = [options.id, options.to, options.parent, 'parent', 'parents', 'downstream'].filter(Boolean);
    const table = await readTable(nonEmptyText(file, 'The file of addUnits'), options, keys, warn);
    return addLayer(world, withPoints(table, options), options, 'addUnits', warn);
  });
}

/**
 * Adds a link for each row of a CSV table with the columns `from` and `to` (or `child` and `parent`), in which a unit is
 * written `SU#1`: `await addLinks(sim, 'links.csv')`. The units may be added before or after.
 */
export function addLinks(sim: Simulation, file: string, options: LinkTableOptions = {}): Promise<void> {
  return gisCall('addLinks', sim, options, ['unitClass', 'toClass', 'from', 'to', 'encoding'], async (world, warn) => {
    const keys = [options.from, options.to, 'child', 'parent', 'source', 'target', 'upstream', 'downstream'].filter(
      Boolean,
    );
    const table = await readTable(nonEmptyText(file, 'The file of addLinks'), { ...options, asText: true }, keys, warn);
    const from = findField(table, options.from, ['from', 'source', 'upstream', 'fromId', 'from_id', 'child'], 'from');
    const to = findField(table, options.to, ['to', 'target', 'downstream', 'toId', 'to_id', 'parent'], 'to');
    if (from === undefined || to === undefined) {
      const text = `it needs the columns from and to, and has ${listOf(table.fields)}. Name them with the options from and to.`;
      throw fileError('unknown-field', table.name, text);
    }
    if (table.features.length === 0)
      throw fileError('empty-layer', table.name, 'it has no row under its names. Name another file.');
    const relation = /^child$/i.test(from) && /^parent$/i.test(to) ? 'family' : 'flow';
    const [fromClass, toClass] = [from, to]
      .map((field) => field.replace(/_?id$/i, ''))
      .map((end) => findField(table, undefined, [`${end}Class`, `${end}_class`], 'unitClass'));
    const endsOf = (
      row: Feature,
      field: string,
      classField?: string,
      defaultClass?: string,
    ): ReturnType<typeof readUnitRefs> => {
      const stated = classField === undefined ? undefined : row.values.get(classField);
      return readUnitRefs(table, row, field, stated === undefined ? defaultClass : String(stated));
    };

    ensureIdle(world, 'addLinks');
    const { landscape } = world;
    const seen = new Map<string, Feature>();
    const links = table.features.flatMap((row) => {
      const sources = endsOf(row, from, fromClass, options.unitClass);
      if (sources.length !== 1) {
        throw fileError(
          'bad-link',
          placeIn(table, row),
          `${from} names ${count(sources.length, 'unit')}. Write one, as in SU#1.`,
        );
      }
      const [source] = sources;
      const targets = endsOf(row, to, toClass, options.toClass ?? options.unitClass);
      return targets
        .filter((end) => !(end.isBare && end.id === 0 && !landscape.find(end.unitClass, 0)))
        .map((target) => {
          const key = `${source.unitClass}#${source.id} to ${target.unitClass}#${target.id}`;
          if (seen.has(key) || isLinked(landscape, relation, source, target)) {
            const cure = seen.has(key)
              ? `at ${seen.get(key)!.at}. Remove one.`
              : 'in the simulation. If you are running a cell again, first run the one that makes the simulation.';
            throw fileError('duplicate-link', placeIn(table, row), `the link from ${key} is there already, ${cure}`);
          }
          seen.set(key, row);
          return [source, target];
        });
    });
    for (const ends of links) {
      const [source, target] = ends.map(({ unitClass, id }) => landscape.registry.findOrAdd(unitClass, id));
      linkWhenAdded(landscape, relation, source, target, table.name);
    }
  });
}

/** A second link would carry all the water a second time. */
function isLinked(landscape: Landscape, relation: Relation, ...ends: [UnitRef, UnitRef]): boolean {
  const [source, target] = ends.map(({ unitClass, id }) => landscape.registry.find(unitClass, id));
  return source !== undefined && target !== undefined && targetsOf(landscape, relation, source).includes(target.serial);
}

function withPoints(table: Layer, options: UnitTableOptions): Layer {
  const x = findField(table, options.x, ['longitude', 'lon', 'long', 'lng', 'x', 'easting'], 'x');
  const y = findField(table, options.y, ['latitude', 'lat', 'y', 'northing'], 'y');
  if (x === undefined || y === undefined) {
    if (!options.x && !options.y) return table;
    throw fileError('bad-option', table.name, 'a point needs two columns. Name both, with the options x and y.');
  }
  const coordinatesOf = (row: Feature): (Value | undefined)[] => [x, y].map((field) => row.values.get(field));
  const features = table.features.map((row): Feature => {
    const coordinates = coordinatesOf(row);
    if (coordinates.every((value) => value === undefined)) return row;
    if (coordinates.every((value) => typeof value === 'number'))
      return { ...row, geometry: { type: 'Point', coordinates: coordinates } };
    // One typo turns its whole column into text, so the row with the typo may be further down.
    const isTypo = (value: Value | undefined): boolean => typeof value === 'string' && !looksLikeNumber(value);
    const badRow = table.features.find((each) => coordinatesOf(each).some(isTypo)) ?? row;
    throw fileError(
      'bad-geometry',
      placeIn(table, badRow),
      `${x} and ${y} are ${describe(coordinatesOf(badRow))}, and a point needs two numbers. Correct them, or give the option x: false.`,
    );
  });
  return { ...table, features, projection: /^l(on|ng)/i.test(x) ? { text: 'degrees', place: table.name } : undefined };
}
