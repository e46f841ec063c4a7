import { extent, group, max, min, range, sum } from 'd3-array';
import { flowAccumulation, rowsOf } from '../links.js';
import { reversed, type PlacedComponent } from './network.js';

const SMALL_NETWORK = 40;
const SMOOTHING_PASSES = 25;

/** A unit and all that drains to it, with its vertical extent at each distance upstream. */
interface Branch {
  size: number;
  top: number[];
  bottom: number[];
}

/**
 * Lays units out like a river. A unit's column is the length of its longest path to an outlet, so every link that is
 * not on a cycle points downstream. Tributaries are packed on both sides of the larger stream, and never cross.
 */
export function riverLayout(links: number[][]): Omit<PlacedComponent, 'units'> {
  const sources = reversed(links);
  const ends = (lists: number[][]): number => sum(lists, (list) => +(list.length === 0));
  // A diverging network, such as irrigation canals, is laid out as a river with its links reversed.
  const diverges = ends(links) > ends(sources);
  const { depth, receiver } = mainStreams(diverges ? sources : links, diverges ? links : sources);
  const last = max(depth) ?? 0;
  const x = depth.map((d) => (diverges ? d : last - d));
  const y = packBranches(depth, receiver);
  if (links.length > SMALL_NETWORK) smooth(y, depth, receiver);
  const [top = 0, bottom = 0] = extent(y);
  const rows = bottom - top + 1;
  if (!diverges && last <= 2 && rows > SMALL_NETWORK && depth.indexOf(0) === depth.lastIndexOf(0)) return fan(depth, y);
  if (rows > 14 && rows > 2 * (last + 1)) return { x: y, y: x, keepAspect: false };
  if (last > 24 && last > 16 * rows) return meander(x, y, last + 1, rows);
  return { x, y, keepAspect: false };
}

/** For each unit, the length of its longest path to an outlet, and the next unit on that path (-1 for none). */
function mainStreams(links: number[][], sources: number[][]): { depth: number[]; receiver: number[] } {
  const depth = links.map(() => -1);
  const receiver = links.map(() => -1);
  const entered = new Set<number>();
  const headwatersFirst = range(links.length).sort((a, b) => +(sources[a].length > 0) - +(sources[b].length > 0));
  for (const headwater of headwatersFirst) {
    const path = entered.has(headwater) ? [] : [headwater];
    while (path.length > 0) {
      const unit = path[path.length - 1];
      entered.add(unit);
      const next = links[unit].find((target) => !entered.has(target));
      if (next !== undefined) {
        path.push(next);
        continue;
      }
      // A receiver that is still on the path closes a cycle. Its depth is -1, so it is never chosen.
      let deepest = -1;
      for (const target of links[unit])
        if (depth[target] > deepest) [deepest, receiver[unit]] = [depth[target], target];
      depth[unit] = deepest + 1;
      path.pop();
    }
  }
  return { depth, receiver };
}

function packBranches(depth: number[], receiver: number[]): number[] {
  const root = depth.length;
  const tributaries = reversed([...receiver.map((unit) => [unit < 0 ? root : unit]), []]);
  const farthestFirst = range(root).sort((a, b) => depth[b] - depth[a]);
  const branches = new Map<number, Branch>();
  const y = Array<number>(root + 1).fill(0);
  for (const unit of [...farthestFirst, root]) {
    const joining = tributaries[unit].map((source) => ({ source, ...(branches.get(source) as Branch) }));
    joining.sort((a, b) => b.size - a.size);
    const { offsets, top, bottom } = sideBySide(joining);
    // The confluence leans to the larger stream, so that a main stem runs nearly straight.
    const middle = sum(joining, (b, i) => offsets[i] * b.size ** 2) / (sum(joining, (b) => b.size ** 2) || 1);
    joining.forEach(({ source }, i) => {
      y[source] = offsets[i] - middle;
      branches.delete(source);
    });
    const centred = (edge: number[]): number[] => [0, ...edge.map((value) => value - middle)];
    branches.set(unit, { size: 1 + sum(joining, (b) => b.size), top: centred(top), bottom: centred(bottom) });
  }
  for (const unit of farthestFirst.reverse()) if (receiver[unit] >= 0) y[unit] += y[receiver[unit]];
  return y.slice(0, root);
}

