import { mean, sum } from 'd3-array';
import { shapesOf, type Box, type Shapes, boxOf } from '../../landscape/shapes.js';
import type { Unit } from '../../landscape/unit.js';
import { listOf } from '../../message-text.js';
import type { Simulation } from '../../run/simulation.js';
import { membersOf } from '../select.js';
import { RING } from '../shared/map.js';
import { CATEGORY_COLORS, categoryColor, NEUTRAL } from '../shared/palette.js';
import type { Layer, Sheet } from '../stored/map.js';
import { formatCount, formatInteger } from '../shared/format.js';
import { sizeOf, toStored } from './codec.js';
import { flowsOf, linksOf, type Flows } from './flows.js';
import { kindOf, partsOf, type Project } from './parts.js';
import { patchOf, rasterOf, reliefOf, type Patch } from './raster.js';

/** The longer side of the map's plane. */
const SIDE = 65_536;
const METRES_IN_A_DEGREE = 111_195;
/** Indices in the category colours, for points, lines and areas. */
const LIKED = [
  [3, 1],
  [0, 4],
  [2, 7],
];

/** A map's geometry, and the unit at each of its indices. */
export interface Drawn {
  sheet: Sheet;
  units: Unit[];
}

/** Limits on a map: its grid cells, its shapes, and the step to which positions are rounded. */
export interface Detail {
  cells: number;
  shapes: number;
  grain: number;
}

/** A landscape that is ready to be drawn in more or less detail. */
export interface Survey {
  flows: Flows;
  draw(detail: Detail): Drawn;
}

/** The units of a class that have shapes of their own, or those that are cells of its grid. */
interface Group {
  unitClass: string;
  units: Unit[];
  patch?: Patch;
  /** How many units they stand for, if some are left out already. */
  total?: number;
}

/** Undefined unless most of the units have a shape, and some of those in the `wanted` classes. */
export function surveyMap(sim: Simulation, classes: readonly string[], wanted = classes): Survey | undefined {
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
    if (cells.length > 0) groups.push({ unitClass, units: cells, patch: patchOf(grid!, cells) });
    if (own.length > 0) groups.push({ unitClass, units: own });
  }
  if (sum(groups, ({ units }) => units.length) < sum(missing.values())) return undefined;
  if (!groups.some(({ unitClass }) => wanted.includes(unitClass))) return undefined;
  const lacking = [...missing].map(([unitClass, n]) => `${formatInteger(n)} of ${unitClass}`);
  const notes =
    missing.size > 0
      ? [`Units with no shape are not drawn: ${listOf(lacking)}. Add { layout: true } to see them.`]
      : [];
  return surveyGroups(sim, shapes, groups, notes);
}

