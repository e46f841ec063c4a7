import { printable } from './document.js';
import type { ExperimentRecord } from './record.js';

/** A difference between a notebook's record and a new run, and the cell that it is in. */
export interface Difference {
  cell: string;
  text: string;
}

/**
 * Pairs the recorded results of experiments with those of a new run. An experiment that its cell does not await may
 * end during another cell each time, so a result is missing only if it has not come by the end of the notebook.
 */
export class ExperimentMatcher {
  private readonly recorded: (ExperimentRecord & { cell: string })[] = [];
  private readonly fresh: (ExperimentRecord & { cell: string })[] = [];

  /** Takes a cell's recorded and new results. Says so if the cell now gives another result in place of one. */
  compare(cell: string, recorded: ExperimentRecord[] = [], fresh: ExperimentRecord[] = []): string | undefined {
    this.recorded.push(...recorded.map((each) => ({ ...each, cell })));
    this.fresh.push(...fresh.map((each) => ({ ...each, cell })));
    for (const was of [...this.recorded]) {
      const match = this.fresh.findIndex(({ fingerprint }) => fingerprint === was.fingerprint);
      if (match < 0) continue;
      this.fresh.splice(match, 1);
      this.recorded.splice(this.recorded.indexOf(was), 1);
    }
    const [was, now] = [this.recorded, this.fresh].map((list) => list.find((each) => each.cell === cell));
    if (!was || !now) return undefined;
    return `  Its ${printable(was.call)} has other results: the fingerprint was ${printable(was.fingerprint)}, and is now ${now.fingerprint}.`;
  }

  /** After the last cell: the first recorded result that the new run has not given. */
  missing(): Difference | undefined {
    const [was] = this.recorded;
    return (
      was && {
        cell: was.cell,
        text: `  It records the results of a ${printable(was.call)} call that the notebook no longer gives.`,
      }
    );
  }
}
