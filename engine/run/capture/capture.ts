import { undoEdits } from '../../landscape/edits.js';
import { Landscape } from '../../landscape/landscape.js';
import type { PluggableFunction } from '../../model/function.js';
import type { ParamValues } from '../../model/params.js';
import { readSignature } from '../../model/signature.js';
import { toDate } from '../../time/dates.js';
import { during, ensureIdle } from '../activity.js';
import { forkOf } from '../history/rewind.js';
import { goBack } from '../history/undo.js';
import type { Message } from '../messages.js';
import { readOptions, type SimulationOptions } from '../options.js';
import { restoreMemory } from '../history/replay.js';
import { Simulation } from '../simulation.js';
import { World, type Mark } from '../world.js';
import {
  captureLandscape,
  captureUnits,
  reviveLandscape,
  reviveUnits,
  undoingTo,
  type LandscapeData,
  type UnitsData,
} from './landscape.js';
import { captureMemory, type MemoryData, type Resumable } from './memory.js';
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
  findClass?: Resumable['findClass'];
  options?: Pick<SimulationOptions, 'inputDir' | 'outputDir'>;
}

/** Describes a simulation without touching it. A half-done step is left out. */
export function capture(sim: Simulation): SimulationData {
  ensureIdle(sim.world, 'Storing the simulation');
  const world = forkOf(sim.world);
  during(world, () => {
    if (world.stepOpen) goBack(world, world.stepsDone);
    restoreMemory(world);
  });
  const { landscape, store, model, clock, settings, runners, resumable, basis } = world;
  const { inputDir, saveResults, writeReport } = settings.environment;
  const { randomSeed, constraint, keep } = settings;
  const functions = model.items.map(({ id, signature, stored, chosen }) => {
    const runner = runners.find((each) => each.id === id);
    const waiting = resumable.get(id)?.memory;
    const prepared = landscape.journal.some(({ functionId, tick }) => functionId === id && tick % 2 === 0);
    const stale = landscape.userEdits !== (basis?.userEdits ?? 0);
    const memory = runner
      ? captureMemory(runner.memory, { replaced: runner.memory.signature !== signature, prepared, stale })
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
    marks: world.marks,
  };
  if (landscape.journal.length === 0) return data;
  undoEdits(landscape, 0);
  return { ...data, origin: captureLandscape(landscape) };
}

/**
 * A simulation that stands where the captured one stood, and runs on to the same bits. Its functions are set up again
 * at the next step, and then given their stored memory. It cannot be rewound past this point, only reset.
 */
export function revive(data: SimulationData, { functions, findClass, options }: Revival = {}): Simulation {
  const { begin, end, name } = data.options;
  const world = new World(
    readOptions({ ...data.options, ...options, begin: toDate(begin), end: toDate(end) }),
    new Landscape(),
  );
  const { landscape, store } = world;
  reviveUnits(landscape.registry, data.units);
  reviveLandscape(landscape, data.landscape);
  if (data.origin) landscape.journal.record({ tick: 0, functionId: '' }, undoingTo(landscape, data.origin));
  store.columns = data.variables.map((variable) => reviveVariable(store, variable));
  store.dropThrough(world.droppedAfter(data.stepsDone));
  for (const message of data.messages) world.messages.add(message, 0);
  world.messages.reported = data.messages.length;
  for (const { id, memory } of data.functions) {
    if (memory) world.resumable = new Map(world.resumable).set(id, { memory, findClass });
    if (memory?.prepared) landscape.journal.record({ tick: 0, functionId: id }, () => undefined);
  }
  world.stepsDone = world.earliest = world.revivedAt = data.stepsDone;
  world.finalized = data.finished;
  world.freelyScheduled = data.freelyScheduled;
  world.marks = data.marks;
  const sim = new Simulation(world);
  if (name !== undefined) sim.name = name;
  const signatures = new Map(Array.from(functions?.(sim) ?? [], (fn) => [fn.id, readSignature(fn)]));
  const items = data.functions.map(({ id, stored, chosen }) => ({ id, signature: signatures.get(id), stored, chosen }));
  world.model = { items, globals: data.globals };
  return sim;
}
