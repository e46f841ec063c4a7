import { classOfPrototype, mapContents, plainProperty, readContents, writeContents } from '../../code/contents.js';
import type { Recorded } from '../../code/recorded.js';
import { changedKeys, withKeys } from '../../code/slots.js';
import { stateMigrations } from '../capture/migrations.js';
import { reviveState, type StateData } from '../capture/state.js';
import { changedInSomeRun } from '../outside/object-log.js';
import { pathOf, type OutsideRecord } from '../outside/record.js';
import { replaceReferences } from '../state/copy.js';
import { copyField, fieldsOf, hasFields, objectsIn } from '../state/fields.js';
import { recordState } from '../state/record.js';
import type { World } from '../world.js';
import type { Rehearsal } from './draft.js';
import type { Plan } from './plan.js';

export type Warn = (code: string, text: string) => void;

export const RUN_AGAIN = 'Call sim.reset() to run it all from the start.';

/** For each loading: the copies that stand for outside objects. Two functions that shared one still do. */
const standIns = new WeakMap<Rehearsal, Map<object, object>>();

/** The stored state, with the classes, the code and the constants that only a new set-up can supply. */
export function storedState(
  world: World,
  plan: Plan,
  rehearsal: Rehearsal,
  outside: OutsideRecord,
  warn: Warn,
): unknown {
  const { id, memory } = plan.runner;
  const fresh = rehearsal.fresh.get(id)!;
  const { memory: stored, isChanged } = plan.stored!;
  const prototypes = [
    ...Array.from(outside.places.keys(), (each) =>
      typeof each === 'function' ? (each.prototype as object) : undefined,
    ),
    ...Array.from(fresh.record.contents.values(), ({ prototype }) => prototype),
  ];
  const classes = new Map(prototypes.map((each) => [each ? classOfPrototype(each)?.name : undefined, each]));
  const { root, objects } = reviveState(
    stored.state,
    id,
    world.landscape.registry,
    (name) => classes.get(name) ?? undefined,
  );
  const record = recordState(root, id, outside);

  if (!standIns.has(rehearsal)) standIns.set(rehearsal, new Map());
  const originals = findOriginals(plan, stored.state, { ...record, objects }, outside, standIns.get(rehearsal)!, warn);
  const revived = replaceReferences(record, originals);
  if (!stored.byField || !hasFields(fresh.state))
    return !stored.byField && revived !== undefined && fresh.state !== undefined ? revived : fresh.state;
  if (originals.has(root as object)) return revived;

  const migrate = stateMigrations.get(memory.signature.fn);
  const state = (migrate?.(revived as never, fresh.state) ?? revived) as object;
  const isSameFunction = !migrate && !stored.replaced && stored.due !== undefined && !isChanged?.(memory.signature);
  const freshFields = fieldsOf(fresh.record);
  // A file that does not list the deleted fields lacks only those, and the ones with code.
  const isDeleted = (key: PropertyKey): boolean =>
    stored.deleted?.includes(String(key)) ??
    (isSameFunction &&
      ![...objectsIn(freshFields.get(key)!)].some(
        (each) => !fresh.record.contents.has(each) || typeof each === 'function',
      ));
  const lacking = [...freshFields.keys()].filter((key) => !Object.hasOwn(state, key) && !isDeleted(key));
  if (fresh.record.hidden) {
    // Its closures are tied to the object that the set-up has made.
    for (const key of freshFields.keys()) if (isDeleted(key)) Reflect.deleteProperty(fresh.state, key);
    for (const [key, value] of Object.entries(state)) Reflect.defineProperty(fresh.state, key, plainProperty(value));
    return fresh.state;
  }
  for (const key of lacking) copyField(state, key, fresh.record);
  return Object.setPrototypeOf(state, Object.getPrototypeOf(fresh.state));
}

/**
 * For each revived object that was an outside one, the object to use. One that the run changes is given its stored
 * contents, unless another simulation is using it: then the copy serves.
 */
function findOriginals(
  { runner: { id, world } }: Plan,
  stored: StateData,
  revived: Recorded & { objects: unknown[] },
  outside: OutsideRecord,
  copies: Map<object, object>,
  warn: Warn,
): Map<object, object> {
  const originals = new Map<object, object>();
  const toFill: [copy: object, original: object][] = [];
  const paths = stored.outside
    ? Array.from(outside.places.keys(), (each) => [pathOf(outside, each), each] as const)
    : [];
  const byPath = new Map(paths.reverse());
  const inUse = new Set(
    paths.filter(([, each]) => changedInSomeRun.has(each)).map(([, each]) => outside.places.get(each)!.variable),
  );
  const isReadBySome = (object: object): boolean =>
    [...world.draft!.definition.outside.values(), outside].some(
      ({ places, variables }) => variables.get(places.get(object)?.variable ?? '')?.isRead,
    );
  for (const { node, path, isConstant } of stored.outside ?? []) {
    const [copy, original] = [revived.objects[node] as object, byPath.get(path)];
    if (original && (isConstant || !outside.contents.has(original) || typeof original === 'function'))
      originals.set(copy, original);
    else if (original && !inUse.has(outside.places.get(original)!.variable)) {
      originals.set(copy, original);
      toFill.push([copy, original]);
    } else if (original ? isReadBySome(original) : isConstant) {
      const text = `The state of ${id} held ${path} itself, and now holds only a copy of what that was.`;
      warn('inexact-state', `${text} Let state make an object of its own. ${RUN_AGAIN}`);
    } else if (original && copies.has(original)) originals.set(copy, copies.get(original)!);
    else if (original) copies.set(original, copy);
  }
  for (const [copy, original] of toFill) {
    const now = readContents(original);
    const saved = mapContents(revived.contents.get(copy)!, (each) => originals.get(each as object) ?? each);
    // A field with code in it is not stored, and stays.
    const isStored = (key: PropertyKey): boolean => typeof now.values[now.keys.indexOf(key)] !== 'function';
    writeContents(original, withKeys(now, saved, changedKeys(now, saved).filter(isStored)));
  }
  return originals;
}
