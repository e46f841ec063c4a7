import type { Fit } from '../analysis/pairs.js';
import { isScore, watchScores } from '../analysis/scores.js';
import { messageOf, ThalwegError } from '../errors.js';
import { Hash } from '../hash.js';
import { join } from '../host/paths.js';
import { Unit } from '../landscape/unit.js';
import { describe } from '../message-text.js';
import { readSignature, type Signature } from '../model/signature.js';
import { withWorld } from '../run/activity.js';
import { revive } from '../run/capture/capture.js';
import { forkOf } from '../run/history/fork.js';
import { runSteps } from '../run/run-steps.js';
import { summarizeWarnings } from '../run/messages.js';
import { randomStream } from '../run/random.js';
import { Simulation } from '../run/simulation.js';
import type { ExperimentSetup, Result, Task } from './setup.js';
import { deserialize } from './serialize/deserialize.js';

const MAX_WARNINGS = 5;

/** Runs members in a worker, each as a fork of one simulation. */
export interface MemberRunner {
  run(task: Task): Result;
  /** True once a member has added units, since they would change the numbering of the next member's units. */
  readonly needsRebuild: boolean;
}

export async function createMemberRunner(setup: ExperimentSetup): Promise<MemberRunner> {
  const { data } = setup;
  const sim = revive(data, {
    options: { outputDir: join(setup.outputDir, 'members') },
  });
  const { world } = sim;
  const { roots, restore } = await deserialize(setup.code, sim);
  const collector = roots[0] as (sim: Simulation) => unknown;
  const items = world.model.items.map((item, i) => {
    const sent = roots[1 + i] as Signature;
    return { ...item, signature: sent.hooks ? sent : readSignature(sent.fn) };
  });
  world.setModel({ ...world.model, items });
  world.family.outside.turnOff();
  if (data.stepsDone > 0) withWorld(world, () => runSteps(world, data.stepsDone, 'steps'));
  const { registry } = world.landscape;
  const unitCount = registry.units.length;

  function run({ index, params, replicate, fitIfBetter }: Task): Result {
    restore();
    const { randomSeed, environment } = world.settings;
    const seed = replicate === 0 ? randomSeed : replicateSeed(randomSeed, replicate);
    Math.random = randomStream(seed, 'Math.random', data.stepsDone);
    const branch = forkOf(world, {
      reseeded: { seed, after: data.stepsDone === 0 ? -Infinity : world.clock.timeAfter(data.stepsDone) },
      environment: Object.freeze({ ...environment, outputDir: join(setup.outputDir, `member-${index}`) }),
    });
    const member = new Simulation(branch);
    member.name = sim.name;
    let fit: Fit | undefined;
    let result: Result;
    try {
      for (const [id, values] of Object.entries(params)) member.setParams(id, values);
      withWorld(branch, () => runSteps(branch, setup.stopAfterSteps, 'until'));
      watchScores(fitIfBetter && ((seen) => (fit ??= seen)));
      const value = withWorld(branch, () => collectValue(setup, () => collector(member)));
      result = { value, ...(fitIfBetter && fitIfBetter.sign * (value as number) > fitIfBetter.above && { fit }) };
    } catch (thrown) {
      result = failedResult(thrown);
    }
    const warnings = summarizeWarnings(branch.messages.list.slice(data.messages.length)).slice(0, MAX_WARNINGS);
    return warnings.length > 0 ? { ...result, warnings } : result;
  }

  return {
    run,
    get needsRebuild() {
      return registry.units.length > unitCount;
    },
  };
}

export function failedResult(thrown: unknown): Result {
  return { error: messageOf(thrown), code: thrown instanceof ThalwegError ? thrown.code : 'member-failed' };
}

function replicateSeed(seed: number, replicate: number): number {
  const [high, low] = new Hash().number(seed).number(replicate).finish();
  return (high >>> 11) * 2 ** 32 + low;
}

/** Calls the collector, and checks that its value can be sent back. */
function collectValue({ collectorOption, numeric }: ExperimentSetup, collect: () => unknown): unknown {
  let given: unknown;
  try {
    given = collect();
  } catch (cause) {
    const code = cause instanceof ThalwegError ? cause.code : 'member-failed';
    throw new ThalwegError(code, `${collectorOption} failed: ${messageOf(cause)}`, { cause });
  }
  const refuse = (what: string, cure: string): never => {
    throw new ThalwegError('bad-result', `${collectorOption} gave ${what}. ${cure}`);
  };
  if (given === undefined) refuse('nothing', 'Is a return missing?');
  const value = copyAsData(given, new Map(), (what) =>
    refuse(what, 'Return numbers, text, series, or lists and objects of them.'),
  );
  return numeric && !Number.isFinite(value) ? refuse(describe(value), 'It must give one finite number.') : value;
}

/** A copy in which scores are plain numbers, and which later members cannot change. */
function copyAsData(value: unknown, copies: Map<object, unknown>, refuse: (what: string) => never): unknown {
  if (typeof value === 'function' || typeof value === 'symbol') refuse(`a ${typeof value}`);
  if (typeof value !== 'object' || value === null) return value;
  if (isScore(value)) return value.value;
  if (value instanceof Unit) refuse(`the unit ${value}`);
  if (value instanceof Simulation) refuse('a simulation');
  if (value instanceof Promise) refuse('a promise');
  if (copies.has(value)) return copies.get(value);
  const copyItem = (item: unknown): unknown => copyAsData(item, copies, refuse);
  if (value instanceof Map) return new Map(Array.from(value, ([key, item]) => [copyItem(key), copyItem(item)]));
  if (value instanceof Set) return new Set(Array.from(value, copyItem));
  if (value instanceof Date) return new Date(value);
  if (!Array.isArray(value) && Object.prototype.toString.call(value) !== '[object Object]')
    return structuredClone(value);
  const copy = Array.isArray(value) ? new Array(value.length) : {};
  copies.set(value, copy);
  for (const [key, item] of Object.entries(value)) Reflect.set(copy, key, copyItem(item));
  return copy;
}
