// The second half of a set-up: the functions are initialized, and the run goes on with them.
import { findSources } from '../../model/checks.js';
import { signaturesOf } from '../activity.js';
import { takeCheckpoint } from '../history/checkpoints.js';
import { outsideOf, recordMemory } from '../history/snapshots.js';
import { carryState } from '../state/carry.js';
import { replaceReferences } from '../state/copy.js';
import { fieldsOf } from '../state/fields.js';
import type { StateRecord } from '../state/record.js';
import { warn } from '../warnings.js';
import type { World } from '../world.js';
import { carryFields } from './carry-outside.js';
import { describeChanges, presentDefinition } from './changes.js';
import { CheckError } from './check-error.js';
import { firstSetUpTime, isError, needsReset, warning, type Draft } from './draft.js';
import { callSetUp } from './hooks.js';
import { keepInitialValues, setInitialValues } from './initial-values.js';
import type { Plan } from './plan.js';
import { firstDue, keepsSchedule } from './schedule.js';

/** Starts a draft, or throws what is wrong with it. */
export function commitDraft(world: World, draft: Draft): void {
  const { store, clock, stepsDone, history, settings } = world;
  const { plans, runners, before } = draft;
  if (draft.failure !== undefined) throw draft.failure;
  if (draft.diagnostics.some(isError)) throw new CheckError(draft.diagnostics);

  const changes = stepsDone > 0 && !settings.isReplay ? describeChanges(world, draft.definition) : '';
  const sources = findSources(
    runners.map(({ memory }) => memory.signature),
    clock.rule,
  );
  for (const runner of runners) runner.bind(sources);
  if (clock.rule === '2.x' && stepsDone === 0) store.time = 0;
  for (const plan of plans) {
    if (plan.is === 'new' || plan.is === 'rehearsed') initialize(world, draft, plan);
    else if (plan.is === 'loaded' && !plan.runner.memory.complete) setInitialValues(plan.runner);
  }
  if (clock.rule === '2.x') keepInitialValues(world);
  for (const { code, message, functionId = 'thalweg' } of draft.diagnostics) warn(code, world, functionId, message);

  let { definition } = draft;
  if (!settings.isReplay) {
    // The hooks may have given values to outside variables.
    world.family.outside.handOver(() => signaturesOf(world), 'setUp');
    definition = presentDefinition(world);
  }
  const { landscape, journalLength, loaded } = before;
  history.addSetUp({ stepsDone, definition, landscape, journalLength, loaded });
  // Until the checkpoint exists, an interrupt must lead back to the one before.
  history.setMemoryAhead(true);
  world.setRunners(runners, definition);
  world.settleUnits();
  takeCheckpoint(world, before);
  if (changes) history.addMark({ kind: 'edit', stepsDone, text: changes });
  history.setRecent(undefined);
  world.setLoaded();
  world.setDraft(undefined);
  history.setMemoryAhead(false);
}

function initialize(world: World, draft: Draft, plan: Plan): void {
  const { clock, stepsDone } = world;
  const { runner, old } = plan;
  const { memory, id } = runner;
  const rehearsed = plan.is === 'rehearsed' ? draft.rehearsal!.fresh.get(id)! : undefined;
  let request: number | undefined;
  if (rehearsed) {
    const { complete, startUsedParams, setUpEdits, due } = rehearsed;
    Object.assign(memory, { complete, startUsedParams, setUpEdits: old!.setUpEdits });
    if (!complete) setInitialValues(runner);
    if (draft.rehearsal!.freelyScheduled) request = due;
    const text = `The set-up hooks of ${id} would now edit the landscape in another way, but their earlier edits stay.`;
    if (setUpEdits.hash !== old!.setUpEdits.hash) draft.diagnostics.push(needsReset(id, text));
  } else {
    callSetUp(runner, 'initializeRun', firstSetUpTime(world, plan));
    request = runner.request;
    if (clock.rule === '2.x') memory.complete = !setInitialValues(runner);
  }
  const fresh = rehearsed?.record ?? recordMemory(world, memory);
  memory.initialized = true;
  memory.fresh = fieldsOf(fresh);
  const earliest = stepsDone === 0 && !memory.complete ? 1 : clock.timeAfter(stepsDone) + 1;
  if (!old) {
    memory.due = firstDue(runner, earliest, request);
    if (stepsDone > 0 && clock.rule === '2.x') memory.ranAt = earliest - 1;
    return;
  }
  carryOverState(world, draft, plan, fresh);
  memory.ranAt = old.ranAt;
  const isKept = keepsSchedule(world, old, memory.signature);
  memory.due = isKept
    ? old.due
    : firstDue(runner, earliest, old.ranAt < 0 || request! >= earliest ? request : undefined);
  if (request !== undefined) world.setFreelyScheduled(true);
  if (isKept && old.due === Infinity)
    draft.diagnostics.push(
      needsReset(id, `The earlier ${id} asked with nextRun never to run again, so the new one will not run.`),
    );
}

function carryOverState(world: World, draft: Draft, plan: Plan, fresh: StateRecord): void {
  const { id, memory } = plan.runner;
  const old = plan.old!;
  const { state, successors, lost, oldCode, oldValues } = carryState(old.fresh, old.record, fresh, plan.hasNewValues!);
  carryFields(world, old.signature, memory.signature, ['step']);
  memory.state = state;
  // That a field now starts from another constant does not make the two the same.
  for (const object of successors.keys())
    if (outsideOf(world, old.signature).places.has(object as object)) successors.delete(object);
  const all = new Map([...successors, ...(plan.successors ?? [])]);
  if (all.size > 0) memory.state = replaceReferences(recordMemory(world, memory), all);
  if (lost) {
    const text = `${lost} of ${id} is now of another type, so what the run had made of it is lost. Call sim.reset() to run it all with the new one.`;
    draft.diagnostics.push(warning('inexact-state', id, text));
  }
  if (oldValues)
    draft.diagnostics.push(
      needsReset(id, `${oldValues} of ${id} now starts with other values in it, but keeps those of the run.`),
    );
  if (oldCode)
    draft.diagnostics.push(needsReset(id, `${oldCode} of ${id} holds code that was made by its earlier version.`));
}
