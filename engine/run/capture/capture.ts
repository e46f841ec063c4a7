import { undoEdits } from '../../landscape/edits.js';
import { Landscape } from '../../landscape/landscape.js';
import type { PluggableFunction } from '../../model/function.js';
import type { ParamValues } from '../../model/params.js';
import { readSignature, type Signature } from '../../model/signature.js';
import { toDate } from '../../time/dates.js';
import { withWorld, ensureIdle, withWorldReadOnly } from '../activity.js';
import { forkOf } from '../history/fork.js';
import { findOutsideMemory } from '../history/outside-memory.js';
import { restoreMemory } from '../history/recover.js';
import type { Mark, SavedMemory } from '../history/run-history.js';
import { outsideOf, takeSnapshot } from '../history/snapshots.js';
import { goBack } from '../history/undo.js';
import { summarizeWarnings, type Message } from '../messages.js';
import { readOptions, type SimulationOptions } from '../options.js';
import { hashOutside } from '../outside/differences.js';
import { wholeRecord } from '../outside/record.js';
import { compareFunctions, presentDefinition } from '../setup/changes.js';
import { keepsSchedule } from '../setup/schedule.js';
import { Simulation } from '../simulation.js';
import { warn } from '../warnings.js';
import { World, type Definition } from '../world.js';
import {
  captureLandscape,
  captureUnits,
  reviveLandscape,
  reviveUnits,
  undoToOrigin,
  type LandscapeData,
  type UnitsData,
} from './landscape.js';
import { captureMemory, type MemoryData } from './memory.js';
import { captureVariable, reviveVariable, type VariableData } from './values.js';

/** A simulation at its last whole step, as data that survives `structuredClone`. It holds no code. */
export interface SimulationData {
  /** The dates are in seconds since 1970. */
  readonly options: Omit<SimulationOptions, 'begin' | 'end' | 'steps' | 'outputDir'> & { begin: number; end: number };
  readonly stepsDone: number;
  readonly finished: boolean;
  readonly freelyScheduled: boolean;
  readonly units: UnitsData;
  readonly landscape: LandscapeData;
  /** The landscape that a reset leads to, if functions have edited it. */
  readonly origin?: LandscapeData;
  readonly variables: readonly VariableData[];
  readonly globals: ParamValues;
  readonly functions: readonly { id: string; stored: ParamValues; chosen: ParamValues; memory?: MemoryData }[];
  readonly messages: readonly Message[];
  readonly marks: readonly Mark[];
}

/** What a revived simulation needs that data cannot hold. */
export interface Revival {
  /** Makes the functions, once the simulation and its units exist. An id that is left out is a named gap. */
  functions?: (sim: Simulation) => Iterable<PluggableFunction>;
  options?: Pick<SimulationOptions, 'inputDir' | 'outputDir'>;
}

/**
 * Describes a simulation without touching it. A half-done step is left out. Unless the functions' outside variables go
 * along, as they do to a worker, it notes what they were.
 */
