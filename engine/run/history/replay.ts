// Running past steps again on a silent copy, with the code, the landscape and the outside variables of their time.
import { ThalwegError } from '../../errors.js';
import type { Signature } from '../../model/signature.js';
import { withWorld, signaturesOf, silently, withCleanUp } from '../activity.js';
import { unsettableChanges, writeOutside, type UndoList } from '../outside/swap.js';
import { fieldKeptOnUnits } from '../outside/unit-fields.js';
import { outsideMemoryText, warnOfOutsideMemory } from '../outside/warnings.js';
import type { Runner } from '../runner.js';
import { setUpNow } from '../setup/set-up.js';
import { finishStep, callRunStep, type CallFunction } from '../stepping.js';
import { World, type Definition } from '../world.js';
import { playback } from './playback.js';
import type { Checkpoint, SetUp } from './run-history.js';
import { parkStates, activateStates } from './shared-states.js';
import { adoptRunners, restoreRecords, restoreSnapshot, takeSnapshot } from './snapshots.js';

/** How a replay is to be made. */
export interface ReplayOptions {
  /** The steps done that it must start at or before. */
  readonly from: number;

  /** True if the run is only being looked at. A function that the replay would leave changed is then refused. */
  readonly isReadOnly?: boolean;
  /** The functions to run even where their stored values would do. */
  readonly mustRun?: ReadonlySet<string>;
}

/** A replay under way. It is of use only within the call of `replay` that made it. */
export class Replay {
  replica: World;
  /** The steps done that it began with. */
  readonly since: number;
  /** The closures' variables that the user has changed since, and that could not be put back. */
  readonly changedSince: { functionId: string; variable: string }[] = [];
  callFunction: CallFunction = callRunStep;
  /** The set-ups that are still to come. */
  private readonly setUps: SetUp[];

  constructor(
    private readonly world: World,
    start: Checkpoint | readonly SetUp[],
    private readonly options: ReplayOptions,
    private readonly undo: UndoList,
  ) {
    if ('memories' in start) {
      this.setUps = [];
      this.replica = this.replicaAt(start, start.setUpFor);
      this.replica.store.share(start.store);
      restoreSnapshot(this.replica, start);
      this.choosePlayback();
    } else {
      this.setUps = start.slice(1);
      this.replica = this.setUp(start[0]);
    }
    this.since = this.replica.stepsDone;
  }

  /** Runs up to so many steps done, and through the changes that the user made at that step unless told otherwise. */
  runTo(stepsDone: number, withLastSetUp = true): World {
    for (;;) {
      const next = this.setUps.at(0);
      const isReached = next !== undefined && next.stepsDone < stepsDone + Number(withLastSetUp);
      const { replica, callFunction } = this;
      withWorld(replica, () => {
        while (replica.stepsDone < (isReached ? next.stepsDone : stepsDone)) {
          replica.openStep();
          finishStep(replica, callFunction);
        }
      });
      if (!isReached) return replica;
      this.setUp(this.setUps.shift()!, replica);
    }
  }

  /** Really runs a function, unless that would change the steps that are still to come in a run that is being looked at. */
  readonly runFunction: CallFunction = (runner, time) => {
    const { family, finalized } = this.world;
    const { signature } = runner.memory;
    const variable =
      this.options.isReadOnly &&
      !finalized &&
      (family.outside.unsettableMemory(signature) ?? fieldKeptOnUnits(this.world, signature));
    if (!variable) return callRunStep(runner, time);
    throw new ThalwegError(
      'outside-state',
      outsideMemoryText(runner.id, variable, 'running it again would change that'),
    );
  };

  private replicaAt({ landscape, stepsDone }: SetUp | Checkpoint, definition: Definition): World {
    const { settings, family, freelyScheduled } = this.world;
    const replica = new World({ ...settings, isReplay: true }, landscape.copy(), family);
    replica.setModel(definition.model);
    replica.setFreelyScheduled(freelyScheduled);
    replica.closeStep(stepsDone);
    replica.settleUnits();
    for (const [signature, record] of definition.outside) {
      const { changedBy, latest } = family.outside.useOf(signature);
      // What steps change was recorded at the set-up, and not at this step.
      const isConstant = (name: string): boolean => changedBy.get(name) !== 'step';
      writeOutside(record, isConstant, this.undo);
      for (const variable of unsettableChanges(record, latest).filter(isConstant))
        this.changedSince.push({ functionId: signature.id, variable });
    }
    return replica;
  }

  private setUp(setUp: SetUp, previous?: World): World {
    const { definition, loaded, journalLength } = setUp;
    const replica = (this.replica = this.replicaAt(setUp, definition));
    replica.landscape.journal = this.world.landscape.journal.copy(journalLength);
    if (previous) {
      replica.store.share(previous.store);
      adoptRunners(replica, takeSnapshot(previous));
    } else if (loaded) {
      replica.store.share(loaded.store);
      replica.setLoaded(loaded.memories);
    }
    replica.setFreelyScheduled(previous?.freelyScheduled ?? loaded?.freelyScheduled ?? false);
    withWorld(replica, () => setUpNow(replica, definition));
    this.choosePlayback();
    return replica;
  }

  private choosePlayback(): void {
    const mustRun = ({ id }: Runner): boolean => this.options.mustRun?.has(id) ?? false;
    this.callFunction = playback(this.world, this.replica, mustRun, this.runFunction);
  }
}

/** Does work with a replay of a world's past, and then puts back all that the replay has touched. */
export function replay<T>(world: World, options: ReplayOptions, work: (replay: Replay) => T): T {
  const { family, history } = world;
  const { outside } = family;
  const used = new Set(signaturesOf(world));
  const signatures = (): Iterable<Signature> => used;
  const holder = parkStates(family);
  const { hasHiddenState, setUps } = history.past;
  const start = hasHiddenState && setUps?.length ? setUps : history.checkpointFor(options.from)!;
  for (const definition of 'memories' in start ? [start.setUpFor] : start.map((each) => each.definition))
    for (const signature of definition.outside.keys()) used.add(signature);

  const actor = outside.recordNow(signatures, 'replay');
  const before = Array.from(used, (signature) => [signature, outside.useOf(signature).latest] as const);
  const undo: UndoList = [];
  const putBack = (): void => {
    for (; undo.length > 0; undo.pop()) undo.at(-1)!();
    for (const [, record] of before) {
      const { variables } = record;
      writeOutside(record, (name) => variables.get(name)!.isRead || variables.get(name)!.isInSetUp);
    }
    if (holder) {
      restoreRecords(holder, holder.history.past.parked ?? []);
      family.holder = new WeakRef(holder);
      holder.history.setParked(undefined);
    }
    activateStates(world);
    outside.recordNow(signatures, actor);
  };
  const result = withCleanUp(putBack, () =>
    silently(() => {
      if (hasHiddenState && 'memories' in start)
        throw new ThalwegError('inexact-state', 'the model was changed too often for a run with keep to be made again');
      return work(new Replay(world, start, options, undo));
    }),
  );
  for (const [signature, record] of options.isReadOnly && !world.finalized ? before : []) {
    const changed = unsettableChanges(record, outside.useOf(signature).latest);
    const variable = changed.find((name) => record.variables.get(name)!.isRead);
    if (variable) warnOfOutsideMemory(world, signature.id, variable, 'looking at earlier steps has changed that again');
  }
  return result;
}
