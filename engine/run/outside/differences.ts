import { readContents, type Contents } from '../../code/contents.js';
import { origins } from '../../code/origins.js';
import { hashRecorded, sameRecorded, type Recorded, type Successors } from '../../code/recorded.js';
import { textOf } from '../../code/source.js';
import type { Signature } from '../../model/signature.js';
import { sameValues } from '../state/record.js';
import { authorOf, type OutsideRecord } from './record.js';

/** How the outside variables of two versions of a function differ. */
export interface OutsideDifferences {
  /** The variables whose values are not alike. */
  readonly names: string[];
  /** For an object of the earlier version, the one that has taken its place, as when its cell was run again. */
  readonly successors: Successors;
}

/** What a partial record lacks is read as it is now, and only where it is not the very same object. */
function valuesOf({ variables, contents, isPartial }: OutsideRecord, name: string): Recorded[] {
  const readMore = (object: object): Contents | undefined =>
    typeof object === 'object' && authorOf(object) === 'user' ? readContents(object) : undefined;
  const variable = variables.get(name);
  return variable?.bindings.map(({ value }) => ({ value, contents, ...(isPartial && { readMore }) })) ?? [];
}

/** Of an object that the code only takes named fields from, as in `config.k`, those fields. The others do not count. */
function usedParts(record: OutsideRecord, name: string, users: readonly object[]): Recorded[] {
  const values = valuesOf(record, name);
  const contents = values.length === 1 ? record.contents.get(values[0].value as object) : undefined;
  if (contents?.prototype !== Object.prototype || contents.descriptors || !/^\w+$/.test(name)) return values;
  const uses = [
    ...users
      .map(textOf)
      .join()
      .matchAll(new RegExp(`\\b${name}\\b(?:\\.([\\w$]+)\\b(?!\\s*\\())?`, 'g')),
  ];
  if (uses.length === 0 || uses.some(([, key]) => key === undefined)) return values;
  return uses.map(([, key]) => ({ ...values[0], value: contents.values[contents.keys.indexOf(key)] }));
}

/** Compares by value the variables that both records have and that are `wanted`. */
export function compareOutside(
  before: OutsideRecord,
  now: OutsideRecord,
  wanted: (name: string) => boolean,
): OutsideDifferences {
  const successors: Successors = new Map();
  const names = [...(before === now ? [] : before.variables.keys())].filter((name) => {
    const [was, is] = [valuesOf(before, name), valuesOf(now, name)];
    const alike = wanted(name) ? was.map((each, i) => !is[i] || sameRecorded(each, is[i], successors)) : [];
    if (!alike.includes(false)) return false;
    const { users } = now.variables.get(name)!;
    const [used, usedNow] = [usedParts(before, name, users), usedParts(now, name, users)];
    return used.length !== usedNow.length || used.some((each, i) => !sameRecorded(each, usedNow[i]));
  });
  // An object that is still in use has no successor: the variable has only been pointed elsewhere.
  for (const object of successors.keys()) if (now.places.has(object as object)) successors.delete(object);
  return { names, successors };
}

/** A hash of each variable that is `wanted`, by which a saved file can tell that it has changed. */
export function hashOutside(record: OutsideRecord, wanted: (name: string) => boolean): Record<string, string> {
  const names = [...record.variables.keys()].filter(wanted);
  return Object.fromEntries(names.map((name) => [name, hashRecorded(valuesOf(record, name)[0])]));
}

/** Whether two functions have the same hooks and declarations. Their outside variables are another matter. */
export function sameCode(a: Signature, b: Signature): boolean {
  if (a === b) return true;
  const [madeA, madeB] = [origins.get(a.fn), origins.get(b.fn)];
  if (madeA || madeB) return madeA === madeB || sameValues(madeA, madeB);
  const text = (value: unknown): unknown => (typeof value === 'function' ? textOf(value) : value);
  const partsOf = ({ unitClass, period, params, declared, requiresFiles, hooks }: Signature): unknown => [
    [unitClass, period, params, requiresFiles],
    declared.map((each) => ({ ...each, initial: text(each.initial) })),
    Object.values(hooks).map(text),
  ];
  return sameValues(partsOf(a), partsOf(b));
}
