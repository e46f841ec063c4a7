import type { Drainage, GridSizes } from './drainage.js';

/** The outlet of the largest catchment. */
export function largestOutlet({ sequence, drainageArea }: Drainage): number {
  return sequence.reduce((best, cell) => (drainageArea[cell] > drainageArea[best] ? cell : best));
}

/** Snaps a pour point: the cell with the largest drainage area within `radius` metres. */
export function snapToStream(
  { drainageArea, distance }: Drainage,
  { cols, rows, widths, heights }: GridSizes,
  cell: number,
  radius: number,
): number {
  const [row, col] = [Math.floor(cell / cols), cell % cols];
  const [down, across] = [heights[row], widths[row]].map((size) => Math.floor(radius / size));
  let best = cell;
  for (let r = Math.max(0, row - down); r <= Math.min(rows - 1, row + down); r++) {
    for (let c = Math.max(0, col - across); c <= Math.min(cols - 1, col + across); c++) {
      const other = r * cols + c;
      if (drainageArea[other] > drainageArea[best] && distance(cell, other) <= radius) best = other;
    }
  }
  return best;
}

/** The cells that drain through an outlet, itself included, in rising order. */
export function catchmentOf({ next, sequence }: Drainage, outlet: number): Int32Array {
  const inside = new Uint8Array(next.length);
  for (let i = sequence.length - 1; i >= 0; i--) {
    const cell = sequence[i];
    if (cell === outlet || (next[cell] >= 0 && inside[next[cell]])) inside[cell] = 1;
  }
  return sequence.filter((cell) => inside[cell] === 1).sort();
}

/** For each cell where water leaves the grid, the one of `cells` that brings it the largest drainage area. */
export function mainInflows({ next, drainageArea }: Drainage, cells: Int32Array): Map<number, number> {
  const inflows = new Map<number, number>();
  for (const cell of cells) {
    const receiver = next[cell];
    if (receiver < 0 || next[receiver] >= 0) continue;
    const best = inflows.get(receiver);
    if (best === undefined || drainageArea[cell] > drainageArea[best]) inflows.set(receiver, cell);
  }
  return inflows;
}
