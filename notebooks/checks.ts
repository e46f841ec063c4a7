// The checks of the exercises. Each prints whether the answer is right and, if not, a hint. None changes your work.
import { nse, rmse, type Series, type Simulation, type Unit } from 'thalweg';

const sum = (values: number[]): number => values.reduce((total, value) => total + value, 0);
const peakOf = (values: number[]): number => values.reduce((most, value) => Math.max(most, value), -Infinity);
const near = (value: number, wanted: number, share = 0.01): boolean =>
  Math.abs(value - wanted) <= share * Math.abs(wanted);

const OUT_OF_DATE =
  'The results that the notebook shows were computed before your last change to the model. ' +
  'Call reset() and then run() on the simulation, so that they are computed again.';

/** `isCurrent` tells whether the results in the notebook are those of the model as it is now. */
function verdict(test: () => boolean, praise: string, hint: string, isCurrent = (): boolean => true): void {
  try {
    console.log(!test() ? `✘ Not yet. ${hint}` : isCurrent() ? `✔ Right. ${praise}` : `✘ Not yet. ${OUT_OF_DATE}`);
  } catch (error) {
    console.log(`✘ Not yet. ${hint}\n(${(error as Error).message})`);
  }
}

/** A new run of the model as it is now, on a fork. By default it goes to the end. */
function rerun(sim: Simulation, steps = sim.steps): Simulation {
  const fork = sim.fork(sim.name);
  fork.reset();
  fork.clearBreakpoints();
  fork.step(steps);
  return fork;
}

/** Whether a new run of as many steps gives the results that a simulation holds, or the part of them that is read. */
function hasCurrentResults(sim: Simulation, read = (run: Simulation): unknown => run.fingerprint()): boolean {
  return String(read(rerun(sim, sim.stepsDone))) === String(read(sim));
}

const seriesOf = (sim: Simulation, unitClass: string, id: number, name: string): number[] =>
  sim.unit(unitClass, id).series(name).values;

export function checkLitres(sim: Simulation): void {
  const test = (): boolean => {
    const run = rerun(sim);
    if (!run.unit('basin', 1).hasValue('specificFlow')) return false;
    const q = seriesOf(run, 'basin', 1, 'q');
    const squareKilometres = run.unit('basin', 1).attribute('area') / 1e6;
    return seriesOf(run, 'basin', 1, 'specificFlow').every((flow, i) => near(flow, (1000 * q[i]) / squareKilometres));
  };
  verdict(
    test,
    'You asked for litres, and never wrote 1000.',
    `Declare requires: { q: 'L/s' }, and divide q.get(u) by the area in km².`,
  );
}

export function checkSnowDays(sim: Simulation, days: number): void {
  const test = (): boolean => days === seriesOf(sim, 'basin', 1, 'snow').filter((snow) => snow > 10).length;
  verdict(
    test,
    'That is the length of the snow season.',
    `Take basin.series('snow').values, then filter((snow) => snow > 10), then length.`,
    () => hasCurrentResults(sim, (run) => seriesOf(run, 'basin', 1, 'snow')),
  );
}

export function checkFirebreak(sim: Simulation): void {
  const test = (): boolean => {
    const run = rerun(sim);
    const burnt = run.units('cell').filter((cell) => cell.value('fire') > 0);
    return burnt.length > 20 && burnt.every(({ id }) => (id - 1) % 21 < 15);
  };
  verdict(
    test,
    'The fire burns, and stays west of the break.',
    `Give every cell of one column the event { work: 'clear' } at 12:00. The cell in row r and column c, from 0, has the id 21 * r + c + 1.`,
    () => hasCurrentResults(sim),
  );
}

export function checkVolume(sim: Simulation, outlet: Unit, volume: number): void {
  const test = (): boolean => near(volume, sum(outlet.series('q').values) * sim.deltaT);
  verdict(
    test,
    'Compare it with the rain times its drainage area, times 0.4.',
    `q is in m³/s: add up outlet.series('q').values, and multiply by sim.deltaT.`,
    () => hasCurrentResults(sim, (run) => seriesOf(run, outlet.unitClass, outlet.id, 'q')),
  );
}

export function checkTributary(sim: Simulation, id: number): void {
  const test = (): boolean =>
    sim.hasUnit('cell', id) &&
    sim.unit('cell', id).upstream().length >= 50 &&
    sim.unit('cell', id).upstream().length <= 100;
  verdict(
    test,
    'Click that cell in the explorer to see its catchment.',
    'Look through sim.units() with find, for a cell whose upstream().length lies between 50 and 100.',
  );
}

export function checkMended(sim: Simulation): void {
  const test = (): boolean => {
    const run = rerun(sim);
    const last = run.unit('pond', 3);
    const fallen = sum(run.units().map((pond) => (sum(pond.series('rain').values) / 1000) * pond.attribute('area')));
    const stored = sum(run.units().map((pond) => pond.value('volume')));
    const spilt = sum(last.series('spill').values) * run.deltaT;
    return (
      spilt > 0 &&
      near(stored + spilt, fallen, 1e-9) &&
      run.units().every((pond) => peakOf(pond.series('volume').values) <= pond.attribute('capacity') + 1e-6)
    );
  };
  verdict(
    test,
    'All the rain is either in the ponds or has left them.',
    'spill is in m³/s, and excess in m³. What happens to deltaT on the line that why points to?',
    () => hasCurrentResults(sim),
  );
}

export function checkFirstSpill(sim: Simulation, step: number): void {
  const test = (): boolean => step === seriesOf(rerun(sim), 'pond', 3, 'spill').findIndex((spill) => spill > 0);
  verdict(
    test,
    'A breakpoint finds it without a look at any chart.',
    `After sim.reset(), set a breakpoint on 'spill' above 0 for that unit, run, and read sim.latestStep.`,
  );
}

export function checkRefit(
  sim: Simulation,
  refit: { params: Record<string, Record<string, number>>; score: number },
  observed: Series,
): void {
  const test = (): boolean => {
    const fitted = sim.fork(sim.name);
    fitted.setParams('catchment', refit.params.catchment);
    const q = rerun(fitted).unit('basin', 1).series('q');
    return near(refit.score, rmse(q, observed), 1e-6) && nse(q, observed) > 0.9;
  };
  verdict(
    test,
    'Both scores add up the same squared errors, so they agree on the best fit.',
    `Write minimize: () => rmse(basin.series('q'), observed).`,
  );
}

export function checkTilled(sim: Simulation, tilled: Simulation): void {
  const peak = (of: Simulation): number => peakOf(seriesOf(rerun(of), 'RS', 6, 'water.surf.Q.downstream-rs'));
  const test = (): boolean =>
    tilled.functions.some(({ params }) => params.CoeffMultiKs === 2) && peak(tilled) < peak(sim);
  verdict(
    test,
    'A soil that takes in more gives a lower flood.',
    'Call tilled.setParams(morelSeytoux.id, { CoeffMultiKs: 2 }) on the fork, not on sim.',
    () => hasCurrentResults(tilled),
  );
}

export function checkRestored(sim: Simulation, restored: Simulation | undefined): void {
  const test = (): boolean =>
    restored !== undefined &&
    restored !== sim &&
    restored.finished &&
    restored.fingerprint() === rerun(sim).fingerprint();
  verdict(
    test,
    'It went on to the same bits as a run that was never stopped.',
    `Use await loadSimulation('spring.thalweg'), then run it.`,
  );
}
