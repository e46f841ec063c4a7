import { fromCharCodes, hasSignature } from '../../bytes.js';
import { nonEmptyText, wholeNumber } from '../../arguments.js';
import { ThalwegError } from '../../errors.js';
import { addUnit, link, storeAttribute } from '../../landscape/edits.js';
import type { Landscape } from '../../landscape/landscape.js';
import type { Unit } from '../../landscape/unit.js';
import { describe } from '../../message-text.js';
import { ensureIdle } from '../../run/activity.js';
import type { Simulation } from '../../run/simulation.js';
import { catchmentOf, mainInflows } from '../../terrain/catchment.js';
import { findDrainage, type Drainage } from '../../terrain/drainage.js';
import { alignGrid } from '../gis/align.js';
import { openGisFile, readPrjSidecar, type FileType } from '../gis/sidecars.js';
import { gisCall } from '../gis/call.js';
import { loadProj4For } from '../gis/projection.js';
import { decode } from '../text/decode.js';
import { fileError } from '../text/places.js';
import { readArray, type Heights } from './array.js';
import { readAsciiGrid } from './ascii-grid.js';
import { measureGroundSizes, toMetres, type GroundSizes } from './ground-sizes.js';
import { findOutlet, type Outlet } from './outlet.js';
import type { Raster } from './raster.js';

/** How an elevation grid becomes units. */
export interface TerrainOptions {
  /** The class of the cells, which must have no unit yet; `'cell'` by default. */
  unitClass?: string;
  /** Keeps only the catchment of this cell: `'largest'`, an id, `{ row, col }`, `{ x, y }` or `{ longitude, latitude }`. */
  outlet?: Outlet;
  /** Moves the outlet to the largest stream within so many metres. */
  snap?: number;
  /** The least `slope`, for formulas in which water would stand still on a flat; 0 by default. */
  minSlope?: number;
  /** A value that marks no data, besides the one that the file names. */
  noData?: number;
  /** The metres in one unit of height, such as 0.3048 for feet. */
  zFactor?: number;
  /** What the coordinates are, in place of what the file says: `'EPSG:2154'`, WKT, PROJ text, `'metres'` or `'degrees'`. */
  projection?: string;
  /** The band of a GeoTIFF that has several, from 1. */
  band?: number;
  /** Which grid to take, where a zip or a folder holds several. */
  layer?: string;
  /** For an array: the side of a cell, or its width and height; in metres, unless `projection` says otherwise. */
  cellSize?: number | readonly [number, number];
  /** For an array: where its western edge lies; 0 by default. */
  west?: number;
  /** For an array: where its southern edge lies; 0 by default. */
  south?: number;
}

/** What `addTerrain` made. */
export interface Terrain {
  /** The columns of the grid. The cell in `row` (0 is north) and `col` has the id `row * cols + col + 1`. */
  readonly cols: number;
  /** The rows of the grid. */
  readonly rows: number;
  /** The cells where water leaves the grid, the largest catchment first. */
  readonly outlets: Unit[];
  /** All the cells, row by row. */
  readonly cells: Unit[];
}

const OPTIONS = [
  'unitClass',
  'outlet',
  'snap',
  'minSlope',
  'noData',
  'zFactor',
  'projection',
  'band',
  'layer',
  'cellSize',
  'west',
  'south',
];
/** TIFF and BigTIFF, in both byte orders. */
const TIFF_SIGNATURES = ['II*\0', 'II+\0', 'MM\0*', 'MM\0+'];
const GRIDS: FileType = { extensions: [/\.(asc|tiff?)$/i, /\.(txt|grd)$/i], noun: 'ESRI ASCII grid or GeoTIFF' };

/**
 * Adds a unit for each cell of an elevation grid (ESRI ASCII, GeoTIFF or an array), linked to the cell that it drains to,
 * with `elevation`, `area`, `slope`, `flowLength` and `drainageArea`: `await addTerrain(sim, 'dem.asc', { outlet: 'largest' })`.
 */
