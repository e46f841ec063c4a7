import { describe, expect, it } from 'vitest';
import { diagram, explore, graph, plot, table } from '../../../engine/views/index.js';
import { ran, twoFields } from './landscapes.js';
import { bundles, chartOf } from './shown.js';

const sim = ran(twoFields(), 3);
const foot = sim.unit('SU', 2);
const coded = (code: string) => expect.objectContaining({ code });

const TAKE_UNITS = {
  plot: (of, options) => plot(of, 'q', options),
  explore,
  table: (of, options) => table(of, 'q', options),
};

describe.each(Object.entries(TAKE_UNITS))('%s', (_, view) => {
  it('refuses units that are not there, and a class that is not', () => {
    const fork = sim.fork();
    const gone = fork.unit('SU', 1);
    fork.deleteUnit(gone);
    expect(() => view(sim, { units: sim.unit('SU', 9) })).toThrow(coded('unknown-unit'));
    expect(() => view(sim, { units: twoFields().unit('SU', 1) })).toThrow(coded('foreign-unit'));
    expect(() => view(fork, { units: gone })).toThrow(coded('deleted-unit'));
    expect(() => view(sim, { unitClass: 'RS' })).toThrow(coded('unknown-class'));
  });

  it(`takes a fork's unit for the same unit here`, () => {
    const shown = (units) => {
      let made;
      return bundles(() => (made = view(sim, { units })))[0]?.['image/svg+xml'] ?? made.toCSV();
    };
    expect(shown(sim.fork().unit('SU', 1))).toBe(shown(sim.unit('SU', 1)));
  });
});

it('units of two simulations, or units given twice, are refused', () => {
  for (const view of [TAKE_UNITS.plot, TAKE_UNITS.table]) {
    expect(() => view([foot, sim.fork().unit('SU', 1)], {})).toThrow(coded('foreign-unit'));
    expect(() => view(foot, { units: foot })).toThrow('units twice');
  }
});

it('table ignores no option in silence', () => {
  expect(() => table(sim, { step: 1, to: 2 })).toThrow('both a step and a period');
  for (const rows of [foot.series('q'), [{ a: 1 }]])
    expect(() => table(rows as never, { step: 1 })).toThrow('no options');
});

it('each view of a whole simulation refuses anything else, and takes a title', () => {
  for (const view of [graph, explore, diagram]) {
    expect(() => view(foot as never)).toThrow(coded('bad-simulation'));
    expect(bundles(() => view(sim, { title: 'Mine' }))[0]['text/plain']).toMatch(/^Mine\n/);
  }
});

it('plot and explore refuse the same measurements and rain', () => {
  const words = { times: [sim.begin], values: ['dry'] };
  for (const view of [TAKE_UNITS.plot, explore]) {
    expect(() => view(sim, { observed: words as never })).toThrow(coded('bad-series'));
    expect(() => view(sim, { rain: 3 as never })).toThrow(coded('bad-series'));
    expect(() => view(sim, { rain: 'snow' })).toThrow(coded('unknown-variable'));
  }
  expect(chartOf(() => plot(foot, 'q', { rain: foot.series('rain') })).panels[0].right.label).toBe('rain (mm)');
});

it('explore takes rain before the first step', () => {
  expect(bundles(() => explore(twoFields(), { rain: 'rain' }))).toHaveLength(1);
});
