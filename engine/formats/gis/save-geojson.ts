import { host } from '../../host/index.js';
import { nonEmptyText } from '../../arguments.js';
import { ThalwegError } from '../../errors.js';
import { requireUnit } from '../../landscape/edits.js';
import { geometryOf, mapPositions, systemOf } from '../../landscape/shapes.js';
import type { Unit } from '../../landscape/unit.js';
import { describe, suggest } from '../../message-text.js';
import type { Simulation } from '../../run/simulation.js';
import type { World } from '../../run/world.js';
import type { When } from '../../time/clock.js';
import { isoDate } from '../../time/dates.js';
import type { Value } from '../../values.js';
import { gisCall } from './call.js';
import { isGeoreferenced, transformer, loadProj4For, warnOfDatum, WGS84 } from './projection.js';
import { withGeoJsonWinding } from './rings.js';

/** What to put in a GeoJSON file. */
export interface GeoJSONOptions {
  /** Only the units of this class. */
  unitClass?: string;
  /** Only these units, such as `outlet.upstream()`. */
  units?: readonly Unit[];
  /** Only these variables and attributes; all by default. */
  names?: readonly string[];
  /** The step or date of the values; by default, the latest of each. */
  at?: When;
}

const KEYS = ['unitClass', 'OFLD_ID', 'OFLD_TO', 'OFLD_CHILD', 'OFLD_PSORD'];
/** Fields are found in any case of letters. */
const KEY = new RegExp(`^(${KEYS.join('|')})$`, 'i');
const FEATURES_PER_CHUNK = 5000;

/** Saves the units with their shapes, links, attributes and results, for a GIS: `await saveGeoJSON(sim, 'flood.geojson', { at: 40 })`. */
export function saveGeoJSON(sim: Simulation, file: string, options: GeoJSONOptions = {}): Promise<void> {
  return gisCall('saveGeoJSON', sim, options, ['unitClass', 'units', 'names', 'at'], async (world, warn) => {
    nonEmptyText(file, 'The file of saveGeoJSON');
    const { landscape, clock } = world;
    await loadProj4For(landscape.system);
    const { at, unitClass } = options;
    const system = systemOf(landscape);
    if (!system) {
      const text =
        'No unit has a shape, so there is no map to save. Load the units with addFeatures or addTerrain, or give addUnit a geometry.';
      throw new ThalwegError('no-geometry', text);
    }
    const classInfo = unitClass === undefined ? undefined : landscape.unitClass(unitClass);
    const units = (listOption(options.units, 'units') ?? landscape.unitsInOrderAdded())
      .map((unit) => landscape.localUnit(requireUnit(landscape, unit, 'saveGeoJSON')))
      .filter((unit) => !classInfo || unit.classInfo === classInfo);
    const wanted = chooseNames(world, units, listOption(options.names, 'names'), at);
    if (isGeoreferenced(system)) warnOfDatum([system, WGS84], file, warn);
    else
      warn(
        `${file} is in metres of no known projection, so a GIS must be told which it is. To get longitude and latitude, load the shapes with the option projection.`,
      );
    const move = system.definition ? transformer(system, WGS84) : undefined;

    const feature = (unit: Unit): string => {
      const shape = geometryOf(landscape, unit);
      const order = landscape.givenOrders[unit.serial];
      const keys = [
        unit.unitClass,
        unit.id,
        unitRefs(unit.to),
        unitRefs(unit.parents),
        Number.isNaN(order) ? undefined : order,
      ];
      const properties = new Map<string, Value | undefined>(KEYS.map((key, i) => [key, keys[i]]));
      const put = (name: string, value: Value, ending: string): void => {
        if (!wanted(name)) return;
        while (properties.has(name) || KEY.test(name)) name += ending;
        properties.set(name, value);
      };
      for (const name of unit.variables)
        put(name, unit.hasValue(name, at) ? unit.value<Value>(name, at) : null, '_value');
      for (const [name, value] of Object.entries(unit.attributes)) put(name, value, '_attribute');
      const geometry = shape ? withGeoJsonWinding(move ? mapPositions(shape, move) : shape) : null;
      return JSON.stringify({ type: 'Feature', properties: Object.fromEntries(properties), geometry });
    };
    const when = at ?? world.latestStep;
    const measures = world.store.columns
      .filter(({ info }) => info.measure && wanted(info.name))
      .map(({ info }) => [`${info.unitClass}:${info.name}`, info.measure]);
    const about = {
      format: 1,
      coordinates: isGeoreferenced(system) ? 'degrees' : 'metres',
      date: when === undefined ? undefined : isoDate(clock.dateOf(clock.timeOf(when))),
      measures: Object.fromEntries(measures),
    };
    function* chunks(): Generator<string> {
      yield `{"type":"FeatureCollection","thalweg":${JSON.stringify(about)},"features":[\n`;
      for (let i = 0; i < units.length; i += FEATURES_PER_CHUNK) {
        yield (
          (i > 0 ? ',\n' : '') +
          units
            .slice(i, i + FEATURES_PER_CHUNK)
            .map(feature)
            .join(',\n')
        );
      }
      yield '\n]}\n';
    }
    host.replaceFileSync(file, chunks());
  });
}

/** `RS#330;GU#2`; or a list, if the name of a class holds a separator. */
function unitRefs(units: readonly Unit[]): Value | undefined {
  const isPlain = units.every(({ unitClass }) => !/[;,|#]|^\s|\s$/.test(unitClass));
  return isPlain ? units.join(';') || undefined : units.map(String);
}

function listOption<T>(list: readonly T[] | undefined, name: string): readonly T[] | undefined {
  if (list === undefined || Array.isArray(list)) return list;
  throw new ThalwegError('bad-option', `The option ${name} must be a list in [ ], not ${describe(list)}.`);
}

/** Refuses a name that no unit has, and a time at which nothing has a value: every value in the file would be empty. */
function chooseNames(
  { landscape, clock }: World,
  units: Unit[],
  names: readonly string[] | undefined,
  at: When | undefined,
): (name: string) => boolean {
  const samples = [...new Map(units.map((unit) => [unit.classInfo, unit])).values()];
  const known = samples.flatMap((unit) => [...unit.variables, ...landscape.attributes.of(unit.classInfo).keys()]);
  const unknown = names?.find((name) => !known.includes(name));
  if (unknown !== undefined) {
    throw new ThalwegError(
      'unknown-variable',
      `These units have no variable or attribute ${describe(unknown)}. ${suggest(unknown, known)}`,
    );
  }
  const wanted = (name: string): boolean => names?.includes(name) ?? true;
  if (
    at !== undefined &&
    !units.some((unit) => unit.variables.some((name) => wanted(name) && unit.hasValue(name, at)))
  ) {
    const cure = 'Choose a step that has been run and is still kept, or leave the option at out.';
    throw new ThalwegError('no-value', `These units have no value at ${clock.label(clock.timeOf(at))}. ${cure}`);
  }
  return wanted;
}
