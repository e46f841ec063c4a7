import { greatest, max, min, sum } from 'd3-array';
import type { PixelLayout } from '../layout/pixels.js';
import { reversed } from '../layout/network.js';
import { flowAccumulation, rowsOf } from '../links.js';
import { packNumbers } from '../shared/number-lists.js';
import type { GraphView, LinkSet } from '../stored/graph.js';
import { formatCount } from '../shared/format.js';

// A figure is the stored graph, but with plain arrays in place of packed text. The static picture is drawn from it.

export interface Links extends Omit<LinkSet, 'from' | 'to' | 'widths' | 'bends'> {
  links: { from: number; to: number; width: number; bend: number }[];
}

type UnitLists = 'classes' | 'ids' | 'x' | 'y' | 'sizes' | 'fills' | 'landmarks';

export interface GraphFigure extends Omit<GraphView, 'units' | 'links'> {
  units: Omit<GraphView['units'], UnitLists> & Record<UnitLists, number[]>;
  links: Links[];
}

const MANY_LINKS = 10;
const COMFORTABLE_RADIUS = 6.5;
const FLOW_COLOR = '#6f9cc4';
const SIDE_LINK_COLOR = '#a08c74';

/** When many units make the marks very small, the marks along the main streams are enlarged if there is space. */
export function markSizes(main: number[][], { x, y, radius }: PixelLayout): number[] {
  const totals = [...flowAccumulation(rowsOf(main))];
  const largest = max(totals) ?? 1;
  return totals.map((total, unit) => {
    if (radius >= COMFORTABLE_RADIUS || total === 1) return 1;
    const nearestDistance = min(x, (_, other) =>
      other === unit ? undefined : Math.hypot(x[other] - x[unit], y[other] - y[unit]),
    );
    const wanted = Math.min(
      radius + (COMFORTABLE_RADIUS - radius) * (total / largest) ** 0.2,
      (nearestDistance ?? 0) * 0.42,
    );
    return Math.max(1, Math.round((wanted / radius) * 10) / 10);
  });
}

/** The links, in the order of drawing. A stream widens with the number of units that it drains. */
export function linkSets(
  main: number[][],
  side: number[][],
  parents: number[][],
  box: PixelLayout,
  sideLabel: string,
): Links[] {
  const totals = [...flowAccumulation(rowsOf(main))];
  const largest = Math.max(8, max(totals) ?? 1);
  const thinnest = Math.max(0.8, Math.min(1.6, box.radius / 4));
  const widest = Math.max(3.5, Math.min(5, box.radius * 1.3));
  const width = (unit: number): number => thinnest + (widest - thinnest) * Math.sqrt((totals[unit] - 1) / largest);
  const arrow = Math.min(9, box.radius * 1.15);
  const size = (links: number[][]): number => sum(links, (targets) => targets.length);
  const opacityOf = (links: number[][]): number => Math.max(0.1, Math.min(0.85, 2.6 / Math.sqrt(size(links))));
  const list = (links: number[][], widthOf: (unit: number) => number, bends: boolean): Links['links'] => {
    // Where many links meet, they are thin and straight so that they stay distinct.
    const thinningFactor = reversed(links).map((sources) => Math.max(1, sources.length / MANY_LINKS));
    return links.flatMap((targets, from) =>
      targets.map((to) => ({
        from,
        to,
        width: Math.max(0.5, widthOf(from) / Math.sqrt(thinningFactor[to])),
        bend: bends && thinningFactor[to] === 1 ? bendAround(box, from, to) : 0,
      })),
    );
  };
  const few = box.x.length <= 300;
  const sets: Links[] = [
    {
      label: `${formatCount(size(side), 'link')} to ${sideLabel}`,
      color: SIDE_LINK_COLOR,
      opacity: opacityOf(side),
      dashed: false,
      arrow: 0,
      links: list(side, () => 0.7, false),
    },
    {
      label: 'child of',
      color: SIDE_LINK_COLOR,
      opacity: opacityOf(parents),
      dashed: true,
      arrow: few ? arrow * 0.8 : 0,
      links: list(parents, () => (few ? 1.2 : 0.7), few),
    },
    { label: 'flows to', color: FLOW_COLOR, opacity: 1, dashed: false, arrow, links: list(main, width, few) },
  ];
  return sets.filter(({ links }) => links.length > 0);
}

/** A straight link through another unit would seem to end there. This finds a curve that avoids the units. */
function bendAround({ x, y, radius, width, height }: PixelLayout, from: number, to: number): number {
  const [dx, dy] = [x[to] - x[from], y[to] - y[from]];
  const length = Math.hypot(dx, dy);
  if (length === 0) return 0;
  const clearance = (bend: number): number =>
    min(x, (_, unit) => {
      const along = ((x[unit] - x[from]) * dx + (y[unit] - y[from]) * dy) / length ** 2;
      const aside = ((x[unit] - x[from]) * dy - (y[unit] - y[from]) * dx) / length;
      if (unit === from || unit === to || along <= 0.05 || along >= 0.95) return undefined;
      return Math.abs(aside - 2 * along * (1 - along) * bend * length);
    }) ?? Infinity;
  if (clearance(0) > radius * 1.15) return 0;
  // Curves above the units are tried first, since the labels are below them.
  const step = Math.sign(dx || 1) * Math.min(0.3, (radius * 3.8) / length);
  const inBox = (bend: number): boolean =>
    Math.abs(bend) <= 0.5 &&
    Math.abs(x[from] + x[to] + dy * bend - width) < width - 8 &&
    Math.abs(y[from] + y[to] - dx * bend - height) < height - 8;
  const bends = [1, -1, 1.5, -1.5, 2.5, -2.5, 4, -4].map((times) => times * step).filter(inBox);
  const bend = bends.find((candidate) => clearance(candidate) > radius * 1.3) ?? greatest(bends, clearance);
  return Math.round((bend ?? 0) * 1000) / 1000;
}

export function packFigure(figure: GraphFigure): GraphView {
  const { classes, ids, x, y, sizes, fills, landmarks, ...texts } = figure.units;
  const lists = Object.entries({ classes, ids, x, y, sizes, fills, landmarks }).map(([key, list]) => [
    key,
    packNumbers(list),
  ]);
  return {
    ...figure,
    units: { ...texts, ...(Object.fromEntries(lists) as Record<UnitLists, string>) },
    links: figure.links.map(({ links, ...style }) => ({
      ...style,
      from: packNumbers(links.map((link) => link.from)),
      to: packNumbers(links.map((link) => link.to)),
      widths: packNumbers(
        links.map((link) => link.width),
        2,
      ),
      bends: packNumbers(links.map((link) => link.bend)),
    })),
  };
}
