import { noticesOfRuns } from '../../analysis/notices.js';
import type { Breakpoint } from '../../run/breakpoints.js';
import { comparedRuns, type Comparison } from '../../run/compare.js';
import { formatDate } from '../../time/dates.js';
import { formatCount, formatNumber } from '../shared/format.js';
import { firstRows, type Card } from './card.js';

export function comparisonCard(comparison: Comparison): Card {
  const { same, message, step, date, unit, variable, values } = comparison;
  const runs = comparedRuns(comparison);
  const labels = runs[0].name === runs[1].name ? ['the first', 'the second'] : runs.map(({ name }) => name);
  const notices = noticesOfRuns(runs.map((status, i) => ({ label: labels[i], status })));
  if (same) return { title: 'Comparison', badge: 'the same', tone: 'good', note: message, notices };
  const [first, second] = values ?? [];
  const gap = typeof first === 'number' && typeof second === 'number' ? second - first : undefined;
  return {
    title: 'Comparison',
    badge: `they part at step ${step}`,
    tone: 'warning',
    facts: [
      ['Date', date && formatDate(date)],
      ['Unit', String(unit)],
      ['Variable', variable],
      ['Second minus first', gap === undefined ? undefined : formatNumber(gap, 6)],
    ],
    note: message,
    notices,
  };
}

export function isBreakpoint(value: unknown): value is Breakpoint {
  if (typeof value !== 'object' || value === null) return false;
  // Only a real breakpoint has a `remove` that is not enumerable.
  const remove = Object.getOwnPropertyDescriptor(value, 'remove');
  return remove?.enumerable === false && Object.keys(value).join() === 'id,description';
}

export function breakpointCard({ id, description }: Breakpoint): Card {
  return { title: `Breakpoint ${id}`, facts: [['Stops the run on', description]] };
}

export function breakpointsCard(breakpoints: readonly Breakpoint[]): Card {
  const rows = firstRows(breakpoints, 30, ({ id, description }) => [String(id), description]);
  return {
    title: formatCount(breakpoints.length, 'breakpoint'),
    tables: [{ columns: [{ right: 'Id' }, 'Stops the run on'], ...rows }],
  };
}
