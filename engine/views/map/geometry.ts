import { mean, sum } from 'd3-array';
import { shapesOf, type Box, type Shapes, boxOf } from '../../landscape/shapes.js';
import type { Unit } from '../../landscape/unit.js';
import { listOf } from '../../message-text.js';
import type { Simulation } from '../../run/simulation.js';
import { membersOf } from '../select.js';
import { RING } from '../shared/map.js';
import { CATEGORY_COLORS, categoryColor, NEUTRAL } from '../shared/palette.js';
import type { Layer, MapGeometry } from '../stored/map.js';
import { formatCount, formatInteger } from '../shared/format.js';
import { sizeOf, toStored } from './codec.js';
import { flowsOf, linksOf, type Flows } from './flows.js';
import { kindOf, partsOf, type Project } from './parts.js';
import { gridExtentOf, rasterOf, hillshadeOf, type GridExtent } from './raster.js';

/** The longer side of the map's plane. */
const PLANE_SIZE = 65_536;
const METRES_PER_DEGREE = 111_195;
/** Indices in the category colours, for points, lines and areas. */
const PREFERRED_COLORS = [
  [3, 1],
  [0, 4],
  [2, 7],
];

/** A map's geometry, and the unit at each of its indices. */
export interface DrawnMap {
  sheet: MapGeometry;
  units: Unit[];
}

/** Limits on a map: its grid cells, its shapes, and the step to which positions are rounded. */
export interface Detail {
  cells: number;
  shapes: number;
  snap: number;
}

/** A landscape that is ready to be drawn in more or less detail. */
export interface MapSource {
  flows: Flows;
  draw(detail: Detail): DrawnMap;
}

/** The units of a class that have shapes of their own, or those that are cells of its grid. */
interface Group {
  unitClass: string;
  units: Unit[];
  extent?: GridExtent;
  /** How many units they stand for, if some are left out already. */
  total?: number;
}

/** Undefined unless most of the units have a shape, and some of those in the `wanted` classes. */
export function mapSourceOf(sim: Simulation, classes: readonly string[], wanted = classes): MapSource | undefined {
  const shapes = shapesOf(sim);
  if (!shapes.coordinates) return undefined;
  const groups: Group[] = [];
  const missing = new Map<string, number>();
  for (const unitClass of classes) {
    const grid = shapes.grids.find((each) => each.unitClass === unitClass);
    const [own, cells]: Unit[][] = [[], []];
    for (const unit of membersOf(sim, unitClass)) {
      if (shapes.of(unit)) own.push(unit);
      else if (grid && unit.id >= 1 && unit.id <= grid.cols * grid.rows) cells.push(unit);
      else missing.set(unitClass, (missing.get(unitClass) ?? 0) + 1);
    }
    if (cells.length > 0) groups.push({ unitClass, units: cells, extent: gridExtentOf(grid!, cells) });
    if (own.length > 0) groups.push({ unitClass, units: own });
  }
  if (sum(groups, ({ units }) => units.length) < sum(missing.values())) return undefined;
  if (!groups.some(({ unitClass }) => wanted.includes(unitClass))) return undefined;
  const lacking = [...missing].map(([unitClass, n]) => `${formatInteger(n)} of ${unitClass}`);
  const notes =
    missing.size > 0
      ? [`Units with no shape are not drawn: ${listOf(lacking)}. Add { layout: true } to see them.`]
      : [];
  return mapSourceOfGroups(sim, shapes, groups, notes);
}

