// Gives a function of a loaded simulation its stored memory.
import { classOfPrototype, plainProperty } from '../../code/contents.js';
import { sameRecorded } from '../../code/recorded.js';
import { textOf } from '../../code/source.js';
import { LandscapeEditor } from '../../landscape/editor.js';
import { Unit } from '../../landscape/unit.js';
import { listOf } from '../../message-text.js';
import { stateMigrations } from '../capture/migrations.js';
import { reviveState } from '../capture/state.js';
import type { SavedMemory } from '../history/run-history.js';
import { recordMemory, restoreRecords } from '../history/snapshots.js';
import { pathOf, type OutsideRecord } from '../outside/record.js';
import { outsideMemoryText } from '../outside/warnings.js';
import { replaceReferences } from '../state/copy.js';
import { copyField, fieldsOf, hasFields, objectsIn, withFields } from '../state/fields.js';
import { recordState, restoreState } from '../state/record.js';
import type { Definition, World } from '../world.js';
import { changedSinceSaving } from './changes.js';
import type { Rehearsal } from './draft.js';
import type { Plan } from './plan.js';
import { firstDue } from './schedule.js';

type Warning = [code: string, text: string];
type Warn = (code: string, text: string) => void;

const RUN_AGAIN = 'Call sim.reset() to run it all from the start.';

/** Gives the warnings that the user must see before the run goes on. */
export function resume(world: World, definition: Definition, plan: Plan, rehearsal: Rehearsal): Warning[] {
  const { id, memory } = plan.runner;
  const stored = plan.stored!.memory;
  const fresh = rehearsal.fresh.get(id)!;
  const outside = definition.outside.get(memory.signature)!;
  const warnings: Warning[] = [];
  const warn: Warn = (code, text) => void warnings.push([code, text]);
  const { complete, startUsedParams, setUpEdits } = fresh;
  Object.assign(memory, {
    complete,
    startUsedParams,
    setUpEdits,
    initialized: true,
    fresh: fresh.fresh,
    ranAt: stored.ranAt,
  });
  // With a fixed period the schedule follows from the clock, also if the period is now another.
  memory.due =
    stored.due !== undefined && world.freelyScheduled
      ? (stored.due ?? Infinity)
      : firstDue(plan.runner, world.clock.timeAfter(world.stepsDone) + 1);

  const rebuilt = stored.incomplete === undefined ? undefined : rehearsal.rebuilt?.get(id);
  if (rebuilt) {
    restoreRecords(world, [rebuilt.record]);
    memory.state = rebuilt.state;
  } else {
    restoreState(fresh.record, (object) => outside.places.has(object));
    memory.state = storedState(world, plan, fresh, outside, warn);
    const isOwn = (key: PropertyKey): boolean => stored.byField && !stored.changed.includes(String(key));
    const fields = fieldsOf(recordMemory(world, memory));
    memory.fresh = withFields(fresh.fresh, [...fields.keys()].filter(isOwn), fields);
  }
  if (stored.incomplete !== undefined && !rebuilt) {
    const text = `${stored.incomplete} of ${id} holds code or other things that cannot be stored, and running the steps again did not bring it back: ${rehearsal.obstacle}.`;
    warn('inexact-state', `${text} So it may be wrong. Keep only data in the state. ${RUN_AGAIN}`);
  }
  if (stored.outsideMemory !== undefined)
    warn('outside-state', outsideMemoryText(id, stored.outsideMemory, 'the saved file does not hold that'));
  const changed = changedSinceSaving(definition, memory.signature, plan.stored!);
  if (changed.length > 0) {
    const text = `${id} uses ${listOf(changed)}, which had another value when the simulation was saved.`;
    warn('changed-function', `${text} Put that back to go on as it would have. ${RUN_AGAIN}`);
  }
  warnOfOtherSimulation(world, id, outside, warn);
  return warnings;
}

/** The stored state, with the classes, the code and the constants that only a new set-up can supply. */
function storedState(world: World, plan: Plan, fresh: SavedMemory, outside: OutsideRecord, warn: Warn): unknown {
  const { id, memory } = plan.runner;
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

  const originals = new Map<object, object>();
  const paths = stored.state.outside?.length
    ? Array.from(outside.places.keys(), (each) => [pathOf(outside, each), each] as const)
    : [];
  const byPath = new Map(paths.reverse());
  for (const { node, path, isConstant } of stored.state.outside ?? []) {
    const [copy, original] = [objects[node] as object, byPath.get(path)];
    const isSame = (): boolean =>
      typeof original === 'function' ||
      sameRecorded({ value: copy, contents: record.contents }, recordState(original, id, outside));
    if (original && (isConstant || isSame())) originals.set(copy, original);
    else if (isConstant || !original || outside.variables.get(outside.places.get(original)!.variable)!.isRead) {
      const text = `The state of ${id} held ${path} itself, and now holds only a copy of what that was.`;
      warn('inexact-state', `${text} Let state make an object of its own. ${RUN_AGAIN}`);
    }
  }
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

/** A function that was written for the saved simulation may still hold that one's units, which are not this one's. */
function warnOfOtherSimulation({ landscape }: World, id: string, outside: OutsideRecord, warn: Warn): void {
  for (const [object, { variable, parent }] of outside.places) {
    const unit = object instanceof LandscapeEditor ? object.units()[0] : object;
    if (!(unit instanceof Unit) || unit.home.registry === landscape.registry) continue;
    if (!landscape.registry.find(unit.unitClass, unit.id)) continue;
    const name = variable.replace(/[$.]/g, '\\$&');
    const byName = new RegExp(`\\.is\\(${name}\\)|\\b${name}\\.(is\\(|id\\b|unitClass\\b|index\\b)`, 'g');
    const uses = outside.variables.get(variable)!.users.map((code) => textOf(code).replace(byName, ''));
    if (!parent && unit === object && !uses.some((text) => new RegExp(`\\b${name}\\b`).test(text))) continue;
    const cure =
      unit === object
        ? `Take it from the loaded simulation, with unit('${unit.unitClass}', ${unit.id}), or compare with u.is(…).`
        : 'Use the loaded simulation, or landscape from the first argument.';
    const what =
      unit === object
        ? `${unit} of another simulation, so it is not the same as this one's ${unit}`
        : 'another simulation';
    return warn('foreign-unit', `${id} uses ${pathOf(outside, object)}, which is ${what}. ${cure}`);
  }
}
