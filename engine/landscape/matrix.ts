import { wholeNumber } from '../arguments.js';
import { ThalwegError } from '../errors.js';
import { addUnit } from './edits.js';
import type { Landscape } from './landscape.js';
import type { Unit } from './unit.js';

/** Adds a grid of units of order 1, numbered from 1 row by row, each linked to its four neighbours. */
export function buildUnitsMatrix(landscape: Landscape, unitClass: string, cols: number, rows: number): Unit[] {
  const size =
    wholeNumber(cols, 0, 'The columns of a units matrix') * wholeNumber(rows, 0, 'The rows of a units matrix');
  landscape.registry.checkRoom(size, [unitClass], `A ${cols} × ${rows} matrix`, 'Give it fewer rows or columns.');
  for (let id = 1; id <= size; id++) {
    if (landscape.find(unitClass, id)) {
      throw new ThalwegError(
        'duplicate-unit',
        `A ${cols} × ${rows} matrix needs the ids 1 to ${size}, and ${unitClass}#${id} exists already. Build it in a new class.`,
      );
    }
  }
  const cells = Array.from({ length: size }, (_, i) => addUnit(landscape, unitClass, i + 1, { order: 1 }));
  cells.forEach((cell, i) => {
    if (i % cols > 0) cell.connectTo(cells[i - 1]);
    if (i % cols < cols - 1) cell.connectTo(cells[i + 1]);
    if (i >= cols) cell.connectTo(cells[i - cols]);
    if (i + cols < size) cell.connectTo(cells[i + cols]);
  });
  return cells;
}
