// When a function is replaced in mid-run, the new one goes on from what the run has made of the old one's state.
import { isObject } from '../../code/contents.js';
import { sameRecorded, type Recorded, type Successors } from '../../code/recorded.js';
import { textOf } from '../../code/source.js';
import { restoreState } from './copy.js';
import { changedFields, copyField, fieldName, fieldsOf, hasFields, objectsIn, WHOLE, type Fields } from './fields.js';
import type { StateRecord } from './record.js';

/** The state to go on with. */
export interface Carried {
  readonly state: unknown;
  /** For objects and classes of the old set-up, those of the new one that the state should now refer to. */
  readonly successors: Successors;
  /** A field whose value in the run could not be kept. */
  readonly lost?: string;
  /** A field whose new code could not be put in place. */
  readonly oldCode?: string;
  /** A field that the run has changed, and inside which the new set-up gives other values. */
  readonly oldValues?: string;
}

const typeOf = (value: unknown): string => Object.prototype.toString.call(value);

/**
 * Keeps the old state's objects, since its closures are tied to them. The fields that the run has left as `oldFresh`
 * had them take the values of `fresh`, which the new set-up has made.
 */
export function carryState(oldFresh: Fields, old: StateRecord, fresh: StateRecord, hasNewValues: boolean): Carried {
  const successors: Successors = new Map();
  const [oldFields, newFields] = [fieldsOf(old), fieldsOf(fresh)];
  const changed = new Set(changedFields(oldFresh, oldFields));
  if (fresh.value === undefined || old.value === undefined) return { state: fresh.value, successors };
  if (
    oldFields.has(WHOLE) !== newFields.has(WHOLE) ||
    (oldFields.has(WHOLE) && typeOf(old.value) !== typeOf(fresh.value))
  )
    return { state: fresh.value, successors, ...((changed.size > 0 || old.hidden) && { lost: 'state' }) };
  restoreState(old);

  let state = old.value;
  let lost: string | undefined;
  let oldCode: string | undefined;
  let oldValues: string | undefined;
  const mayHide = Boolean(old.hidden ?? fresh.hidden);
  const codeIn = (fields: Fields, key: PropertyKey): string =>
    fields.has(key)
      ? [...objectsIn(fields.get(key)!)]
          .filter((each) => typeof each === 'function' && fields.get(key)!.contents.has(each))
          .map(textOf)
          .join()
      : '';
  for (const key of new Set([...newFields.keys(), ...oldFields.keys()])) {
    const [was, is] = [oldFresh.get(key), newFields.get(key)];
    const pairs: Successors = new Map();
    const [oldText, newText] = [codeIn(oldFresh, key), codeIn(newFields, key)];
    // Two closures with the same text may hold other values.
    const mayDiffer = hasNewValues && newText !== '';
    if ((was && is ? sameRecorded(was, is, pairs) : was === is) && !mayDiffer) continue;
    const isRunsOwn = changed.has(key) || (mayHide && (oldText || newText) !== '');
    const isRetyped =
      was && is && isDefined(was.value) && isDefined(is.value) && typeOf(was.value) !== typeOf(is.value);
    if (isRunsOwn && oldFields.has(key) && !isRetyped) {
      if (newText !== oldText || mayDiffer || (!changed.has(key) && is)) oldCode ??= fieldName(key);
      else if (was && is && hasOtherFields(was, is, oldFields.get(key)!)) oldValues ??= fieldName(key);
      continue;
    }
    if (changed.has(key) && !oldFields.has(key)) continue;
    if (changed.has(key)) lost ??= fieldName(key);
    if (fresh.hidden && newText !== '') oldCode ??= fieldName(key);
    for (const [before, after] of pairs) if (before !== old.value) successors.set(before, after);
    if (key === WHOLE) state = fresh.value;
    else copyField(state as object, key, fresh);
  }
  if (hasFields(state) && isObject(fresh.value)) Reflect.setPrototypeOf(state, Object.getPrototypeOf(fresh.value));
  return { state, successors, lost, oldCode, oldValues };
}

const isDefined = (value: unknown): boolean => value !== undefined && value !== null;

/** Whether an object now starts with another value in some field that the run leaves alone, such as a coefficient. */
function hasOtherFields(was: Recorded, is: Recorded, inRun: Recorded): boolean {
  const partsOf = ({ value, contents }: Recorded): Map<PropertyKey, Recorded> => {
    const held = contents.get(value as object);
    const parts = held && [...held.keys.map((key, i) => [key, held.values[i]] as const), ...held.items.entries()];
    return new Map(parts?.map(([key, part]) => [key, { value: part, contents }]));
  };
  const seen = new Set<unknown>();
  for (const open = [[was, is, inRun]]; open.length > 0;) {
    const [before, after, now] = open.pop()!.map(partsOf);
    for (const [key, part] of after) {
      const [old, present] = [before.get(key), now.get(key)];
      if (!old && !present) return true;
      if (!old || !present || seen.has(part.value)) continue;
      if (!isObject(part.value)) {
        if (!Object.is(old.value, part.value) && Object.is(old.value, present.value)) return true;
      } else if (seen.add(part.value)) open.push([old, part, present]);
    }
  }
  return false;
}
