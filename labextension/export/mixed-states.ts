// Finds outputs that come from different states of one simulation, from what kernel/notebook/states.ts has recorded.
import type { State, StateRecord } from '../../kernel/notebook/record.js';

/** A cell, as far as this check needs it. */
export interface CheckedCell {
  /** How a message names it. */
  name: string;
  /** Its record, which may be anything. */
  record: unknown;
  executionCount: unknown;
  /** Whether the page shows outputs of it. */
  hasOutputs: boolean;
}

/** A warning, and the indexes of the cells whose outputs it is about. */
export interface MixedStates {
  text: string;
  cells: number[];
}

type Use = StateRecord & { index: number; cell: CheckedCell };

const MAX_NAMED = 4;
const CURE = 'Choose Kernel > Restart Kernel and Run All Cells, or use thalweg run, and export again.';

/** Whether two states belong to one run: one may be further on, but they give no two values for one unit and step. */
function agree(a: State, b: State): boolean {
  if (a.stepsDone === 0 || a.stepsDone !== b.stepsDone || a.partial !== b.partial) return a.setup === b.setup;
  return a.fingerprint === b.fingerprint && (a.setup === b.setup || (!a.pending && !b.pending));
}

const isState = (value: unknown): boolean => typeof Object(value).setup === 'string';

function statesIn({ record }: CheckedCell): StateRecord[] {
  const { format, states } = Object(record);
  if (format !== 1 || !Array.isArray(states)) return [];
  return states.filter((each) => {
    const { name, before, after, redrawn = after } = Object(each);
    return typeof name === 'string' && Array.isArray(before) && [...before, after, redrawn].every(isState);
  });
}

/** For each simulation, the cells that used it, from the top. A variable that is given a new one starts a new list. */
function usesOf(cells: CheckedCell[]): Use[][] {
  const all: Use[][] = [];
  const byName = new Map<string, Use[]>();
  for (const [index, cell] of cells.entries()) {
    for (const record of statesIn(cell)) {
      if (record.before.length === 0 || !byName.has(record.name)) byName.set(record.name, (all[all.length] = []));
      byName.get(record.name)!.push({ ...record, index, cell });
    }
  }
  return all;
}

function namesOf(uses: Use[]): string {
  const names = uses.slice(0, MAX_NAMED).map(({ cell }) => cell.name);
  if (uses.length > MAX_NAMED) names.push(`${uses.length - MAX_NAMED} more`);
  return names.length > 1 ? `${names.slice(0, -1).join(', ')} and ${names.at(-1)}` : names[0];
}

/** Why a cell's use of a simulation does not follow from the cells above it, if it does not. */
function causeOfBreak({ before, index, cell }: Use, above: Use | undefined, cells: CheckedCell[]): string | undefined {
  if (above && !before.some((state) => agree(state, above.after)))
    return `than the one that ${above.cell.name} left. A cell was edited or run out of order, or the simulation was changed in the panel.`;
  for (const [variable, version] of Object.entries(Object(Object(cell.record).uses))) {
    const declares = ({ record }: CheckedCell): Record<string, unknown> => Object(Object(record).declares);
    const declaring = cells.slice(0, index).findLast((each) => Object.hasOwn(declares(each), variable));
    if (declaring && declares(declaring)[variable] !== version)
      return `than the code gives: ${declaring.name} has been run with another ${variable} than the one that they used.`;
  }
  return undefined;
}

/** A warning for each place where the chain of cells is broken, about the outputs from there to the next such place. */
function breaksIn(uses: Use[], cells: CheckedCell[]): MixedStates[] {
  const causes = uses.map((use, i) => causeOfBreak(use, uses[i - 1], cells));
  const starts = causes.flatMap((cause, i) => (cause && cause !== causes[i - 1] ? i : []));
  return starts.flatMap((start, i) => {
    const shown = uses.slice(start, starts[i + 1]).filter(({ cell }) => cell.hasOutputs);
    if (shown.length === 0) return [];
    const text = `The outputs of ${namesOf(shown)} come from another state of the simulation ${uses[0].name} ${causes[start]} ${CURE}`;
    return { text, cells: shown.map(({ index }) => index) };
  });
}

/** The explorers that have followed the simulation to a state that no cell gives. */
function redrawnIn(uses: Use[], all: Use[]): MixedStates[] {
  const unexplained = uses.filter(
    ({ cell, redrawn }) => cell.hasOutputs && redrawn && !all.some(({ after }) => agree(after, redrawn)),
  );
  if (unexplained.length === 0) return [];
  const others = uses.filter((use) => use.cell.hasOutputs && !unexplained.includes(use));
  const text =
    `The explorer in ${namesOf(unexplained)} shows another state of the simulation ${uses[0].name} than ` +
    `${others.length > 0 ? `the outputs of ${namesOf(others)}` : 'the code gives'}: the simulation was changed afterwards, ` +
    `for example in the panel. To keep such a change, write it in a cell. ${CURE}`;
  return [{ text, cells: unexplained.map(({ index }) => index) }];
}

/** Finds the outputs that a run of the notebook from top to bottom would not show together. */
export function findMixedStates(cells: CheckedCell[]): MixedStates[] {
  const simulations = usesOf(cells);
  const all = simulations.flat();
  // A tool such as nbconvert has replaced the outputs and left the records, which then say nothing about them.
  const isOutdated = ({ cell: { record, executionCount } }: Use): boolean =>
    typeof executionCount === 'number' && executionCount !== Object(record).executionCount;
  if (all.some(isOutdated)) return [];
  return simulations.flatMap((uses) => [...breaksIn(uses, cells), ...redrawnIn(uses, all)]);
}
