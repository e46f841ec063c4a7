import type { Surface } from './fill.js';

/** In `next`, which gives the cell that each drains to: none has been found yet, or water leaves the grid here. */
export const UNDRAINED = 0;
export const OUTLET = -1;

/**
 * Leads the cells with no lower neighbour across their flat, towards its way out and away from its higher shores, so
 * that they gather in its middle (Garbrecht and Martz, 1997; Barnes, Lehman and Mulla, 2014). Flats with no way out
 * among the cells that drain already are left as they are.
 */
export function drainFlats({ levels, steps }: Surface, next: Int32Array): void {
  const isFlat = (cell: number): boolean => next[cell] === UNDRAINED && !Number.isNaN(levels[cell]);
  const queue = new Int32Array(levels.length);
  /** For each flat cell, the steps to the nearest that passes the test, from 1; 0 if there is no way. */
  const distances = (isStart: (cell: number, neighbour: number) => boolean): Int32Array => {
    const found = new Int32Array(levels.length);
    let end = 0;
    for (let cell = 0; cell < levels.length; cell++) {
      if (isFlat(cell) && steps.some((step) => isStart(cell, cell + step))) found[(queue[end++] = cell)] = 1;
    }
    for (let i = 0; i < end; i++) {
      for (const step of steps) {
        // Two flat cells side by side are at one level, since neither has a lower neighbour.
        const cell = queue[i] + step;
        if (found[cell] === 0 && isFlat(cell)) found[(queue[end++] = cell)] = found[queue[i]] + 1;
      }
    }
    return found;
  };
  const toExit = distances((cell, other) => levels[other] === levels[cell] && next[other] !== UNDRAINED);
  const toShore = distances((cell, other) => levels[other] > levels[cell]);
  // A step towards the exit gains 2, and loses 1 at most, so there is always a way down.
  const rank = (cell: number): number => (toExit[cell] === 0 ? -Infinity : 2 * toExit[cell] - toShore[cell]);
  for (let cell = 0; cell < levels.length; cell++) {
    if (toExit[cell] === 0) continue;
    let lowest = rank(cell);
    for (const step of steps) {
      if (levels[cell + step] !== levels[cell] || rank(cell + step) >= lowest) continue;
      lowest = rank(cell + step);
      next[cell] = cell + step;
    }
  }
}