export function addTerrain(sim: Simulation, file: string | Heights, options: TerrainOptions = {}): Promise<Terrain> {
  return gisCall('addTerrain', sim, options, OPTIONS, async (world, warn) => {
    checkNumbers(options);
    const { landscape } = world;
    const { unitClass = 'cell', outlet, snap } = options;
    const raster =
      typeof file === 'string'
        ? await readRaster(nonEmptyText(file, 'The file of addTerrain'), options)
        : readArray(file, options);
    const { name, cols, rows, west, north, cellWidth, cellHeight } = raster;
    const ground = await measureGroundSizes(
      raster,
      options.projection ?? (typeof file === 'string' ? undefined : 'metres'),
      warn,
    );
    await loadProj4For(landscape.system);

    ensureIdle(world, 'addTerrain');
    if (landscape.registry.unitClass(unitClass).units.some((unit) => landscape.has(unit))) {
      const cure =
        'Choose another class or, if you are running a cell again, first run the one that makes the simulation.';
      throw fileError(
        'duplicate-unit',
        name,
        `a grid needs a class of its own, and ${unitClass} has units already. ${cure}`,
      );
    }
    toMetres(raster, ground, options, warn);
    const record = alignGrid(
      landscape,
      { unitClass, cols, rows, west, north, cellWidth, cellHeight },
      ground.system,
      name,
      warn,
    );
    const cure = 'Keep a smaller catchment with the option outlet, or make the cells larger in a GIS.';
    const checkRoom = (cells: number): void => landscape.registry.checkRoom(cells, [unitClass], name, cure);
    // The drainage of a grid that is too large takes long to find.
    if (outlet === undefined) checkRoom(raster.values.reduce((sum, height) => sum + Number(!Number.isNaN(height)), 0));
    const drainage = findDrainage(raster, ground);
    const kept =
      outlet === undefined
        ? drainage.sequence.slice().sort()
        : catchmentOf(drainage, findOutlet(outlet, snap, raster, ground, drainage, warn));
    checkRoom(kept.length);
    record();
    return { cols, rows, ...addCells(landscape, unitClass, kept, raster, ground, drainage, options.minSlope ?? 0) };
  });
}

function checkNumbers(options: TerrainOptions): void {
  const minima = {
    snap: 0,
    minSlope: 0,
    zFactor: Number.MIN_VALUE,
    noData: -Infinity,
    west: -Infinity,
    south: -Infinity,
  };
  for (const [name, bound] of Object.entries(minima)) {
    const value = options[name as keyof typeof minima];
    if (value === undefined || (typeof value === 'number' && value >= bound)) continue;
    const range = bound > 0 ? ' above 0' : bound === 0 ? ' of 0 or more' : '';
    throw new ThalwegError('bad-option', `The option ${name} must be a number${range}, not ${describe(value)}.`);
  }
  if (options.band !== undefined) wholeNumber(options.band, 1, 'The option band');
  if (options.snap !== undefined && options.outlet === undefined) {
    throw new ThalwegError(
      'bad-option',
      'The option snap moves an outlet, and none is given. Give the option outlet too.',
    );
  }
}

async function readRaster(path: string, options: TerrainOptions): Promise<Raster> {
  const misplaced = (['cellSize', 'west', 'south'] as const).find((name) => options[name] !== undefined);
  if (misplaced)
    throw fileError(
      'bad-option',
      path,
      `the option ${misplaced} is for an array, since a file gives its own. Leave it out.`,
    );
  const gisFile = await openGisFile(path, GRIDS, options.layer);
  const { name, bytes } = gisFile;
  const isTiff = hasSignature(bytes, ...TIFF_SIGNATURES);
  if (!isTiff && !/ncols/i.test(fromCharCodes(bytes.subarray(0, 4000)).replaceAll('\0', ''))) {
    throw fileError(
      'unknown-format',
      name,
      'this is neither a GeoTIFF nor an ESRI ASCII grid, which begins with ncols. Export the grid as one of these.',
    );
  }
  const raster = isTiff
    ? await (await import('./geotiff.js')).readGeoTiff(gisFile, options.band)
    : readAsciiGrid(decode(bytes, name));
  return { ...raster, projection: raster.projection ?? (await readPrjSidecar(gisFile)) };
}

function addCells(
  landscape: Landscape,
  unitClass: string,
  kept: Int32Array,
  { cols, values }: Raster,
  { areas }: GroundSizes,
  drainage: Drainage,
  minSlope: number,
): Pick<Terrain, 'cells' | 'outlets'> {
  const { next, drainageArea, distance, slope } = drainage;
  const positions = new Int32Array(next.length).fill(-1);
  kept.forEach((cell, i) => (positions[cell] = i));
  // Where water leaves the grid there is no cell downstream, so the slope and length of the main inflow are used.
  const inflows = mainInflows(drainage, kept);
  const cells = Array.from(kept, (cell) => {
    const unit = addUnit(landscape, unitClass, cell + 1);
    const area = areas[Math.floor(cell / cols)];
    const upper = next[cell] >= 0 ? cell : inflows.get(cell);
    storeAttribute(landscape, unit, 'elevation', values[cell]);
    storeAttribute(landscape, unit, 'area', area);
    storeAttribute(landscape, unit, 'slope', Math.max(minSlope, upper === undefined ? 0 : slope(upper, next[upper])));
    storeAttribute(landscape, unit, 'flowLength', upper === undefined ? Math.sqrt(area) : distance(upper, next[upper]));
    storeAttribute(landscape, unit, 'drainageArea', drainageArea[cell]);
    return unit;
  });
  const outlets: Unit[] = [];
  kept.forEach((cell, i) => {
    if (next[cell] >= 0 && positions[next[cell]] >= 0)
      link(landscape, 'flow', cells[i], cells[positions[next[cell]]], 'addTerrain');
    else outlets.push(cells[i]);
  });
  return { outlets: outlets.sort((a, b) => drainageArea[b.id - 1] - drainageArea[a.id - 1]), cells };
}