export function capture(sim: Simulation, { withOutside = false } = {}): SimulationData {
  const { world: original } = sim;
  ensureIdle(original, 'Storing the simulation');
  const known = original.messages.list.length;
  const { world, snapshot, doubt } = withWorldReadOnly(original, () => {
    const { stepOpen, draft, history, setUpFor } = original;
    const isCurrent = setUpFor && !stepOpen && !draft && !history.past.isMemoryAhead;
    const doubt = withOutside ? undefined : findOutsideMemory(original, 'save');
    return { doubt, snapshot: isCurrent ? takeSnapshot(original) : undefined, world: forkOf(original) };
  });
  const restored = (): readonly SavedMemory[] =>
    withWorld(world, () => {
      if (world.stepOpen) goBack(world, world.stepsDone);
      restoreMemory(world);
      return takeSnapshot(world).memories;
    });
  const memories = new Map(
    (world.stepsDone > 0 && snapshot ? snapshot.memories : restored()).map((each) => [each.signature.id, each]),
  );
  if (doubt) warn(doubt.code, world, doubt.functionId, doubt.text);
  for (const line of summarizeWarnings(world.messages.list.slice(known))) console.warn('%s', line);

  const { landscape, store, model, clock, settings, loaded, setUpFor } = world;
  const { inputDir, saveResults, writeReport } = settings.environment;
  const { randomSeed, constraint, keep } = settings;
  const definition = presentDefinition(world);
  const stale = landscape.userEdits !== (setUpFor?.userEdits ?? 0);
  const functions = model.items.map(({ id, signature, stored, chosen }) => {
    const [saved, waiting] = [memories.get(id), loaded.get(id)?.memory];
    const memory = saved
      ? {
          ...memoryData(world, definition, saved, signature!, withOutside),
          ...(doubt?.functionId === id && { outsideMemory: doubt.variable }),
          stale,
        }
      : waiting && { ...waiting, stale: stale || waiting.stale };
    return { id, stored, chosen, ...(memory && { memory }) };
  });
  const data = {
    options: {
      ...{ name: sim.name, begin: clock.begin, end: clock.end, deltaT: clock.deltaT, timeRule: clock.rule },
      ...{ randomSeed, constraint, inputDir, saveResults, writeReport, ...(keep < Infinity && { keep }) },
    },
    stepsDone: world.stepsDone,
    finished: world.finalized,
    freelyScheduled: world.freelyScheduled,
    units: captureUnits(landscape.registry),
    landscape: captureLandscape(landscape),
    variables: store.columns.map((column) => captureVariable(store, column)),
    globals: model.globals,
    functions,
    messages: world.messages.list,
    marks: world.history.past.marks,
  };
  if (landscape.journal.length === 0) return data;
  undoEdits(landscape, 0);
  return { ...data, origin: captureLandscape(landscape) };
}

/** `signature` is the function that now has the memory's id. */
function memoryData(
  world: World,
  definition: Definition,
  saved: SavedMemory,
  signature: Signature,
  withOutside: boolean,
): Omit<MemoryData, 'stale'> {
  const watcher = world.family.outside;
  const outside = wholeRecord(saved.signature, outsideOf(world, saved.signature));
  const { changedBy } = watcher.useOf(saved.signature);
  const { isReplaced } = compareFunctions(world, definition, saved.signature, signature);
  const isConstant = (object: object): boolean => !changedBy.has(outside.places.get(object)!.variable);
  const constants = withOutside ? {} : hashOutside(outside, (name) => !changedBy.has(name));
  const isDerived = (name: string): boolean => changedBy.get(name) === 'setUp' && outside.variables.get(name)!.isRead;
  const derived = withOutside ? {} : hashOutside(outside, isDerived);
  return {
    ...captureMemory(saved, outside, isConstant, isReplaced),
    ...((!isReplaced || keepsSchedule(world, saved, signature)) && { due: saved.due === Infinity ? null : saved.due }),
    ...(Object.keys(constants).length > 0 && { constants }),
    ...(Object.keys(derived).length > 0 && { derived }),
  };
}

/**
 * A simulation that stands where the captured one stood, and runs on to the same bits. Its functions take their stored
 * memory at the next step. It cannot be rewound past this point, only reset.
 */
export function revive(data: SimulationData, { functions, options }: Revival = {}): Simulation {
  const { begin, end, name } = data.options;
  const world = new World(
    readOptions({ ...data.options, ...options, begin: toDate(begin), end: toDate(end) }),
    new Landscape(),
  );
  const { landscape, store } = world;
  reviveUnits(landscape.registry, data.units);
  reviveLandscape(landscape, data.landscape);
  if (data.origin) landscape.journal.record({ tick: 0, functionId: '' }, undoToOrigin(landscape, data.origin));
  store.columns = data.variables.map((variable) => reviveVariable(store, variable));
  store.dropThrough(world.droppedAfter(data.stepsDone));
  for (const message of data.messages) world.messages.add(message, 0);
  world.messages.reported = data.messages.length;
  world.setLoaded(new Map(data.functions.flatMap(({ id, memory }) => (memory ? [[id, { memory }]] : []))));
  world.history.startLoaded(data.stepsDone, data.marks);
  world.closeStep(data.stepsDone, data.finished);
  world.setFreelyScheduled(data.freelyScheduled);
  const sim = new Simulation(world);
  if (name !== undefined) sim.name = name;
  const signatures = new Map(Array.from(functions?.(sim) ?? [], (fn) => [fn.id, readSignature(fn)]));
  const items = data.functions.map(({ id, stored, chosen }) => ({ id, signature: signatures.get(id), stored, chosen }));
  world.setModel({ items, globals: data.globals });
  return sim;
}
