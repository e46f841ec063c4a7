// The first half of a set-up: all that `sim.check()` does. A draft can be dropped whole.
import { origins } from '../../code/origins.js';
import { sameRecorded } from '../../code/recorded.js';
import { messageOf, ThalwegError } from '../../errors.js';
import { host } from '../../host/index.js';
import type { Landscape } from '../../landscape/landscape.js';
import { checkSignatures, findSources, type Diagnostic } from '../../model/checks.js';
import { SimulationError } from '../../model/scope.js';
import type { Signature } from '../../model/signature.js';
import { formatDuration } from '../../time/durations.js';
import type { Column } from '../../variables/column.js';
import { saveRecent, shareValues } from '../history/checkpoints.js';
import type { SavedMemory, SetUp, Snapshot } from '../history/run-history.js';
import { recordMemory } from '../history/snapshots.js';
import type { Runner } from '../runner.js';
import { changedFields, fieldName, fieldsOf, withFields } from '../state/fields.js';
import type { Definition, World } from '../world.js';
import { createColumns } from './columns.js';
import { callSetUp, makeState } from './hooks.js';
import { warnOfLooseLinks } from './loose-links.js';
import { planFor, type Plan } from './plan.js';
import { resume } from './resume.js';

/** A set-up that has been checked and not yet started, with what it takes to drop it. */
export interface Draft {
  readonly definition: Definition;
  readonly plans: Plan[];
  readonly runners: Runner[];
  readonly diagnostics: Diagnostic[];
  /** What a hook threw, if one did. */
  failure?: unknown;
  rehearsal?: Rehearsal;
  /** The outside variables as its hooks left them, if it was only checked. */
  outsideAfter?: Definition['outside'];
  readonly before: {
    readonly journalLength: number;
    readonly messages: number;
    readonly setUps: number;
    readonly columns: Column[];
    readonly landscape: Landscape;
    readonly snapshot: Snapshot | undefined;
    readonly loaded: SetUp['loaded'];
  };
}

/** What the set-up hooks give when they run on a copy, where their effects are lost. */
export interface Rehearsal {
  readonly fresh: ReadonlyMap<string, SavedMemory>;
  /** For a loaded simulation whose file could not hold all: the memories after running its steps again. */
  readonly rebuilt?: ReadonlyMap<string, SavedMemory>;
  /** Or else, why that did not work. */
  readonly obstacle?: string;
  readonly freelyScheduled: boolean;
}

export const isError = ({ severity }: Diagnostic): boolean => severity === 'error';

export function warning(code: string, functionId: string, message: string): Diagnostic {
  return { code, severity: 'warning', message, functionId };
}

export function needsReset(functionId: string, text: string): Diagnostic {
  return warning('needs-reset', functionId, `${text} Call sim.reset() to start again with it.`);
}

/** Before the first step all is done afresh. Later, only for what the user has changed: see `planFor`. */
export function makeDraft(world: World, definition: Definition, rehearse: () => Rehearsal): Draft {
  const { landscape, store, messages, history, loaded, freelyScheduled } = world;
  const checkpoint = history.past.checkpoints.at(-1);
  const before = {
    journalLength: landscape.journal.length,
    messages: messages.list.length,
    setUps: history.past.setUps?.length ?? 0,
    columns: store.columns,
    landscape: landscape.copy(checkpoint?.landscape),
    snapshot: world.setUpFor && saveRecent(world, checkpoint),
    loaded:
      !world.setUpFor && world.stepsDone > 0
        ? { memories: loaded, store: shareValues(store), freelyScheduled }
        : undefined,
  };
  const draft: Draft = { definition, plans: [], runners: [], diagnostics: [], before };
  world.setDraft(draft);
  try {
    runStages(world, draft, rehearse);
  } catch (thrown) {
    const functionId = thrown instanceof SimulationError ? thrown.functionId : undefined;
    draft.failure = thrown;
    draft.diagnostics.push(
      fault(thrown instanceof ThalwegError ? thrown.code : 'hook-failed', messageOf(thrown), functionId),
    );
  }
  draft.diagnostics.push(...warnOfLooseLinks(landscape));
  return draft;
}

