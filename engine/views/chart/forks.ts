import { ThalwegError } from '../../errors.js';
import type { Unit } from '../../landscape/unit.js';
import { listOf } from '../../message-text.js';
import type { Simulation } from '../../run/simulation.js';
import { labelledRun } from '../changes.js';
import { outletsAmong } from '../links.js';
import { explainUnknown, findVariable, variablesOf } from '../select.js';
import { formatCount } from '../shared/format.js';
import type { Chart } from './chart.js';
import type { Overlays } from './overlays.js';
import type { ChartContext } from './panels.js';
import { assembleChart, measurePanels, MAX_LINES, noteMissingValues, seriesOf } from './sources.js';

/**
 * A line for each simulation and unit. If the user chose no units and there would be more than six lines, only the
 * outlet is shown.
 */
export function forksChart(
  sims: Simulation[],
  units: readonly Unit[],
  chosen: boolean,
  names: string[],
  overlays: Overlays,
  title?: string,
): Chart {
  if (sims.length > MAX_LINES) {
    throw new ThalwegError(
      'too-many-series',
      `plot() was given ${sims.length} simulations and can tell ${MAX_LINES} apart. For more, see sweep.`,
    );
  }
  const context: ChartContext = { notes: [], labels: [] };
  const variables = sims.flatMap(variablesOf);
  const labels = sims.map(({ name }, i) =>
    sims.some((other, j) => j !== i && other.name === name) ? `${name} ${i + 1}` : name,
  );
  const shownUnits = new Set<string>();
  const drafts = names.flatMap((name) => {
    const classes = new Set(
      variables.filter(({ unitClass }) => findVariable(variables, unitClass, name)).map(({ unitClass }) => unitClass),
    );
    const withVariable = units.filter((unit) => classes.has(unit.unitClass));
    if (withVariable.length === 0) {
      throw new ThalwegError(
        'unknown-variable',
        `plot() found no variable '${name}' on these units. ${explainUnknown(variables, name)}`,
      );
    }
    const maxUnits = Math.max(1, Math.floor((chosen ? MAX_LINES : MAX_LINES / 3) / sims.length));
    const outlet = (): Unit =>
      outletsAmong(sims[0], withVariable, [...classes]).at(-1) ?? withVariable[withVariable.length - 1];
    const shown =
      withVariable.length <= maxUnits ? withVariable : chosen ? withVariable.slice(0, maxUnits) : [outlet()];
    if (shown.length < withVariable.length) {
      context.notes.push(
        `${name} is shown for ${listOf(shown)}, of ${formatCount(withVariable.length, 'unit')}. Choose others with { units }.`,
      );
    }
    const labelled = shown.flatMap((unit) => {
      shownUnits.add(String(unit));
      return sims.map((sim, i) => ({
        label: shown.length > 1 ? `${unit}, ${labels[i]}` : labels[i],
        series: sim.hasUnit(unit.unitClass, unit.id)
          ? seriesOf(sim.unit(unit.unitClass, unit.id), name)
          : { times: [], values: [] },
      }));
    });
    noteMissingValues(
      labelled.filter(({ series }) => series.values.length === 0).map(({ label }) => `${name} in ${label}`),
      context,
    );
    return measurePanels(labelled, ({ series }) => series.measure ?? '', context);
  });
  const where = listOf(shownUnits, 3);
  const runs = sims.map((sim, i) => labelledRun(sim, labels[i]));
  return assembleChart(title ?? `${listOf(names)} on ${where}`, title ? where : '', drafts, overlays, context, runs);
}
