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
import type { Sheet } from './panels.js';
import { finish, measurePanels, MAX_LINES, noteSilent, seriesOf } from './sources.js';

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
  const sheet: Sheet = { notes: [], labels: [] };
  const variables = sims.flatMap(variablesOf);
  const labels = sims.map(({ name }, i) =>
    sims.some((other, j) => j !== i && other.name === name) ? `${name} ${i + 1}` : name,
  );
  const everShown = new Set<string>();
  const drafts = names.flatMap((name) => {
    const classes = new Set(
      variables.filter(({ unitClass }) => findVariable(variables, unitClass, name)).map(({ unitClass }) => unitClass),
    );
    const having = units.filter((unit) => classes.has(unit.unitClass));
    if (having.length === 0) {
      throw new ThalwegError(
        'unknown-variable',
        `plot() found no variable '${name}' on these units. ${explainUnknown(variables, name)}`,
      );
    }
    const room = Math.max(1, Math.floor((chosen ? MAX_LINES : MAX_LINES / 3) / sims.length));
    const outlet = (): Unit => outletsAmong(sims[0], having, [...classes]).at(-1) ?? having[having.length - 1];
    const shown = having.length <= room ? having : chosen ? having.slice(0, room) : [outlet()];
    if (shown.length < having.length) {
      sheet.notes.push(
        `${name} is shown for ${listOf(shown)}, of ${formatCount(having.length, 'unit')}. Choose others with { units }.`,
      );
    }
    const tracks = shown.flatMap((unit) => {
      everShown.add(String(unit));
      return sims.map((sim, i) => ({
        label: shown.length > 1 ? `${unit}, ${labels[i]}` : labels[i],
        series: sim.hasUnit(unit.unitClass, unit.id)
          ? seriesOf(sim.unit(unit.unitClass, unit.id), name)
          : { times: [], values: [] },
      }));
    });
    noteSilent(
      tracks.filter(({ series }) => series.values.length === 0).map(({ label }) => `${name} in ${label}`),
      sheet,
    );
    return measurePanels(tracks, ({ series }) => series.measure ?? '', sheet);
  });
  const where = listOf(everShown, 3);
  const runs = sims.map((sim, i) => labelledRun(sim, labels[i]));
  return finish(title ?? `${listOf(names)} on ${where}`, title ? where : '', drafts, overlays, sheet, runs);
}