/** Puts each branch next to the earlier ones, on the side where it needs the smaller offset. */
function sideBySide(branches: Branch[]): { offsets: number[]; top: number[]; bottom: number[] } {
  const [top, bottom]: number[][] = [[], []];
  const alike = branches.every((branch) => branch.size === branches[0].size);
  const offsets = branches.map((branch, i) => {
    let offset = 0;
    if (i > 0) {
      const shared = range(Math.min(top.length, branch.top.length));
      const above = (min(shared, (d) => top[d] - branch.bottom[d]) ?? 0) - 1;
      const below = (max(shared, (d) => bottom[d] - branch.top[d]) ?? 0) + 1;
      offset = !alike && -above < below ? above : below;
    }
    branch.top.forEach((value, d) => (top[d] = Math.min(top[d] ?? Infinity, value + offset)));
    branch.bottom.forEach((value, d) => (bottom[d] = Math.max(bottom[d] ?? -Infinity, value + offset)));
    return offset;
  });
  return { offsets, top, bottom };
}

/** Smooths the sharp steps that packing leaves at confluences. Each column keeps its order and spacing. */
function smooth(y: number[], depth: number[], receiver: number[]): void {
  const streams = receiver.map((unit) => (unit < 0 ? [] : [unit]));
  const [tributaries, pull] = [reversed(streams), flowAccumulation(rowsOf(streams)).map(Math.sqrt)];
  const columns = [...group(range(y.length), (unit) => depth[unit]).values()];
  for (const column of columns) column.sort((a, b) => y[a] - y[b]);
  for (let pass = 0; pass < SMOOTHING_PASSES; pass++) {
    for (const column of columns) {
      column.forEach((unit, i) => {
        const ties = [
          ...tributaries[unit].map((t) => [y[t], pull[t]]),
          ...streams[unit].map((r) => [y[r], pull[unit]]),
        ];
        const wanted = sum(ties, ([at, weight]) => at * weight) / sum(ties, ([, weight]) => weight);
        const [above, below] = [y[column[i - 1]] ?? -Infinity, y[column[i + 1]] ?? Infinity];
        if (ties.length > 0) y[unit] = Math.max(above + 1, Math.min(below - 1, wanted));
      });
    }
  }
}

/** Places many units that drain almost directly to one outlet in arcs around it, since one row would be too long. */
function fan(depth: number[], y: number[]): Omit<PlacedComponent, 'units'> {
  const [last = 1, [top = 0, bottom = 0]] = [max(depth), extent(y)];
  const arcs = Math.ceil(Math.sqrt(bottom - top) / 3);
  const inner = (bottom - top) / (Math.PI * arcs);
  const positions = depth.map((d, unit) => {
    const angle = (Math.PI * (y[unit] - top)) / (bottom - top);
    const distance = d === 0 ? 0 : inner + (d - 1) * (arcs + inner / last) + (Math.round(y[unit] - top) % arcs);
    return [-distance * Math.cos(angle), -distance * Math.sin(angle)];
  });
  return { x: positions.map(([x]) => x), y: positions.map(([, y]) => y), keepAspect: true };
}

/** Folds a long, thin river into several rows, since its units would overlap in a single row. */
function meander(x: number[], y: number[], columns: number, rows: number): Omit<PlacedComponent, 'units'> {
  const pitch = rows + 0.4;
  const across = Math.ceil(Math.sqrt(columns * pitch * 2.2));
  const turn = (column: number): number => Math.floor(column / across);
  return {
    x: x.map((column) => (turn(column) % 2 ? across - 1 - (column % across) : column % across)),
    y: y.map((row, unit) => row + turn(x[unit]) * pitch),
    keepAspect: true,
  };
}
