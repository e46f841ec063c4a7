import { host } from '../../host/index.js';
import { join } from '../../host/paths.js';
import { messageOf, ThalwegError } from '../../errors.js';
import { setGeometry, setSystem } from '../../landscape/edits.js';
import { copyGeometry, type Geometry } from '../../landscape/geometry.js';
import type { Landscape } from '../../landscape/landscape.js';
import { gridsOf, type CoordinateSystem, type Grid } from '../../landscape/shapes.js';
import type { FileChanges } from '../../host/files.js';
import type { DatastoreItem } from '../description.js';
import { alignLayer } from '../gis/align.js';
import { asInteger, findField, ID_FIELDS } from '../gis/fields.js';
import { readLayer } from '../gis/read-layer.js';
import { pathIn, readText } from '../text/file.js';
import { parseJson } from '../text/json.js';
import { fileError, type Warn } from '../text/places.js';

/** FluidX has no place for shapes that are not in a GIS file, so they go beside it, where OpenFLUID does not look. */
const SHAPES_FILE = 'thalweg-shapes.json';
const FORMAT = 1;

/** The shapes of a landscape as plain data. */
interface SavedShapes {
  readonly format: number;
  readonly system?: CoordinateSystem;
  readonly grids: readonly Grid[];
  readonly shapes: readonly (readonly [unitClass: string, id: number, geometry: Geometry])[];
}

const fromDatastore = new WeakSet<object>();

/** Gives the units of a dataset their shapes. A run needs none, so a file that cannot be read is only warned of. */
export async function loadDatasetShapes(
  landscape: Landscape,
  dir: string,
  datastore: readonly DatastoreItem[],
  warn: Warn,
): Promise<void> {
  const attempt = (work: Promise<void>, place: string): Promise<void> =>
    work.catch((thrown: unknown) => {
      if (!(thrown instanceof ThalwegError)) throw thrown;
      warn(`${place}: ${messageOf(thrown)} The dataset was opened without these shapes.`);
    });
  const path = join(dir, SHAPES_FILE);
  if (await host.fileInfo(path).catch(() => undefined)) {
    return attempt(
      readText(path).then((file) => restoreShapes(landscape, parseJson(file), path)),
      'The saved shapes',
    );
  }
  for (const item of datastore) {
    if (item.type === 'geovector' && item.unitClass !== undefined && landscape.hasClass(item.unitClass)) {
      await attempt(joinLayer(landscape, pathIn(dir, item.source), item.unitClass, warn), item.place);
    }
  }
}

/** Saves the shapes with a dataset, unless its datastore has them all. */
export function saveDatasetShapes(landscape: Landscape, files: FileChanges): void {
  const { geometries, system } = landscape;
  const isStored =
    gridsOf(landscape).length === 0 &&
    [...geometries.values(), ...(system ? [system] : [])].every((each) => fromDatastore.has(each));
  files.set(SHAPES_FILE, isStored ? undefined : JSON.stringify(captureShapes(landscape)));
}

function captureShapes(landscape: Landscape): SavedShapes {
  const { units } = landscape.registry;
  const shapes = [...landscape.geometries].map(
    ([serial, shape]) => [units[serial].unitClass, units[serial].id, shape] as const,
  );
  return { format: FORMAT, system: landscape.system, grids: gridsOf(landscape), shapes };
}

/** Puts back what `captureShapes` gave, once the units are there. It is checked, since it has been in a file. */
function restoreShapes(landscape: Landscape, saved: unknown, place: string): void {
  const { format, system, grids, shapes } = (saved ?? {}) as SavedShapes;
  if (format > FORMAT)
    throw fileError('newer-format', place, 'it was saved by a later release of Thalweg. Update Thalweg.');
  const isGrid = (grid: Grid): boolean =>
    typeof grid?.unitClass === 'string' &&
    [grid.west, grid.north].every(Number.isFinite) &&
    [grid.cols, grid.rows, grid.cellWidth, grid.cellHeight].every((n) => Number.isFinite(n) && n > 0);
  const isValid =
    format === FORMAT &&
    Array.isArray(grids) &&
    grids.every(isGrid) &&
    Array.isArray(shapes) &&
    shapes.every(Array.isArray) &&
    (system === undefined ||
      (['degrees', 'metres'].includes(system?.kind) &&
        typeof (system.definition ?? '') === 'string' &&
        (system.scale ?? 1) > 0));
  if (!isValid) throw fileError('bad-geometry', place, 'it is damaged. Save it again.');
  const checked = shapes.map(
    ([unitClass, id, shape]) =>
      [landscape.find(unitClass, id), copyGeometry(shape, `${unitClass}#${id} in ${place}`)] as const,
  );
  for (const [unit, shape] of checked) if (unit) setGeometry(landscape, unit, shape);
  setSystem(landscape, system, grids);
}

async function joinLayer(landscape: Landscape, path: string, unitClass: string, warn: Warn): Promise<void> {
  // Only the ids are used, so warnings about the other fields do not matter.
  const layer = await readLayer(path, {}, () => undefined);
  const field = findField(layer, undefined, ID_FIELDS, 'id');
  if (field === undefined)
    throw fileError('unknown-field', layer.name, 'it has no field OFLD_ID to tell which unit each shape is. Add one.');
  const units = layer.features.map(({ values }) => landscape.find(unitClass, asInteger(values.get(field)) ?? -1));
  if (!units.some(Boolean))
    throw fileError(
      'unknown-unit',
      layer.name,
      `no ${field} in it is the id of a unit of ${unitClass}. Check the class.`,
    );
  const { shapes, record } = (await alignLayer(landscape, layer, undefined, warn))();
  record();
  const given = new Set<number>();
  units.forEach((unit, i) => {
    const shape = shapes[i];
    if (!unit || !shape) return;
    if (given.has(unit.id)) return warn(`${layer.name} has more than one shape for ${unit}. The first was taken.`);
    given.add(unit.id);
    setGeometry(landscape, unit, shape);
    fromDatastore.add(shape);
  });
  if (landscape.system) fromDatastore.add(landscape.system);
}