function runStages(world: World, draft: Draft, rehearse: () => Rehearsal): void {
  const { landscape, clock, setUpTime } = world;
  const { definition, diagnostics, plans, runners, before } = draft;
  if (definition.model.items.length === 0) {
    diagnostics.push(fault('empty-model', 'The model has no function. Add one with sim.register({ id, runStep }).'));
  }
  const olds = new Map(before.snapshot?.memories.map((memory) => [memory.signature.id, memory]));
  for (const item of definition.model.items) {
    try {
      const plan = planFor(world, definition, item, olds.get(item.id));
      if (plan.is === 'new') {
        makeState(plan.runner, world.stepsDone === 0 || plan.old !== undefined);
        recordMemory(world, plan.runner.memory);
      }
      plans.push(plan);
      runners.push(plan.runner);
    } catch (thrown) {
      if (!(thrown instanceof ThalwegError)) throw thrown;
      diagnostics.push(fault(thrown.code, thrown.message, item.id));
    }
  }
  if (diagnostics.length > 0) return;

  const warnings: Diagnostic[] = [];
  const call = (plan: Plan, stage: Plan['repeats'][number]): void => {
    if (plan.is === 'new') callSetUp(plan.runner, stage, firstSetUpTime(world, plan));
    else if (plan.repeats.includes(stage)) warnings.push(...repeatHook(plan.runner, stage, setUpTime));
  };
  for (const plan of plans) if (plan.is !== 'loaded') call(plan, 'initParams');
  for (const plan of plans) if (plan.is === 'new') callSetUp(plan.runner, 'prepareData', firstSetUpTime(world, plan));

  const signatures = runners.map(({ memory }) => memory.signature);
  diagnostics.push(
    ...signatures.flatMap((signature) => checkNeeds(world, signature)),
    ...checkSignatures(signatures, landscape, clock.rule),
  );
  if (diagnostics.length > 0) return;
  const sources = findSources(signatures, clock.rule);
  diagnostics.push(...createColumns(world.store, sources));
  if (diagnostics.length > 0) return;

  // Asked for here so that the first step is like any other.
  void landscape.ordering;
  for (const runner of runners) runner.bind(sources);
  if (plans.some(({ is }) => is === 'rehearsed' || is === 'loaded')) draft.rehearsal = rehearse();
  for (const plan of plans.filter(({ is }) => is === 'loaded')) {
    warnings.push(
      ...resume(world, definition, plan, draft.rehearsal!).map(([code, text]) => warning(code, plan.runner.id, text)),
    );
    call(plan, 'initParams');
  }
  for (const plan of plans) {
    call(plan, 'checkConsistency');
    const { id, memory } = plan.runner;
    if (!plan.repeats.includes('initParams') || !memory.startUsedParams) continue;
    const text = `${id} read its parameters in prepareData or initializeRun, which do not run again, so the change may have no effect.`;
    warnings.push(needsReset(id, text));
  }
  diagnostics.push(...warnings, ...world.listeners.flatMap((listener) => listener.check?.() ?? []));
}

/** A function that takes another's place is set up as of the same date, so that it finds what that one did. */
export function firstSetUpTime({ store, setUpTime }: World, { runner }: Plan): number {
  const { setUpAt } = runner.memory;
  return setUpAt > store.droppedThrough || store.clock.rule === '1.6' ? setUpAt : setUpTime;
}

/** Runs a hook again for a function in mid-run, and warns if it undoes what the run has done. */
function repeatHook(runner: Runner, stage: Plan['repeats'][number], time: number): Diagnostic[] {
  const { id, memory, world } = runner;
  if (!memory.signature.hooks[stage]) return [];
  const record = recordMemory(
    world,
    memory,
    world.history.past.recent?.memories[world.draft!.runners.indexOf(runner)]?.record,
  );
  const before = fieldsOf(record);
  const hasEffect = callSetUp(runner, stage, time);
  const after = fieldsOf(recordMemory(world, memory, record));
  const touched = changedFields(before, after);
  const runsOwn = new Set(touched.length > 0 ? changedFields(memory.fresh, before) : []);
  const overwritten = touched.find((key) => {
    const [fresh, now] = [memory.fresh.get(key), after.get(key)];
    if (!runsOwn.has(key) || !now || origins.has(memory.signature.fn)) return false;
    // To empty a cache is harmless, and so is to work the new value out from the old.
    const hasNumbers = (now.value as { length?: number } | undefined)?.length;
    return typeof now.value === 'number' || Boolean(hasNumbers && fresh && sameRecorded(fresh, now));
  });
  // What the hook has just worked out again belongs to the set-up, not to the run.
  memory.fresh = withFields(
    memory.fresh,
    touched.filter((key) => !runsOwn.has(key)),
    after,
  );
  const again = `The ${stage} of ${id} has run again after your change`;
  const warnings = hasEffect
    ? []
    : [needsReset(id, `${again}, but what it did to the landscape the first time stays.`)];
  if (overwritten === undefined) return warnings;
  const text = `${again}, and has written over ${fieldName(overwritten)}, which the run had changed.`;
  return [
    ...warnings,
    warning('needs-reset', id, `${text} Give starting values in initializeRun, and call sim.reset().`),
  ];
}

function checkNeeds({ settings, clock }: World, { id, requiresFiles, period }: Signature): Diagnostic[] {
  const { inputDir } = settings.environment;
  const faults = requiresFiles
    .filter((name) => !host.isFile(inputDir, name))
    .map((name) =>
      fault(
        'missing-file',
        `${id} needs the file ${name}, which is not in ${inputDir}. Put it there, or give the simulation another inputDir.`,
        id,
      ),
    );
  if (settings.constraint === 'dt-checked' && period !== undefined && period !== clock.deltaT) {
    const [own, allowed] = [period, clock.deltaT].map(formatDuration);
    faults.push(
      fault(
        'wrong-period',
        `${id} has a period of ${own}, but the constraint dt-checked allows only ${allowed}. Leave its period out.`,
        id,
      ),
    );
  }
  return faults;
}

function fault(code: string, message: string, functionId?: string): Diagnostic {
  return { code, severity: 'error', message, ...(functionId && { functionId }) };
}
