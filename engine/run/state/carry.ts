// When a function is replaced in mid-run, the new one goes on from what the run has made of the old one's state.
import { isObject } from '../../code/contents.js';
import { sameRecorded, type Successors } from '../../code/recorded.js';
import { textOf } from '../../code/source.js';
import { changedFields, copyField, fieldName, fieldsOf, hasFields, objectsIn, WHOLE, type Fields } from './fields.js';
import { restoreState, type StateRecord } from './record.js';

/** The state to go on with. */
export interface Carried {
  readonly state: unknown;
  /** For objects and classes of the old set-up, those of the new one that the state should now refer to. */
  readonly successors: Successors;
  /** A field whose value in the run could not be kept. */
  readonly lost?: string;
  /** A field whose new code could not be put in place. */
  readonly oldCode?: string;
}

const typeOf = (value: unknown): string => Object.prototype.toString.call(value);

/**
 * Keeps the old state's objects, since its closures are tied to them. The fields that the run has left as `oldFresh`
 * had them take the values of `fresh`, which the new set-up has made.
 */
export function carryState(oldFresh: Fields, old: StateRecord, fresh: StateRecord): Carried {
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
  const mayHide = Boolean(old.hidden ?? fresh.hidden);
  const codeIn = (fields: Fields, key: PropertyKey): string =>
    fields.has(key)
      ? [...objectsIn(fields.get(key)!)]
          .filter((each) => typeof each === 'function')
          .map(textOf)
          .join()
      : '';
  for (const key of new Set([...newFields.keys(), ...oldFields.keys()])) {
    const [was, is] = [oldFresh.get(key), newFields.get(key)];
    const pairs: Successors = new Map();
    if (was && is ? sameRecorded(was, is, pairs) : was === is) continue;
    const [oldText, newText] = [codeIn(oldFresh, key), codeIn(newFields, key)];
    const isRunsOwn = changed.has(key) || (mayHide && (oldText || newText) !== '');
    const isRetyped =
      was && is && isDefined(was.value) && isDefined(is.value) && typeOf(was.value) !== typeOf(is.value);
    if (isRunsOwn && oldFields.has(key) && !isRetyped) {
      if (newText !== oldText || (!changed.has(key) && is)) oldCode ??= fieldName(key);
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
  return { state, successors, lost, oldCode };
}

const isDefined = (value: unknown): boolean => value !== undefined && value !== null;
