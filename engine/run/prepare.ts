import { messageOf, ThalwegError } from '../errors.js';
import { checkSignatures, findSources, type Diagnostic } from '../model/checks.js';
import type { Item } from '../model/model.js';
import { resolveParams } from '../model/params.js';
import { SimulationError } from '../model/scope.js';
import type { Signature } from '../model/signature.js';
import { formatDuration } from '../time/durations.js';
import { createColumns } from './columns.js';
import { dropDraft, goBack } from './history/undo.js';
import { host } from '../host/index.js';
import { warnOfLooseLinks } from './loose-links.js';
import { restoreMemory } from './history/replay.js';
import { copyMemory, Runner } from './runner.js';
import { carryChanges, cloneState, sameState } from './state.js';
import type { Draft, World } from './world.js';

export const isError = ({ severity }: Diagnostic): boolean => severity === 'error';

/** The time that set-up hooks see: the start, or the last whole step. */
export const setUpTime = (world: World): number => (world.latestStep ?? 0) * world.clock.deltaT;

/**
 * Takes the model through its stages up to `checkConsistency`, without committing to it. Before the first step all is
 * done afresh. Later, only for what the user has changed: see `runnerFor`.
 */
export function prepare(world: World): Draft {
  if (world.standsOn(world.draft) && !world.draft!.diagnostics.some(isError)) return world.draft!;
  dropDraft(world);
  if (world.stepOpen || world.stepsDone === 0) goBack(world, world.stepsDone);
  restoreMemory(world);
  const { model, landscape, store, messages } = world;
  const before = { edits: landscape.journal.length, messages: messages.list.length, columns: store.columns };
  const draft: Draft = { model, userEdits: landscape.userEdits, runners: [], diagnostics: [], before };
  world.draft = draft;
  try {
    runStages(world, draft);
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

function runStages(world: World, draft: Draft): void {
  const { landscape, clock, model } = world;
  const { diagnostics } = draft;
  const time = setUpTime(world);
  if (model.items.length === 0) {
    diagnostics.push(fault('empty-model', 'The model has no function. Add one with sim.register({ id, runStep }).'));
  }
  for (const item of model.items) {
    try {
      draft.runners.push(runnerFor(world, item));
    } catch (thrown) {
      if (!(thrown instanceof ThalwegError)) throw thrown;
      diagnostics.push(fault(thrown.code, thrown.message, item.id));
    }
  }
  if (diagnostics.length > 0) return;

  const changed = draft.runners.filter((runner) => !world.runners.includes(runner));
  for (const runner of changed) if (!keepsParams(world, runner)) runner.call('initParams', time);
  for (const runner of changed)
    if (!runner.memory.initialized && !hasPrepared(world, runner.id)) runner.call('prepareData', time);

  const signatures = draft.runners.map(({ memory }) => memory.signature);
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
  for (const runner of changed) runner.bind(sources);
  for (const runner of changed) {
    runner.call('checkConsistency', time);
    const { memory, id } = runner;
    // What the hooks have just worked out again belongs to the set-up, not to the run.
    if (memory.initialized)
      memory.freshState = carryChanges(
        predecessor(world, id)!.memory.state,
        memory.state,
        cloneState(memory.freshState, id),
        id,
      );
  }
  diagnostics.push(...changed.flatMap((runner) => warnOfSkippedHooks(world, runner)));
  diagnostics.push(...world.listeners.flatMap((listener) => listener.check?.() ?? []));
}

/** The runner that served an id at the last whole step. */
export function predecessor(world: World, id: string): Runner | undefined {
  return world.runners.find((runner) => runner.id === id);
}

/** Whether the `prepareData` of this id has changed the landscape already, and so cannot run again. */
export function hasPrepared({ landscape, draft }: World, id: string): boolean {
  return landscape.journal.some(
    ({ functionId, tick }, i) => i < draft!.before.edits && functionId === id && tick % 2 === 0,
  );
}

/** A new function starts from nothing; one whose parameters or landscape changed keeps its memory and is checked again. */
function runnerFor(world: World, { id, signature, stored, chosen }: Item): Runner {
  if (!signature) {
    throw new ThalwegError(
      'missing-function',
      `The model names the function ${id}, which Thalweg does not have. Write it with sim.register({ id: '${id}', … }), ` +
        `and it takes this place and these parameters; or drop it with sim.unregister('${id}').`,
    );
  }
  const params = resolveParams(id, signature.params, { ...stored, ...chosen }, world.model.globals);
  const old = predecessor(world, id);
  if (old?.memory.signature === signature) {
    const sameParams = sameState(params, old.memory.params);
    const sameGround = world.basis!.userEdits === world.landscape.userEdits || !signature.hooks.checkConsistency;
    return sameParams && sameGround
      ? old
      : new Runner(world, { ...copyMemory(old.memory), ...(!sameParams && { params }) });
  }
  const blank = {
    state: undefined,
    freshState: undefined,
    due: 0,
    ranAt: -1,
    initialized: false,
    complete: true,
    startUsedParams: false,
  };
  const runner = new Runner(world, { signature, params, ...blank });
  try {
    runner.memory.state = signature.hooks.state?.call(signature.fn);
  } catch (thrown) {
    runner.stage = 'initParams';
    throw runner.explain(thrown);
  }
  cloneState(runner.memory.state, id);
  return runner;
}

function keepsParams(world: World, { id, memory }: Runner): boolean {
  return memory.params === predecessor(world, id)?.memory.params;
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

function warnOfSkippedHooks(world: World, runner: Runner): Diagnostic[] {
  const { id, memory } = runner;
  const old = predecessor(world, id)?.memory;
  const warn = (text: string): Diagnostic[] => [
    {
      code: 'needs-reset',
      severity: 'warning',
      message: `${text} Call sim.reset() to start again with it.`,
      functionId: id,
    },
  ];
  if (memory.initialized && memory.startUsedParams && !keepsParams(world, runner)) {
    return warn(
      `${id} read its parameters in prepareData or initializeRun, which do not run again, so the change may have no effect.`,
    );
  }
  const rewritten = String(old?.signature.hooks.prepareData) !== String(memory.signature.hooks.prepareData);
  return old && rewritten && hasPrepared(world, id)
    ? warn(`The new prepareData of ${id} has not run, since the old one has changed the landscape.`)
    : [];
}

function fault(code: string, message: string, functionId?: string): Diagnostic {
  return { code, severity: 'error', message, ...(functionId && { functionId }) };
}
