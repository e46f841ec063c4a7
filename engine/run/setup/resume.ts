// Gives a function of a loaded simulation its stored memory.
import { readContents } from '../../code/contents.js';
import { textOf } from '../../code/source.js';
import { LandscapeEditor } from '../../landscape/editor.js';
import { Unit } from '../../landscape/unit.js';
import { listOf } from '../../message-text.js';
import { recordMemory, restoreRecords } from '../history/snapshots.js';
import { hashOutside } from '../outside/differences.js';
import { pathOf, recordOutside, type OutsideRecord } from '../outside/record.js';
import { outsideMemoryText } from '../outside/warnings.js';
import { restoreState } from '../state/copy.js';
import { fieldsOf, withFields } from '../state/fields.js';
import type { Definition, World } from '../world.js';
import { changedSinceSaving } from './changes.js';
import type { Rehearsal } from './draft.js';
import type { Plan } from './plan.js';
import { firstDue } from './schedule.js';
import { RUN_AGAIN, storedState, type Warn } from './stored-state.js';

type Warning = [code: string, text: string];

/** Gives the warnings that the user must see before the run goes on. */
export function resume(world: World, definition: Definition, plan: Plan, rehearsal: Rehearsal): Warning[] {
  const { id, memory } = plan.runner;
  const stored = plan.stored!.memory;
  const fresh = rehearsal.fresh.get(id)!;
  // As the rehearsal has left them.
  const outside = recordOutside(memory.signature, (object) => readContents(object));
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
    restoreState(fresh.record, (object, recorded) => (outside.places.has(object) ? undefined : recorded));
    memory.state = storedState(world, plan, rehearsal, outside, warn);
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
  const derived = hashOutside(outside, (name) => Object.hasOwn(stored.derived ?? {}, name));
  const differing = Object.keys(derived).find((name) => derived[name] !== stored.derived![name]);
  if (differing && changed.length === 0 && !plan.stored!.isChanged?.(memory.signature))
    warn('outside-state', outsideMemoryText(id, differing, 'setting it up again has not given that its saved value'));
  warnOfOtherSimulation(world, id, outside, warn);
  return warnings;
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
