import { extent, group, range } from 'd3-array';
import { host } from '../../host/index.js';
import type { Explanation, Input } from '../../run/history/why/explanation.js';
import { formatDate } from '../../time/dates.js';
import { formatAmount, formatValue } from '../format-value.js';
import type { WhyRow } from '../stored/why.js';
import { formatCount, formatInteger, shorten } from '../shared/format.js';

/** This many inputs of one name, or more, are grouped in one row. */
const GROUP_FROM = 6;

/** A row, and a function that computes its children. */
export interface Branch {
  row: WhyRow;
  /** True if expanding it replays a step. */
  costly?: boolean;
  unfold?(): { about?: Partial<WhyRow>; branches: Listing };
}

/** Nodes that are made only when they are needed, since a mean may have read a million values. */
export interface Listing {
  length: number;
  at(place: number): Branch;
}

const listed = <T>(items: readonly T[], make: (item: T) => Branch): Listing => ({
  length: items.length,
  at: (place) => make(items[place]),
});

export function rootOf(explanation: Explanation): Branch {
  return branchOf({ ...explanation, kind: 'variable', why: () => explanation });
}

function branchOf({ kind, name, unit, step, date, value, measure, readAs, why }: Input): Branch {
  const row: WhyRow = {
    kind,
    name: shorten(name, 80),
    value: formatAmount(value, measure),
    where: [unit, kind === 'variable' && `step ${step}`].filter(Boolean).join(' · '),
    ...(kind === 'variable' && { date: formatDate(date) }),
    ...(readAs && { readAs: formatAmount(readAs.value, readAs.measure) }),
  };
  return why ? { row, costly: true, unfold: () => answer(why()) } : { row };
}

function answer({ functionId, place, note, reproduced, inputs, alsoRead }: Explanation): {
  about: Partial<WhyRow>;
  branches: Listing;
} {
  const others = (): Branch => ({
    row: { kind: 'group', name: 'Also read, in an earlier loop', value: formatCount(alsoRead.length, 'value') },
    unfold: () => ({ branches: listed(byName(alsoRead), (make) => make()) }),
  });
  return {
    about: {
      writer: { id: functionId, ...(place && lineAt(place)) },
      ...(note && { note }),
      ...(!reproduced && { reproduced }),
    },
    branches: listed([...byName(inputs), ...(alsoRead.length > 0 ? [others] : [])], (make) => make()),
  };
}

function lineAt({ source, line }: NonNullable<Explanation['place']>): { place: string; code?: string } {
  const frame = host.findLine?.(source, line);
  const code = frame?.source?.trim();
  return { place: `${frame?.place ?? source}, line ${line}`, ...(code && { code: shorten(code, 160) }) };
}

/** Functions that each make a row: for one input, or for a group of inputs with the same name. */
function byName(inputs: readonly Input[]): (() => Branch)[] {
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
    return parts.length < GROUP_FROM
      ? range(parts.length).map((i) => () => parts.at(i))
      : () => groupOf(same, units, parts);
  });
}

/** Inputs of one name: a row each or, where a run of steps was read on each of several units, a row for each unit. */
function partsOf(members: Input[], units: number): Listing {
  if (units === 1 || members.length < GROUP_FROM * units) return listed(members, branchOf);
  const runs = [...group(members, ({ unit }) => unit).values()];
  return listed(runs, (run) => (run.length === 1 ? branchOf(run[0]) : groupOf(run, 1, listed(run, branchOf))));
}

function groupOf(members: Input[], units: number, branches: Listing): Branch {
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
  return { row, unfold: () => ({ branches }) };
}
