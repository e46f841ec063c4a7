import { describeScore, noticesOfScore, type Score } from '../../analysis/scores.js';
import type { Diagnostic } from '../../model/checks.js';
import type { Message } from '../../run/messages.js';
import type { Outcome } from '../../run/outcome.js';
import { formatDate } from '../../time/dates.js';
import { formatCount } from '../shared/format.js';
import { firstRows, type Card } from './card.js';

const MAX_ROWS = 30;

export function diagnosticsCard(diagnostics: readonly Diagnostic[]): Card {
  if (diagnostics.length === 0) return { title: 'Check', badge: 'no problems found', tone: 'good' };
  const [errors, warnings] = ['error', 'warning'].map((kind) =>
    diagnostics.filter(({ severity }) => severity === kind),
  );
  const rows = firstRows([...errors, ...warnings], MAX_ROWS, ({ severity, code, functionId, message }) => [
    { badge: severity, tone: severity },
    functionId ?? '',
    message,
    code,
  ]);
  return {
    title: 'Check',
    badge: formatCounts({ error: errors.length, warning: warnings.length }),
    tone: errors.length > 0 ? 'error' : 'warning',
    tables: [{ columns: ['Severity', 'Function', 'Problem', 'Code'], ...rows }],
  };
}

export function isMessage(value: unknown): value is Message {
  const { level, text, functionId, stage, date } = (value ?? {}) as Partial<Message>;
  return [level, text, functionId, stage].every((field) => typeof field === 'string') && date instanceof Date;
}

export function messagesCard(messages: readonly Message[]): Card {
  const warnings = messages.filter(({ level }) => level === 'warning').length;
  const rows = firstRows(messages, MAX_ROWS, ({ level, step, stage, date, functionId, source, unit, text }) => [
    { badge: level, tone: level === 'warning' ? 'warning' : 'plain' },
    stage === 'runStep' ? String(step) : stage,
    formatDate(date),
    source ? `${functionId} (${source})` : functionId,
    unit ?? '',
    text,
  ]);
  return {
    title: 'Messages',
    badge: formatCounts({ warning: warnings, 'log line': messages.length - warnings }),
    tone: warnings > 0 ? 'warning' : 'plain',
    tables: [{ columns: ['Level', { right: 'Step' }, 'Date', 'Function', 'Unit', 'Message'], ...rows }],
  };
}

export function outcomeCard({ reason, message }: Outcome): Card {
  return {
    title: message,
    titleIsSentence: true,
    tone: reason === 'end' ? 'good' : reason === 'breakpoint' ? 'warning' : 'plain',
  };
}

export function scoreCard(score: Score): Card {
  const notices = noticesOfScore(score);
  const tone = notices.every(({ kind }) => kind === 'changed') ? 'plain' : 'warning';
  return { title: describeScore(score), titleIsSentence: true, tone, notices };
}

function formatCounts(counts: Record<string, number>): string {
  return Object.entries(counts)
    .flatMap(([noun, n]) => (n > 0 ? formatCount(n, noun) : []))
    .join(', ');
}
