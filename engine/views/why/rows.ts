import { extent, group, range } from 'd3-array';
import { host } from '../../host/index.js';
import type { Explanation, Input } from '../../run/history/why/explanation.js';
import { formatDate } from '../../time/dates.js';
import { formatAmount, formatValue } from '../format-value.js';
import type { WhyRow } from '../stored/why.js';
import { formatCount, formatInteger, shorten } from '../shared/format.js';

/** This many inputs of one name, or more, are grouped in one row. */
const MIN_GROUP_SIZE = 6;

/** A row, and a function that computes its children. */
export interface TreeNode {
  row: WhyRow;
  /** True if expanding it replays a step. */
  needsReplay?: boolean;
  expand?(): { about?: Partial<WhyRow>; children: LazyList };
}

/** Nodes that are made only when they are needed, since a mean may have read a million values. */
export interface LazyList {
  length: number;
  at(index: number): TreeNode;
}

const lazyList = <T>(items: readonly T[], make: (item: T) => TreeNode): LazyList => ({
  length: items.length,
  at: (index) => make(items[index]),
});

export function rootOf(explanation: Explanation): TreeNode {
  return nodeOf({ ...explanation, kind: 'variable', why: () => explanation });
}

function nodeOf({ kind, name, unit, step, date, value, measure, readAs, why }: Input): TreeNode {
  const row: WhyRow = {
    kind,
    name: shorten(name, 80),
    value: formatAmount(value, measure),
    where: [unit, kind === 'variable' && `step ${step}`].filter(Boolean).join(' · '),
    ...(kind === 'variable' && { date: formatDate(date) }),
    ...(readAs && { readAs: formatAmount(readAs.value, readAs.measure) }),
  };
  return why ? { row, needsReplay: true, expand: () => explanationNodes(why()) } : { row };
}

function explanationNodes({ functionId, place, note, reproduced, inputs, alsoRead }: Explanation): {
  about: Partial<WhyRow>;
  children: LazyList;
} {
  const others = (): TreeNode => ({
    row: { kind: 'group', name: 'Also read, in an earlier loop', value: formatCount(alsoRead.length, 'value') },
    expand: () => ({ children: lazyList(byName(alsoRead), (make) => make()) }),
  });
  return {
    about: {
      writer: { id: functionId, ...(place && lineAt(place)) },
      ...(note && { note }),
      ...(!reproduced && { reproduced }),
    },
    children: lazyList([...byName(inputs), ...(alsoRead.length > 0 ? [others] : [])], (make) => make()),
  };
}

function lineAt({ source, line }: NonNullable<Explanation['place']>): { place: string; code?: string } {
  const frame = host.findLine?.(source, line);
  const code = frame?.source?.trim();
  return { place: `${frame?.place ?? source}, line ${line}`, ...(code && { code: shorten(code, 160) }) };
}

/** Functions that each make a row: for one input, or for a group of inputs with the same name. */
function byName(inputs: readonly Input[]): (() => TreeNode)[] {
  const alike = new Map<string, Input[]>();
  let members: Input[] = [];
  inputs.forEach((input, i) => {
    const { kind, name } = input;
    if (kind !== inputs[i - 1]?.kind || name !== inputs[i - 1].name) {
      const key = kind === 'event' ? kind : `${kind} ${name}`;
      alike.set(key, (members = alike.get(key) ?? []));
    }
    members.push(input);
  });
  return [...alike.values()].flatMap((same) => {
    const units = new Set(same.map(({ unit }) => unit)).size;
    const parts = partsOf(same, units);
    return parts.length < MIN_GROUP_SIZE
      ? range(parts.length).map((i) => () => parts.at(i))
      : () => groupOf(same, units, parts);
  });
}

/** Inputs of one name: a row each or, where a run of steps was read on each of several units, a row for each unit. */
function partsOf(members: Input[], units: number): LazyList {
  if (units === 1 || members.length < MIN_GROUP_SIZE * units) return lazyList(members, nodeOf);
  const runs = [...group(members, ({ unit }) => unit).values()];
  return lazyList(runs, (run) => (run.length === 1 ? nodeOf(run[0]) : groupOf(run, 1, lazyList(run, nodeOf))));
}

function groupOf(members: Input[], units: number, children: LazyList): TreeNode {
  const [{ kind, name, unit, measure }] = members;
  const [first, last] = extent(members, ({ step }) => step);
  const numeric = members.every((each) => typeof each.value === 'number' && each.measure === measure);
  const [low, high] = numeric ? extent(members, ({ value }) => value as number) : [];
  const span =
    low === high ? `all ${formatAmount(high, measure)}` : `${formatValue(low)} to ${formatAmount(high, measure)}`;
  const steps = first === last ? `step ${first}` : `steps ${first} to ${last}`;
  const row: WhyRow = {
    kind: 'group',
    name: kind === 'event' ? 'events' : shorten(name, 80),
    value: `${formatCount(members.length, kind === 'event' ? 'event' : 'value')}${low === undefined ? '' : `, ${span}`}`,
    where: [units > 1 ? `${formatInteger(units)} units` : unit, kind === 'variable' && steps]
      .filter(Boolean)
      .join(' · '),
  };
  return { row, expand: () => ({ children }) };
}
