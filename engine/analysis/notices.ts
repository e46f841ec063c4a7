// The sentences that every view, table and score shows if its run's model has changed, or its results are in doubt.
import { getOrAdd } from '../arrays.js';
import { count, listOf } from '../message-text.js';
import type { Change } from '../run/reader.js';
import { originOf, runStatus, type RunStatus } from '../run/status.js';
import type { Simulation } from '../run/simulation.js';
import type { Series } from '../values.js';

const HEADINGS = {
  outdated: 'Out of date',
  changed: 'Changed in mid-run',
  inexact: 'May not be exact',
  dropped: 'Not the whole run',
  replicates: 'Identical replicates',
};

/** What a reader must know before trusting some results. */
export interface Notice {
  kind: keyof typeof HEADINGS;
  /** One line, which begins with the heading of its kind. */
  text: string;
}

/** A run, under the name that a view gives to its results. */
export interface LabelledRun {
  label: string;
  status: RunStatus;
}

/** With more changes or doubts than this, a run's notices are summarised. */
const MAX_LISTED = 3;

export function notice(kind: Notice['kind'], text: string, about = ''): Notice {
  return { kind, text: `${HEADINGS[kind]}: ${about && `for ${about}, `}${text}`.replace(/\s*[\r\n]\s*/g, ' ') };
}

/** Whether a line of an output's text is a notice. */
export const isNoticeLine = (line: string): boolean =>
  Object.values(HEADINGS).some((heading) => line.startsWith(`${heading}: `));

/** The notices of a simulation as it stands. */
export const noticesOf = (sim: Simulation): Notice[] => noticesOfRuns([{ label: '', status: runStatus(sim) }]);

/** The runs behind those of the series that were taken from units. */
export function runsBehind(all: readonly Series<unknown>[], labels: readonly string[]): LabelledRun[] {
  return all.flatMap((series, i) => {
    const status = originOf(series);
    return status ? [{ label: labels[i], status }] : [];
  });
}

/** The notices of some runs, each given once. One that does not hold for all the runs names those that it is about. */
export function noticesOfRuns(runs: readonly LabelledRun[]): Notice[] {
  const found = new Map<string, Notice & { labels: string[] }>();
  for (const { label, status } of runs) {
    for (const each of [...describeChanges(status), ...describeDoubts(status)])
      getOrAdd(found, each.text, () => ({ ...each, labels: [] as string[] })).labels.push(label);
  }
  const notices = [...found.values()].map(({ kind, text, labels }) =>
    notice(kind, text, labels.length < runs.length ? listOf(new Set(labels), MAX_LISTED) : ''),
  );
  return Object.keys(HEADINGS).flatMap((kind) => notices.filter((each) => each.kind === kind));
}

/** One change for each step at which there was any, oldest first. */
export function changesByStep({ changes }: RunStatus): Change[] {
  const texts = new Map<number, Set<string>>();
  for (const { stepsDone, text } of changes) getOrAdd(texts, stepsDone, () => new Set()).add(text);
  return Array.from(texts, ([stepsDone, same]) => ({ stepsDone, text: listOf(same, MAX_LISTED) }));
}

/** The number of the first step that is computed with a change. */
export const firstStepWith = ({ clock }: RunStatus, { stepsDone }: Change): number => stepsDone + clock.firstStep;

/** Whether no step has been computed with a change yet. */
export const isPending = (status: RunStatus, change: Change): boolean => change.stepsDone >= status.stepsDone;

/** The texts have no heading yet. */
function describeChanges(status: RunStatus): Notice[] {
  const changes = changesByStep(status);
  const applied = changes.filter((change) => !isPending(status, change));
  const pending = changes.filter((change) => isPending(status, change));
  return [
    ...pending.map((change): Notice => ({ kind: 'outdated', text: describePending(status, change) })),
    ...(applied.length > 0 ? [{ kind: 'changed', text: describeApplied(status, applied) } as const] : []),
  ];
}

function describePending(status: RunStatus, change: Change): string {
  const step = firstStepWith(status, change);
  const fact = `these results are from before your change (${change.text}), which was made after step ${step - 1}.`;
  return status.stepsDone >= status.clock.steps
    ? `${fact} The run was over, with ${count(status.stepsDone, 'step')} done: call sim.reset() and run again.`
    : `${fact} It applies from step ${step} on. To apply it from the start, call sim.reset() and run again.`;
}

function describeApplied(status: RunStatus, changes: Change[]): string {
  const steps = changes.map((change) => firstStepWith(status, change));
  const each = changes.slice(0, MAX_LISTED).map(({ text }, i) => `at step ${steps[i]} (${text})`);
  if (changes.length <= MAX_LISTED)
    return `the model changed ${listOf(each)}. Earlier steps were computed with the model as it was then.`;
  const what = listOf(new Set(changes.map(({ text }) => text)), MAX_LISTED);
  return `the model changed ${changes.length} times, first at step ${steps[0]} and last at step ${steps.at(-1)} (${what}).`;
}

function describeDoubts({ doubts }: RunStatus): Notice[] {
  const distinct = new Map<string, string>();
  for (const { functionId, step, text } of doubts)
    getOrAdd(distinct, `${functionId} ${text}`, () => `warning from ${functionId} at step ${step}: ${text}`);
  const texts = [...distinct.values()];
  const rest = texts.splice(MAX_LISTED).length;
  if (rest > 0) texts.push(`sim.messages has ${count(rest, 'more such warning')}.`);
  return texts.map((text) => ({ kind: 'inexact', text }));
}
