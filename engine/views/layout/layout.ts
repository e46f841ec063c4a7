import { extent, group, max, mean, min, range, sum } from 'd3-array';
import { rowsOf, topologicalOrder } from '../links.js';
import { matrixLayout, springLayout } from './mesh.js';
import { components, linksAmong, reversed, type Network, type PlacedComponent } from './network.js';
import { riverLayout } from './river.js';

/** The position of each unit, from 0 to `width` and `height`. Neighbours are about 1 apart. */
export interface Layout extends Omit<PlacedComponent, 'units'> {
  width: number;
  height: number;
}

const ASPECT = 1.9;

/** Lays out each connected part in the way that suits it, then packs the parts, with parents above them. */
export function layOut(network: Network): Layout {
  const groups = components(network.to);
  const placed = groups.filter((units) => units.length > 1).map((units) => layOutComponent(network, units));
  const unlinked = groups.filter((units) => units.length === 1).flat();
  const children = reversed(network.parents);
  const parentUnits = new Set(unlinked.filter((unit) => children[unit].length > 0));
  const families = group(
    unlinked.filter((unit) => !parentUnits.has(unit)),
    (unit) => network.parents[unit][0] ?? -1 - network.classes[unit],
  );
  for (const [parent, units] of families) {
    const head = children[parent]?.length === units.length && parentUnits.delete(parent) ? parent : undefined;
    placed.push(layOutUnlinked(units, head));
  }
  const x = network.to.map(() => NaN);
  const y = [...x];
  packOnShelves(placed, x, y);
  placeAbove(parentUnits, children, x, y);
  const [[left = 0, right = 0], [top = 0, bottom = 0]] = [extent(x), extent(y)];
  return {
    x: x.map((value) => value - left),
    y: y.map((value) => value - top),
    width: right - left,
    height: bottom - top,
    keepAspect: sum(placed, (component) => (component.keepAspect ? component.units.length : 0)) > x.length / 2,
  };
}

function layOutComponent(network: Network, units: number[]): PlacedComponent {
  const links = linksAmong(network.to, units).map((targets, unit) => targets.filter((target) => target !== unit));
  const offCycles = new Set([links, reversed(links)].flatMap((lists) => [...topologicalOrder(rowsOf(lists))])).size;
  const ids = units.map((unit) => network.ids[unit]);
  const isTree = sum(links, (targets) => targets.length) < units.length;
  const matrix =
    isTree || (offCycles === units.length && units.length < 9) ? undefined : matrixLayout(ids, rowsOf(links));
  if (matrix) return { units, ...matrix };
  const isLine = sum(links, (targets, a) => sum(targets, (b) => (links[b].includes(a) ? 0.5 : 1))) < units.length;
  return { units, ...(isLine || offCycles >= units.length / 2 ? riverLayout(links) : springLayout(links)) };
}

/** Lays out units that have no flow links in rows, under their parent if it has no other children. */
function layOutUnlinked(units: number[], head: number | undefined): PlacedComponent {
  const columns = units.length <= 8 ? units.length : Math.ceil(Math.sqrt(units.length * ASPECT));
  const x = units.map((_, i) => i % columns);
  const y = units.map((_, i) => Math.floor(i / columns));
  if (head === undefined) return { units, x, y, keepAspect: true };
  return {
    units: [...units, head],
    x: [...x, (columns - 1) / 2],
    y: [...y, -Math.max(1, columns / 8)],
    keepAspect: true,
  };
}

/** Shelf packing: puts the components in rows, the tallest first, and writes their units' positions to `x` and `y`. */
function packOnShelves(placed: PlacedComponent[], x: number[], y: number[]): void {
  const boxes = placed.map((component) => {
    const [[left = 0, right = 0], [top = 0, bottom = 0]] = [extent(component.x), extent(component.y)];
    const gap = 1.2 + Math.min(2, Math.sqrt(component.units.length) / 12);
    return { piece: component, left, top, width: right - left + gap, height: bottom - top + gap };
  });
  boxes.sort((a, b) => b.height - a.height);
  const area = sum(boxes, (box) => box.width * box.height);
  const room = Math.max(6, 1.15 * Math.sqrt(area * ASPECT), max(boxes, (box) => box.width) ?? 0);
  let [across, shelf, nextShelf] = [0, 0, 0];
  for (const { piece: component, left, top, width, height } of boxes) {
    if (across + width > room) [across, shelf] = [0, nextShelf];
    component.units.forEach((unit, i) => {
      x[unit] = across + component.x[i] - left;
      y[unit] = shelf + component.y[i] - top;
    });
    across += width;
    nextShelf = Math.max(nextShelf, shelf + height);
  }
}

/** Puts each generation of parents in a row, with each parent as near as possible above its children. */
function placeAbove(parentUnits: Set<number>, children: number[][], x: number[], y: number[]): void {
  const rise = Math.max(1.2, (max(y) ?? 0) / 8);
  while (parentUnits.size > 0) {
    const ready = [...parentUnits].filter((head) => children[head].every((child) => !parentUnits.has(child)));
    // Parents of each other never become ready, and share the last row.
    const row = (ready.length > 0 ? ready : [...parentUnits])
      .map((head) => ({ head, wanted: mean(children[head], (child) => x[child]) ?? 0 }))
      .sort((a, b) => a.wanted - b.wanted);
    const level = (min(y) ?? 0) - rise;
    for (const i of range(row.length)) {
      const { head, wanted } = row[i];
      x[head] = i === 0 ? wanted : Math.max(wanted, x[row[i - 1].head] + 1);
      y[head] = level;
      parentUnits.delete(head);
    }
  }
}
