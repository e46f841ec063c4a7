import { compareText } from '../compare-text.js';
import { Hash } from '../hash.js';
import type { Value } from '../values.js';
import { readSlot } from './slots.js';
import type { Column } from './column.js';
import { keyOf, type Store } from './store.js';

/** The columns by class and name, whatever the order in which they were made. */
function sortedColumns(store: Store): Column[] {
  const key = ({ info }: Column): string => keyOf(info.name, info.type);
  return [...store.columns].sort(
    (a, b) => compareText(a.classInfo.name, b.classInfo.name) || compareText(key(a), key(b)),
  );
}

/** A hash of every kept value with its variable, unit and date. How the values are stored plays no part. */
export function fingerprint(store: Store, through: number): string {
  const hash = new Hash();
  for (const { info, classInfo, history } of sortedColumns(store)) {
    const units = [...store.landscape.ordered(classInfo)].sort((a, b) => a.id - b.id);
    let named = false;
    history.forEach(history.rowFrom(store.droppedThrough + 1), history.rowFrom(through + 1), (time, block, offset) => {
      let dated = false;
      for (const { id, index } of units) {
        const value = index < block.width ? readSlot(block, offset + index) : undefined;
        if (value === undefined) continue;
        if (!named) hash.text(classInfo.name).text(keyOf(info.name, info.type));
        if (!dated) hash.word(-1).number(store.clock.begin + time);
        named = dated = true;
        addValue(hash.number(id), value);
      }
    });
  }
  return hash.hex();
}

function addValue(hash: Hash, value: Value): void {
  if (typeof value === 'number') hash.number(value);
  else if (Array.isArray(value)) {
    hash.text('list').word(value.length);
    for (const item of value) addValue(hash, item);
  } else if (typeof value === 'object' && value !== null) {
    addValue(hash.text('map'), Object.entries(value).sort(([a], [b]) => compareText(a, b)) as Value);
  } else hash.text(typeof value).text(String(value));
}
