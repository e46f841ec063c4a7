import type { Unit } from '../../landscape/unit.js';
import { typeOf } from '../../model/signature.js';
import type { VariableHandle } from '../../model/variable-handle.js';
import { readSlot } from '../../variables/slots.js';
import type { Runner } from '../runner.js';
import type { World } from '../world.js';

/**
 * Under the 2.x rule step 0 holds initial values, set in `initializeRun` or declared. A function that gives none for
 * some variable is taken to be written for the 1.6 rule, and computes step 0: then this returns false.
 */
export function setInitialValues(runner: Runner): boolean {
  const { creators, world } = runner;
  const declaresAll = creators.every(({ declared }) => declared.initial !== undefined || declared.sparse);
  if (!declaresAll && creators.every(({ column }) => column!.countWritten() === 0)) return false;
  runner.open('initializeRun');
  try {
    for (const handle of creators) {
      const column = handle.column!;
      column.pending = handle.declared.sparse ? 'some' : 'all';
      if (handle.declared.initial !== undefined) setDeclaredValues(handle, world.landscape.ordered(column.classInfo));
    }
  } catch (thrown) {
    throw runner.explain(thrown);
  } finally {
    runner.close();
  }
  return true;
}

/** Gives its declared initial value to each unit that `initializeRun` has given none. */
function setDeclaredValues(handle: VariableHandle, units: readonly Unit[]): void {
  const column = handle.column!;
  const { initial } = handle.declared;
  if (typeof initial === 'number' && typeOf(handle.declared) === 'double' && column.countWritten() === 0)
    return handle.setAll(new Float64Array(column.classInfo.units.length).fill(initial));
  for (const unit of units)
    if (readSlot(column.now, unit.index) === undefined) handle.set(unit, handle.initialOf(unit)!);
}

/** In mid-run, a new variable starts from its initial values, and one that has a past keeps it. */
export function keepInitialValues(world: World): void {
  if (world.stepsDone === 0) return;
  for (const column of world.store.columns) {
    if (column.history.length === 0) column.commit(world.setUpTime, column.countWritten());
    column.pending = 'no';
    column.clearNow();
  }
}
