// What a user must know before trusting the result of an experiment.
import { changesByStep, firstStepWith } from '../analysis/notices.js';
import { recipeOf } from '../library/recipes.js';
import { listOf } from '../message-text.js';
import type { Simulation } from '../run/simulation.js';
import { runStatus } from '../run/status.js';
import { valueFingerprint } from './fingerprint.js';
import type { Task } from './setup.js';
import type { Member } from './types.js';

export interface ExperimentWarning {
  readonly code: string;
  readonly text: string;
}

export const formatWarning = ({ code, text }: ExperimentWarning): string => `Warning: ${text} [${code}]`;

/** Members inherit the steps that `start` has done, with whatever went wrong in them. */
export function startWarnings(start: Simulation, call: string): ExperimentWarning[] {
  if (start.stepsDone === 0) return [];
  const status = runStatus(start);
  const subject = `The members of ${call} start after step ${start.latestStep} of a run`;
  const cure = 'To start them from the beginning, call sim.reset() first.';
  const warnings: ExperimentWarning[] = [];
  const changes = changesByStep(status).map((change) => `at step ${firstStepWith(status, change)} (${change.text})`);
  if (changes.length > 0) {
    const text = `${subject} whose model changed ${listOf(changes, 3)}. The earlier steps were computed without that change. ${cure}`;
    warnings.push({ code: 'changed-model', text });
  }
  const doubts = new Map(status.doubts.map((doubt) => [`${doubt.code} ${doubt.functionId}`, doubt]));
  for (const { code = 'inexact-state', functionId, text } of doubts.values())
    warnings.push({ code, text: `${subject} whose results may be wrong. ${functionId}: ${text} ${cure}` });
  return warnings;
}

/** Names the random generators that have a seed of their own in some member, since they ignore the replicate. */
export function fixedSeedWarnings(sim: Simulation, paramSets: readonly Task['params'][]): ExperimentWarning[] {
  return sim.world.model.items.flatMap(({ id, signature }) => {
    if (!signature || recipeOf(signature.fn)?.maker !== 'random') return [];
    const { seed } = sim.functions.find((info) => info.id === id)!.params;
    if (!paramSets.some((params) => Number(params[id]?.seed ?? seed) >= 0)) return [];
    const text = `${id} has a fixed seed, so it draws the same numbers in every replicate. Leave its seed out, or vary the seed in place of replicates: vary: { '${id}': { seed: [1, 2, 3] } }.`;
    return { code: 'identical-replicates', text };
  });
}

/** Warns if no two replicates of the same parameters differ. `rows` has gaps where members were not run. */
export function identicalReplicateWarnings(
  rows: readonly Member<unknown>[],
  replicates: number,
  functionIds: readonly string[],
): ExperimentWarning[] {
  let compared = false;
  for (let start = 0; start < rows.length; start += replicates) {
    const [first, ...others] = rows.slice(start, start + replicates).filter(({ error }) => error === undefined);
    if (others.length === 0) continue;
    const fingerprint = valueFingerprint(first.value);
    if (others.some(({ value }) => valueFingerprint(value) !== fingerprint)) return [];
    compared = true;
  }
  if (!compared) return [];
  const text =
    `All replicates of sweep gave the same value. They differ only if a function calls random() in the steps that the ` +
    `members run, and collect reads what depends on it. Draw with random() in ${listOf(functionIds) || 'a function'} ` +
    `(a generator with its own seed does not count), or leave replicates out.`;
  return [{ code: 'identical-replicates', text }];
}
