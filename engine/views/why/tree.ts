import { range } from 'd3-array';
import { ThalwegError } from '../../errors.js';
import type { Explanation } from '../../run/history/why/explanation.js';
import { readRun } from '../../run/reader.js';
import { type Simulation, simulationOf } from '../../run/simulation.js';
import { labelledRun, noticesField } from '../changes.js';
import { registerLiveOutput } from '../live.js';
import { stepLabel } from '../select.js';
import type { WhyRow, WhyView } from '../stored/why.js';
import { formatInteger } from '../shared/format.js';
import { rootOf, type TreeNode, type LazyList } from './rows.js';

const STORED_LIMITS = { rows: 160, page: 16, replays: 16 };
const REQUESTED_PAGE_SIZE = 100;
/**
 * Limits the units times the steps replayed for a stored tree. A time limit would not give the same tree at each run.
 */
const MAX_WORK = 500_000;
/** Deferred rows keep their replays in memory, so only a simulation's latest trees can be expanded further. */
const MAX_TREES = 10;

interface Tree {
  /** By `ask`. */
  readonly deferred: TreeNode[];
  /** The time of the root, on its simulation's clock. */
  readonly time: number;
  stale: boolean;
}

const treesOf = new WeakMap<Simulation, Tree[]>();

/** The data of an explanation's tree: the nearest part in full, and a token under which the kernel serves the rest. */
export function whyView(explanation: Explanation): WhyView {
  const { name, unit, step, date } = explanation;
  const sim = simulationOf(unit);
  const tree: Tree = { deferred: [], time: readRun(sim).clock.timeOf(date), stale: false };
  const work = sim.unitCount() * Math.max(32, sim.stepsDone / 16);
  let replays = 1 + Math.min(STORED_LIMITS.replays, Math.floor(MAX_WORK / work));
  const queue = [rootOf(explanation)];
  // Breadth first: the loop also visits what it adds.
  for (const node of queue) {
    if (!node.expand) continue;
    if (queue.length >= STORED_LIMITS.rows || (node.needsReplay && replays-- <= 0)) defer(tree, node);
    else queue.push(...fillRow(tree, node, node.row, STORED_LIMITS.page));
  }
  watchRewinds(sim, tree);
  const live = registerLiveOutput<{ ask?: unknown } | null>(sim, () => ({
    answer: (request) => ({ data: expand(tree, request?.ask) }),
  }));
  const title = `Why ${name} of ${unit} is ${queue[0].row.value}`;
  return {
    title,
    subtitle: `At ${stepLabel(sim, step)}`,
    notes: [],
    ...noticesField([labelledRun(sim)]),
    live,
    root: queue[0].row,
  };
}

/** A deferred row, with one more level under it. */
function expand(tree: Tree, ask: unknown): WhyRow {
  const node = Number.isInteger(ask) ? tree.deferred[ask as number] : undefined;
  if (!node)
    throw new ThalwegError(
      'bad-option',
      `The kernel keeps only the latest ${MAX_TREES} trees, and has no such row. Run the cell again.`,
    );
  if (tree.stale && node.needsReplay) {
    throw new ThalwegError('no-value', 'The run has been rewound since this was drawn. Ask why again to go deeper.');
  }
  const row = { ...node.row, ask: undefined };
  for (const child of fillRow(tree, node, row, REQUESTED_PAGE_SIZE)) if (child.expand) defer(tree, child);
  return row;
}

function defer(tree: Tree, node: TreeNode): void {
  node.row.ask = tree.deferred.push(node) - 1;
}

/** Fills `row` with the first `page` children of a node, and gives those children. */
function fillRow(tree: Tree, node: TreeNode, row: WhyRow, page: number): TreeNode[] {
  let all: LazyList;
  try {
    const { about, children } = node.expand!();
    Object.assign(row, about);
    all = children;
  } catch (thrown) {
    if (!(thrown instanceof ThalwegError)) throw thrown;
    Object.assign(row, { note: thrown.message, rows: [] });
    return [];
  }
  const shown = range(all.length <= page + 2 ? all.length : page).map(all.at);
  row.rows = shown.map((each) => each.row);
  if (shown.length < all.length) {
    const more: WhyRow = { kind: 'more', name: `${formatInteger(all.length - shown.length)} more` };
    const rest: LazyList = { length: all.length - shown.length, at: (index) => all.at(shown.length + index) };
    defer(tree, { row: more, expand: () => ({ children: rest }) });
    row.rows.push(more);
  }
  return shown;
}

/** After a rewind, a replay would explain another run's value, or blame the function for the difference. */
function watchRewinds(sim: Simulation, tree: Tree): void {
  if (!treesOf.has(sim)) {
    const goingBack = (time: number): void => {
      for (const each of treesOf.get(sim)!) each.stale ||= time < each.time;
    };
    treesOf.set(sim, []);
    readRun(sim).subscribe({ goingBack });
  }
  const trees = treesOf.get(sim)!;
  if (trees.push(tree) > MAX_TREES) trees.shift()!.deferred.length = 0;
}
