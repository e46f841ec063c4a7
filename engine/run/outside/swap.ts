// Puts outside variables back to recorded values, so that a replay runs with the helpers and constants of its time and
// leaves no trace. Variables of a closure cannot be set; a notebook's can.
import { readContents, writeContents } from '../../code/contents.js';
import type { OutsideRecord } from './record.js';

/** What undoes each write, oldest first. */
export type UndoList = (() => void)[];

/** Gives their recorded values to the variables that are `wanted`, and their contents to the objects in them. */
export function writeOutside(record: OutsideRecord, wanted: (name: string) => boolean, undo?: UndoList): void {
  for (const [name, { bindings }] of record.variables) {
    for (const { holder, key, value } of wanted(name) ? bindings : []) {
      const present = holder && Object.getOwnPropertyDescriptor(holder, key!);
      if (!present?.writable || Object.is(present.value, value)) continue;
      undo?.push(() => Reflect.set(holder!, key!, present.value));
      Reflect.set(holder!, key!, value);
    }
  }
  for (const [object, contents] of record.contents) {
    if (!wanted(record.places.get(object)!.variable)) continue;
    const present = readContents(object, contents);
    if (present === contents) continue;
    undo?.push(() => writeContents(object, present));
    writeContents(object, contents);
  }
}

/** The variables of a closure, which `writeOutside` cannot set, whose values differ between two records. */
export function unsettableChanges(before: OutsideRecord, now: OutsideRecord): string[] {
  return [...before.variables]
    .filter(([name, { bindings }]) =>
      bindings.some(({ holder, value }, i) => {
        const present = now.variables.get(name)?.bindings[i];
        return !holder && present && !present.holder && !Object.is(present.value, value);
      }),
    )
    .map(([name]) => name);
}
