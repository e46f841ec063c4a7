import { extent, group } from 'd3-array';
import type { Explanation, Input } from '../../../engine/index.js';
import { formatDate } from '../../../engine/internal.js';
import { framesOf } from '../../cells/stacks.js';
import { count, formatValue, grouped, shorten } from '../words.js';
import type { WhyRow } from './data.js';

/** From this many inputs of one name, they share a row. */
const GROUP_FROM = 6;

/** A row, and how to work out what it unfolds to. */
export interface Branch {
  row: WhyRow;
  /** True if unfolding it replays a step. */
  costly?: boolean;
  unfold?(): { about?: Partial<WhyRow>; branches: Listing };
}

/** Branches that are made only when they are wanted, since a mean may have read a million values. */
export type Listing = (() => Branch)[];

const amount = (value: unknown, measure: string): string => `${formatValue(value)} ${measure}`.trim();

export function rootOf(explanation: Explanation): Branch {
  return branchOf({ ...explanation, kind: 'variable', why: () => explanation });
}

function branchOf({ kind, name, unit, step, date, value, measure, readAs, why }: Input): Branch {
  const row: WhyRow = {
    kind,
    name: shorten(name, 80),
    value: amount(value, measure),
    where: [unit, kind === 'variable' && `step ${step}`].filter(Boolean).join(' · '),
    ...(kind === 'variable' && { date: formatDate(date) }),
    ...(readAs && { readAs: amount(readAs.value, readAs.measure) }),
  };
  return why ? { row, costly: true, unfold: () => answer(why()) } : { row };
}

function answer({ functionId, place, note, reproduced, inputs, alsoRead }: Explanation): {
  about: Partial<WhyRow>;
  branches: Listing;
} {
  const others = (): Branch => ({
    row: { kind: 'group', name: 'Also read, in an earlier loop', value: count(alsoRead.length, 'value') },
    unfold: () => ({ branches: listing(alsoRead) }),
  });
  return {
    about: {
      writer: { id: functionId, ...(place && lineAt(place)) },
      ...(note && { note }),
      ...(!reproduced && { reproduced }),
    },
    branches: [...listing(inputs), ...(alsoRead.length > 0 ? [others] : [])],
  };
}

function lineAt({ source, line }: NonNullable<Explanation['place']>): { place: string; code?: string } {
  const [frame] = framesOf({ name: '', message: '', stack: `    at ${source}:${line}:1` });
  const code = frame?.source?.trim();
  return { place: `${frame?.place ?? source}, line ${line}`, ...(code && { code: shorten(code, 160) }) };
}

function listing(inputs: readonly Input[]): Listing {
  const alike = group(inputs, ({ kind, name }) => (kind === 'event' ? kind : `${kind} ${name}`));
  return [...alike.values()].flatMap((members) => {
    const parts = partsOf(members);
    return parts.length < GROUP_FROM ? parts : () => groupOf(members, parts);
  });
}

/** Inputs of one name: a row each or, where a run of steps was read on each of several units, a row for each unit. */
function partsOf(members: Input[]): Listing {
  const runs = [...group(members, ({ unit }) => unit).values()];
  if (runs.length === 1 || members.length < GROUP_FROM * runs.length) return singly(members);
  return runs.map((run) => () => (run.length === 1 ? branchOf(run[0]) : groupOf(run, singly(run))));
}

const singly = (inputs: readonly Input[]): Listing => inputs.map((input) => () => branchOf(input));

function groupOf(members: Input[], branches: Listing): Branch {
  const [{ kind, name, unit, measure }] = members;
  const units = new Set(members.map((each) => each.unit)).size;
  const [first, last] = extent(members, ({ step }) => step);
  const numeric = members.every((each) => typeof each.value === 'number' && each.measure === measure);
  const [low, high] = numeric ? extent(members, ({ value }) => value as number) : [];
  const range = low === high ? `all ${amount(high, measure)}` : `${formatValue(low)} to ${amount(high, measure)}`;
  const steps = first === last ? `step ${first}` : `steps ${first} to ${last}`;
  const row: WhyRow = {
    kind: 'group',
    name: kind === 'event' ? 'events' : shorten(name, 80),
    value: `${count(members.length, kind === 'event' ? 'event' : 'value')}${low === undefined ? '' : `, ${range}`}`,
    where: [units > 1 ? `${grouped(units)} units` : unit, kind === 'variable' && steps].filter(Boolean).join(' · '),
  };
  return { row, unfold: () => ({ branches }) };
}
