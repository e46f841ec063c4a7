import { noticesOfRuns, runsBehind } from '../analysis/notices.js';
import { isScore, noticesOfScore } from '../analysis/scores.js';
import { host } from '../host/index.js';
import { Unit } from '../landscape/unit.js';
import { isComparison } from '../run/compare.js';
import { isExplanation } from '../run/history/why/explanation.js';
import { isDiagnostics } from '../run/describe.js';
import { isOutcome } from '../run/outcome.js';
import { Simulation } from '../run/simulation.js';
import { cardBundle, type Card } from './cards/card.js';
import { breakpointCard, breakpointsCard, comparisonCard, isBreakpoint } from './cards/debugging.js';
import { diagnosticsCard, isMessage, messagesCard, outcomeCard, scoreCard } from './cards/reports.js';
import { seriesCard } from './cards/series.js';
import { simulationCard } from './cards/simulation.js';
import { unitCard, unitsCard } from './cards/units.js';
import { experimentBundle } from './experiments/bundle.js';
import { isSeries } from './series.js';
import { show, textWithNotices, type MimeBundle } from './sink.js';
import { tableCard } from './table/card.js';
import { ResultTable } from './table/table.js';
import { whyBundle } from './why/static.js';
import { whyView } from './why/tree.js';

export { setDisplaySink, type MimeBundle } from './sink.js';

/** Shows a value under the cell at once, as if the cell ended with it. In a script, prints it as text. */
export function display(value: unknown): void {
  const bundle = typeof value === 'string' ? { 'text/plain': value } : resultBundle(value);
  if (bundle) show(bundle);
}

/** What a cell that ends with `value` shows, if anything. */
export function resultBundle(value: unknown): MimeBundle | undefined {
  if (value === undefined) return undefined;
  if (isExplanation(value)) return whyBundle(whyView(value));
  const experiment = experimentBundle(value);
  if (experiment) return experiment;
  const card = cardOf(value);
  if (card) return cardBundle(card);
  const text = host.inspect(value, { depth: 4, breakLength: 100 });
  const all = isListOf(value, isSeries) ? value : [];
  const notices = noticesOfRuns(
    runsBehind(
      all,
      all.map((_, i) => `series ${i + 1}`),
    ),
  );
  return { 'text/plain': notices.length > 0 ? textWithNotices(notices, text) : text };
}

function cardOf(value: unknown): Card | undefined {
  if (value instanceof Simulation) return simulationCard(value);
  if (value instanceof Unit) return unitCard(value);
  if (value instanceof ResultTable) return { ...tableCard(value.records), notices: noticesOfRuns(value.runs) };
  // Any other score is one line of plain text.
  if (isScore(value) && noticesOfScore(value).length > 0) return scoreCard(value);
  if (isDiagnostics(value)) return diagnosticsCard(value);
  if (isOutcome(value)) return outcomeCard(value);
  if (isComparison(value)) return comparisonCard(value);
  if (isBreakpoint(value)) return breakpointCard(value);
  if (isListOf(value, isBreakpoint)) return breakpointsCard(value);
  if (isSeries(value)) return seriesCard(value);
  if (isListOf(value, (item) => item instanceof Unit)) return unitsCard(value);
  return isListOf(value, isMessage) ? messagesCard(value) : undefined;
}

/** `findIndex` visits the holes of a sparse array, which `every` would skip. */
function isListOf<T>(value: unknown, test: (item: unknown) => item is T): value is T[] {
  return Array.isArray(value) && value.length > 0 && value.findIndex((item) => !test(item)) < 0;
}
