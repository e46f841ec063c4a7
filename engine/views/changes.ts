// What a view stores about the changes of its runs. A view of an unchanged run stores none of these fields.
import { groups } from 'd3-array';
import { changesByStep, firstStepWith, isPending, noticesOfRuns, type LabelledRun } from '../analysis/notices.js';
import type { Simulation } from '../run/simulation.js';
import { runStatus } from '../run/status.js';
import { formatCount, formatInteger, shorten } from './shared/format.js';
import type { ChangeLine, Notice } from './stored/common.js';

/** With more lines than this, a chart has only the first and the last. */
const MAX_LINES = 6;

export const labelledRun = (sim: Simulation, label = sim.name): LabelledRun => ({ label, status: runStatus(sim) });

export function noticesField(runs: readonly LabelledRun[]): { notices?: Notice[] } {
  const notices = noticesOfRuns(runs);
  return notices.length > 0 ? { notices } : {};
}

/** The lines for the changes that fall in a chart's period. */
export function changesField(
  runs: readonly LabelledRun[],
  [begin, end] = [-Infinity, Infinity],
): { changes?: ChangeLine[] } {
  const all = runs.flatMap(({ label, status }) =>
    changesByStep(status).map((change) => {
      // A change that no step has been computed with stands at the last step that has.
      const pending = isPending(status, change);
      const step = firstStepWith(status, change) - Number(pending);
      const time = status.clock.dateOf(status.clock.timeOf(step)).getTime();
      return { label, time, when: `${pending ? 'after' : 'at'} step ${step}` };
    }),
  );
  const inPeriod = all.filter(({ time }) => time >= begin && time <= end).sort((a, b) => a.time - b.time);
  const lines = groups(inPeriod, ({ time, when }) => `${time} ${when}`).map(([, same]) => {
    const who = same.length === 1 ? shorten(same[0].label, 24) : formatCount(same.length, 'run');
    return { ...same[0], label: `${same.length === runs.length ? '' : `${who} `}changed ${same[0].when}` };
  });
  if (lines.length === 0) return {};
  if (lines.length <= MAX_LINES) return { changes: lines.map(({ time, label }) => ({ time, label })) };
  const [first, last] = [lines[0], lines[lines.length - 1]];
  return {
    changes: [
      { time: first.time, label: `first of ${formatInteger(lines.length)} changes, ${first.when}` },
      { time: last.time, label: `last change, ${last.when}` },
    ],
  };
}