export function surveyGroups(
  sim: Simulation,
  shapes: Pick<Shapes, 'of' | 'coordinates'>,
  groups: Group[],
  notes: string[],
): Survey | undefined {
  const boxes = groups.flatMap(({ units, patch }) => [patch?.box ?? boxOf(units.map(shapes.of)) ?? []]);
  const [west, south, east, north] = [Math.min, Math.min, Math.max, Math.max].map((pick, side) =>
    pick(...boxes.flatMap((box) => box[side] ?? [])),
  ) as Box;
  if (!(west <= east)) return undefined;
  // Degrees are projected equirectangularly, true to scale at the middle latitude.
  const tall = shapes.coordinates === 'degrees' ? METRES_IN_A_DEGREE : 1;
  const wide = shapes.coordinates === 'degrees' ? tall * Math.cos(((south + north) * Math.PI) / 360) : 1;
  const metres = (Math.max((east - west) * wide, (north - south) * tall) || 100) / SIDE;
  const [spanX, spanY] = [((east - west) * wide) / metres, ((north - south) * tall) / metres];
  const [width, height] = [spanX, spanY].map((span) => Math.round(Math.max(span, SIDE / 5)));
  const project: Project = (x, y) => [
    ((x - west) * wide) / metres + (width - spanX) / 2,
    ((north - y) * tall) / metres + (height - spanY) / 2,
  ];
  // Grids lie lowest, then areas from the largest, then lines, then points.
  const depth = ({ units, patch }: Group): number =>
    patch ? 9 : mean(units, (unit) => kindOf(shapes.of(unit)!))! + 1 / (RING + units.length);
  const stack = groups.map((group) => ({ ...group, depth: depth(group) })).sort((a, b) => b.depth - a.depth);
  const flows = flowsOf(sim);
  // Starting from the top layer, lines prefer blue and areas green. A layout keeps the colours that `graph` gives it.
  const unused = new Set(CATEGORY_COLORS);
  const colors = new Map<string, string>();
  for (const { unitClass, depth } of stack.toReversed()) {
    const liked = LIKED[Math.min(RING, Math.floor(depth))].map(categoryColor);
    const color = [...liked, ...unused].find((each) => unused.has(each)) ?? NEUTRAL;
    unused.delete(color);
    colors.set(unitClass, shapes.coordinates ? color : categoryColor(sim.unitClasses.indexOf(unitClass)));
  }

  // Cached, since a map is drawn at several levels of detail before one fits.
  const ranked = new Map<Unit[], Unit[]>();
  const mostDraining = (all: Unit[], most: number): Unit[] => {
    if (!ranked.has(all))
      ranked.set(
        all,
        all.toSorted((a, b) => flows.totals[b.serial] - flows.totals[a.serial]),
      );
    return ranked.get(all)!.slice(0, most);
  };

  function draw(detail: Detail): Drawn {
    const said = [...notes];
    const drawn = stack.map(({ unitClass, units: all, patch, total = all.length }): [Layer, Unit[]] => {
      if (patch) {
        const { raster, units, squares } = rasterOf(patch, all, flows.totals, project, detail.cells);
        const { stride } = raster;
        if (stride > 1)
          said.push(`Each square stands for ${stride} × ${stride} cells, and shows the one that drains the most.`);
        const relief = reliefOf(sim, raster, units, squares);
        return [{ ...layerOf(unitClass, colors.get(unitClass)!, units, total), raster: { ...raster, relief } }, units];
      }
      const most = Math.ceil(detail.shapes / stack.length);
      const units = all.length <= most ? all : mostDraining(all, most);
      if (units !== all)
        said.push(
          `Showing ${formatInteger(most)} of ${formatCount(all.length, 'unit')} of ${unitClass}: those that drain the most.`,
        );
      const parts = partsOf(
        units.map((unit) => shapes.of(unit)!),
        project,
        detail.grain,
      );
      return [{ ...layerOf(unitClass, colors.get(unitClass)!, units, total), parts }, units];
    });
    if (detail.grain > 16 && stack.some(({ patch }) => !patch)) said.push('The outlines are simplified.');
    const units = ([] as Unit[]).concat(...drawn.map(([, own]) => own));
    const layers = drawn.map(([layer]) => layer);
    const links = linksOf(flows, units);
    return { sheet: { width, height, ...(shapes.coordinates && { metres }), layers, links, notes: said }, units };
  }
  return { flows, draw };
}

function layerOf(unitClass: string, color: string, units: readonly Unit[], total: number): Layer {
  const ids = units.map(({ id }) => id);
  const small = ids.every((id) => id === (id | 0));
  return { unitClass, color, total, ids: small ? new Int32Array(ids) : new Float64Array(ids) };
}

/** Levels of detail, from `first` downwards. Outlines are simplified before any shape is left out. */
export function* details(first: Detail): Generator<Detail> {
  for (let { cells, shapes, grain } = first; ; cells = Math.max(1, cells / 2)) {
    yield { cells, shapes, grain };
    if (grain >= 128) shapes /= 2;
    grain = Math.min(grain * 4, grain < 128 ? 128 : SIDE);
  }
}

/** The most detailed map that takes at most `bytes` in a notebook. */
export function drawWithin(survey: Survey, cells: number, bytes: number): Drawn {
  const tries = details({ cells, shapes: 60_000, grain: 2 });
  for (;;) {
    const detail = tries.next().value as Detail;
    const drawn = survey.draw(detail);
    if (detail.cells <= 1 || sizeOf(toStored(drawn.sheet)) <= bytes) return drawn;
  }
}