export function mapSourceOfGroups(
  sim: Simulation,
  shapes: Pick<Shapes, 'of' | 'coordinates'>,
  groups: Group[],
  notes: string[],
): MapSource | undefined {
  const boxes = groups.flatMap(({ units, extent }) => [extent?.box ?? boxOf(units.map(shapes.of)) ?? []]);
  const [west, south, east, north] = [Math.min, Math.min, Math.max, Math.max].map((pick, side) =>
    pick(...boxes.flatMap((box) => box[side] ?? [])),
  ) as Box;
  if (!(west <= east)) return undefined;
  // Degrees are projected equirectangularly, true to scale at the middle latitude.
  const metresPerY = shapes.coordinates === 'degrees' ? METRES_PER_DEGREE : 1;
  const metresPerX = shapes.coordinates === 'degrees' ? metresPerY * Math.cos(((south + north) * Math.PI) / 360) : 1;
  const metres = (Math.max((east - west) * metresPerX, (north - south) * metresPerY) || 100) / PLANE_SIZE;
  const [spanX, spanY] = [((east - west) * metresPerX) / metres, ((north - south) * metresPerY) / metres];
  const [width, height] = [spanX, spanY].map((span) => Math.round(Math.max(span, PLANE_SIZE / 5)));
  const project: Project = (x, y) => [
    ((x - west) * metresPerX) / metres + (width - spanX) / 2,
    ((north - y) * metresPerY) / metres + (height - spanY) / 2,
  ];
  // Grids lie lowest, then areas from the largest, then lines, then points.
  const depth = ({ units, extent }: Group): number =>
    extent ? 9 : mean(units, (unit) => kindOf(shapes.of(unit)!))! + 1 / (RING + units.length);
  const stack = groups.map((group) => ({ ...group, depth: depth(group) })).sort((a, b) => b.depth - a.depth);
  const flows = flowsOf(sim);
  // Starting from the top layer, lines prefer blue and areas green. A layout keeps the colours that `graph` gives it.
  const unused = new Set(CATEGORY_COLORS);
  const colors = new Map<string, string>();
  for (const { unitClass, depth } of stack.toReversed()) {
    const preferred = PREFERRED_COLORS[Math.min(RING, Math.floor(depth))].map(categoryColor);
    const color = [...preferred, ...unused].find((each) => unused.has(each)) ?? NEUTRAL;
    unused.delete(color);
    colors.set(unitClass, shapes.coordinates ? color : categoryColor(sim.unitClasses.indexOf(unitClass)));
  }

  // Cached, since a map is drawn at several levels of detail before one fits.
  const ranked = new Map<Unit[], Unit[]>();
  const withLargestCatchment = (all: Unit[], most: number): Unit[] => {
    if (!ranked.has(all))
      ranked.set(
        all,
        all.toSorted((a, b) => flows.totals[b.serial] - flows.totals[a.serial]),
      );
    return ranked.get(all)!.slice(0, most);
  };

  function draw(detail: Detail): DrawnMap {
    const allNotes = [...notes];
    const drawn = stack.map(({ unitClass, units: all, extent, total = all.length }): [Layer, Unit[]] => {
      if (extent) {
        const { raster, units, squares } = rasterOf(extent, all, flows.totals, project, detail.cells);
        const { stride } = raster;
        if (stride > 1)
          allNotes.push(`Each square stands for ${stride} × ${stride} cells, and shows the one that drains the most.`);
        const relief = hillshadeOf(sim, raster, units, squares);
        return [{ ...layerOf(unitClass, colors.get(unitClass)!, units, total), raster: { ...raster, relief } }, units];
      }
      const most = Math.ceil(detail.shapes / stack.length);
      const units = all.length <= most ? all : withLargestCatchment(all, most);
      if (units !== all)
        allNotes.push(
          `Showing ${formatInteger(most)} of ${formatCount(all.length, 'unit')} of ${unitClass}: those that drain the most.`,
        );
      const parts = partsOf(
        units.map((unit) => shapes.of(unit)!),
        project,
        detail.snap,
      );
      return [{ ...layerOf(unitClass, colors.get(unitClass)!, units, total), parts }, units];
    });
    if (detail.snap > 16 && stack.some(({ extent }) => !extent)) allNotes.push('The outlines are simplified.');
    const units = ([] as Unit[]).concat(...drawn.map(([, own]) => own));
    const layers = drawn.map(([layer]) => layer);
    const links = linksOf(flows, units);
    return { sheet: { width, height, ...(shapes.coordinates && { metres }), layers, links, notes: allNotes }, units };
  }
  return { flows, draw };
}

function layerOf(unitClass: string, color: string, units: readonly Unit[], total: number): Layer {
  const ids = units.map(({ id }) => id);
  const small = ids.every((id) => id === (id | 0));
  return { unitClass, color, total, ids: small ? new Int32Array(ids) : new Float64Array(ids) };
}

/** Levels of detail, from `first` downwards. Outlines are simplified before any shape is left out. */
export function* detailLevels(first: Detail): Generator<Detail> {
  for (let { cells, shapes, snap } = first; ; cells = Math.max(1, cells / 2)) {
    yield { cells, shapes, snap };
    if (snap >= 128) shapes /= 2;
    snap = Math.min(snap * 4, snap < 128 ? 128 : PLANE_SIZE);
  }
}

/** The most detailed map that takes at most `bytes` in a notebook. */
export function drawWithin(source: MapSource, cells: number, bytes: number): DrawnMap {
  const tries = detailLevels({ cells, shapes: 60_000, snap: 2 });
  for (;;) {
    const detail = tries.next().value as Detail;
    const drawn = source.draw(detail);
    if (detail.cells <= 1 || sizeOf(toStored(drawn.sheet)) <= bytes) return drawn;
  }
}
