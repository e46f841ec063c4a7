/** A grid with a border of empty cells, so that every cell with data has eight neighbours. */
export interface Surface {
  readonly width: number;
  /** NaN where there is no data. */
  readonly levels: Float64Array;
  /** The index offsets of the neighbours: east and west, south and north, then the diagonals. */
  readonly offsets: readonly number[];
}

export function withBorder(values: Float64Array, cols: number, rows: number): Surface {
  const width = cols + 2;
  const levels = new Float64Array(width * (rows + 2)).fill(NaN);
  for (let row = 0; row < rows; row++) levels.set(values.subarray(row * cols, (row + 1) * cols), (row + 1) * width + 1);
  return { width, levels, offsets: [1, -1, width, -width, width + 1, width - 1, 1 - width, -1 - width] };
}

/**
 * Raises each depression to the level at which it spills, and returns a mark on the cells where water may leave. This is
 * Priority-Flood (Barnes, Lehman and Mulla, 2014). Water flows around a hole in the data, or a river would end in it.
 */
export function fillDepressions({ levels, offsets }: Surface): Uint8Array {
  const [seen, exits] = [new Uint8Array(levels.length), new Uint8Array(levels.length)];
  const stack = new Int32Array(levels.length);
  const heap = new MinHeap(levels);
  for (let gap = 0; gap < levels.length; gap++) {
    // The first gap is the area outside the data. When a hole is reached, only an island inside it can still be unseen.
    if (seen[gap] || !Number.isNaN(levels[gap])) continue;
    let top = 0;
    seen[(stack[top++] = gap)] = 1;
    while (top > 0) {
      const cell = stack[--top];
      for (const offset of offsets) {
        const next = cell + offset;
        if (next < 0 || next >= levels.length || seen[next]) continue;
        seen[next] = 1;
        if (Number.isNaN(levels[next])) stack[top++] = next;
        else exits[heap.push(next)] = 1;
      }
    }
    while (top > 0 || heap.size > 0) {
      const cell = top > 0 ? stack[--top] : heap.pop();
      for (const offset of offsets) {
        const next = cell + offset;
        if (seen[next] || Number.isNaN(levels[next])) continue;
        seen[next] = 1;
        if (levels[next] > levels[cell]) heap.push(next);
        else levels[(stack[top++] = next)] = levels[cell];
      }
    }
  }
  return exits;
}

/** A priority queue of cells, the lowest first. */
class MinHeap {
  size = 0;
  private readonly cells: Int32Array;

  constructor(private readonly levels: Float64Array) {
    this.cells = new Int32Array(levels.length);
  }

  push(cell: number): number {
    const { cells, levels } = this;
    let at = this.size++;
    for (; at > 0 && levels[cells[(at - 1) >> 1]] > levels[cell]; at = (at - 1) >> 1) cells[at] = cells[(at - 1) >> 1];
    return (cells[at] = cell);
  }

  pop(): number {
    const { cells, levels } = this;
    const [lowest, last] = [cells[0], cells[--this.size]];
    let at = 0;
    for (let child = 1; child < this.size; at = child, child = 2 * at + 1) {
      if (child + 1 < this.size && levels[cells[child + 1]] < levels[cells[child]]) child++;
      if (levels[cells[child]] >= levels[last]) break;
      cells[at] = cells[child];
    }
    cells[at] = last;
    return lowest;
  }
}
