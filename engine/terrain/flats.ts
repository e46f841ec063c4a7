import type { Surface } from './fill.js';

/** In `next`, which gives the cell that each drains to: none has been found yet, or water leaves the grid here. */
export const UNDRAINED = 0;
export const OUTLET = -1;

/**
 * Gives flow directions to the cells of flats: towards lower terrain and away from higher terrain, so that the flow
 * converges in the middle (Garbrecht and Martz, 1997; Barnes, Lehman and Mulla, 2014). A flat that touches no cell
 * with a flow direction is left as it is.
 */
export function drainFlats({ levels, offsets }: Surface, next: Int32Array): void {
  const isFlat = (cell: number): boolean => next[cell] === UNDRAINED && !Number.isNaN(levels[cell]);
  const queue = new Int32Array(levels.length);
  /** For each flat cell, the steps to the nearest that passes the test, from 1; 0 if there is no way. */
  const distances = (isStart: (cell: number, neighbour: number) => boolean): Int32Array => {
    const found = new Int32Array(levels.length);
    let end = 0;
    for (let cell = 0; cell < levels.length; cell++) {
      if (isFlat(cell) && offsets.some((offset) => isStart(cell, cell + offset))) found[(queue[end++] = cell)] = 1;
    }
    for (let i = 0; i < end; i++) {
      for (const offset of offsets) {
        // Two flat cells side by side are at one level, since neither has a lower neighbour.
        const cell = queue[i] + offset;
        if (found[cell] === 0 && isFlat(cell)) found[(queue[end++] = cell)] = found[queue[i]] + 1;
      }
    }
    return found;
  };
  const toLowerEdge = distances((cell, other) => levels[other] === levels[cell] && next[other] !== UNDRAINED);
  const toHigherEdge = distances((cell, other) => levels[other] > levels[cell]);
  // A step towards the exit gains 2, and loses 1 at most, so there is always a way down.
  const rank = (cell: number): number =>
    toLowerEdge[cell] === 0 ? -Infinity : 2 * toLowerEdge[cell] - toHigherEdge[cell];
  for (let cell = 0; cell < levels.length; cell++) {
    if (toLowerEdge[cell] === 0) continue;
    let lowest = rank(cell);
    for (const offset of offsets) {
      if (levels[cell + offset] !== levels[cell] || rank(cell + offset) >= lowest) continue;
      lowest = rank(cell + offset);
      next[cell] = cell + offset;
    }
  }
}
