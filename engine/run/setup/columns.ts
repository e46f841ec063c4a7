import { infoOf, type Diagnostic, type Source } from '../../model/checks.js';
import { conversion, IDENTITY } from '../../model/measures.js';
import { convert } from '../../model/variable-handle.js';
import { Column, type VariableInfo } from '../../variables/column.js';
import { History } from '../../variables/history.js';
import { keyOf, type Store } from '../../variables/store.js';

const MIN_BLOCK_ROWS = 8;

export function emptyColumn({ landscape, keep, clock }: Store, info: VariableInfo): Column {
  return new Column(
    info,
    landscape.registry.unitClass(info.unitClass),
    new History(Math.max(MIN_BLOCK_ROWS, keep), clock.lastStep + 1),
  );
}

/**
 * Gives the store a column for each variable of the model. A variable that has values keeps them, converted if it is
 * now declared in another measure; so does one that no function produces any more. The old list is left as it was.
 */
export function createColumns(store: Store, sources: ReadonlyMap<string, Source>): Diagnostic[] {
  const faults: Diagnostic[] = [];
  // For each old column that stays, and each new one, in order: the column that takes its place.
  const columns = new Map(store.columns.map((column) => [column, column.history.length > 0 ? column : undefined]));
  for (const source of sources.values()) {
    const info = infoOf(source);
    const classInfo = store.landscape.unitClass(info.unitClass);
    const old = store.byKey(classInfo, keyOf(info.name, info.type));
    if (!old || old.history.length === 0) {
      const empty = emptyColumn(store, info);
      columns.set(old ?? empty, empty);
      continue;
    }
    const change = conversion(old.info.measure, info.measure);
    if (change === 'clash' || old.info.type !== info.type) {
      const [was, is] = [old.info, info].map(({ measure, type }) => (change === 'clash' ? measure : type));
      const message =
        `${info.producer} now declares ${info.name} on ${info.unitClass} as ${is}, but the steps done so far hold it as ${was}. ` +
        'Call sim.reset() to start again, or declare it as before.';
      faults.push({
        code: 'changed-variable',
        severity: 'error',
        message,
        functionId: info.producer,
        variable: info.name,
      });
    } else if (JSON.stringify(info) !== JSON.stringify(old.info)) {
      const history = change === IDENTITY ? old.history.fork() : old.history.map((value) => convert(value, change));
      columns.set(old, new Column(info, classInfo, history));
    }
  }
  store.columns = [...columns.values()].filter((column) => column !== undefined);
  return faults;
}
