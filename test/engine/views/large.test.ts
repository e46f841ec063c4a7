import { describe, expect, it, vi } from 'vitest';
import { Unit } from '../../../engine/index.js';
import { unpackNumbers } from '../../../engine/views/shared/number-lists.js';
import { simulationState } from '../../../kernel/inspector/state.js';
import { diagram, display, explore, graph, plot, table } from '../../../engine/views/index.js';
import { empty, ran, scripted, tree, withStorm } from './landscapes.js';
import { bundles, chartOf, graphOf } from './shown.js';

const SIZE = 60_000;

function matrix() {
  const sim = empty(3);
  sim.buildUnitsMatrix('SU', 300, SIZE / 300);
  sim.register({
    id: 'ramp',
    unitClass: 'SU',
    produces: { q: '' },
    runStep: ({ units }, { q }) => units.forEach((u) => q.set(u, u.id)),
  });
  return sim;
}

function points() {
  const sim = empty(3);
  for (let id = 1; id <= 2 * SIZE; id++) {
    const coordinates = [(id * 7919) % 9973, (id * 104_729) % 9967];
    sim.addUnit('SU', id, { attributes: { area: id }, geometry: { type: 'Point', coordinates } });
  }
  return withStorm(sim);
}

/** Each view, and the most that it may add to a notebook, in kB. */
const VIEWS = {
  sim: [10, (sim) => display(sim)],
  units: [20, (sim) => display(sim.units())],
  unit: [20, (sim) => display(sim.unit('SU', 1))],
  series: [20, (sim) => display(sim.unit('SU', 1).series('q'))],
  table: [10, (sim) => display(table(sim, 'q'))],
  why: [50, (sim) => display(sim.why(sim.unit('SU', 1), 'q'))],
  diagram: [10, (sim) => diagram(sim)],
  plot: [200, (sim) => plot(sim, 'q')],
  graph: [2000, (sim) => graph(sim, { color: 'q' })],
  explore: [2000, (sim) => explore(sim)],
} as const;

const SOME = /Showing [\d,]+ of [\d,]+ units/;

describe('a large simulation', () => {
  it.each([
    [
      'a tree',
      () => tree(SIZE, undefined, 3),
      {
        units: /59,980 more/,
        table: /179,984 rows not shown/,
        graph: SOME,
        explore: /^60,000 units · .*Showing [\d,]+ of 60,000 units/ms,
      },
    ],
    ['a star', () => tree(SIZE, () => 1, 3), { unit: /59,?993 more/, why: /59,999 values/, plot: /too many units/ }],
    ['a matrix', matrix, { graph: /first corner/, explore: /Each square stands for 2 × 2/ }],
    ['points', points, { graph: SOME, explore: SOME }],
    ['a long run', () => tree(1, undefined, SIZE), { plot: /Thinned from 60,000 dates/, series: /60,000 values/ }],
  ])('has small outputs that say what they leave out: %s', { timeout: 120_000 }, (_, make, notes) => {
    const sim = ran(make());
    const asked = vi.spyOn(Unit.prototype, 'to', 'get');
    for (const [name, [most, show]] of Object.entries(VIEWS)) {
      const [bundle] = bundles(() => show(sim));
      expect(JSON.stringify(bundle, null, 1).length / 1000, name).toBeLessThan(most);
      if (name in notes) expect(bundle['text/plain']).toMatch(notes[name]);
    }
    expect(JSON.stringify(simulationState(sim, 'sim', { search: '' })).length).toBeLessThan(20_000);
    // Asking every unit for its links is what takes seconds, and the answers stay in memory.
    expect(asked.mock.calls.length).toBeLessThan(5000);
    asked.mockRestore();
  });

  it('has an exact range, and quartiles from a sample that is not fooled by a pattern', () => {
    const { panels, notes } = chartOf(() =>
      plot(
        scripted(SIZE, 1, '', (id) => (id % 3 === 1 ? -id : id)),
        'x',
      ),
    );
    const [range, half] = panels[0].bands.map(({ low, high }) =>
      [low, high].map(({ values }) => unpackNumbers(values)[0]),
    );
    expect(range).toEqual([2 - SIZE, SIZE]);
    [-SIZE / 4, (SIZE * 5) / 8].forEach((quartile, i) => expect(half[i] / quartile).toBeCloseTo(1, 1));
    expect(notes.join()).toContain('those of 20,000 units');
  });

  it('that is one ring is drawn around its first unit', () => {
    const sim = tree(4000, (id) => id - 1, 1);
    sim.unit('SU', 1).connectTo(sim.unit('SU', 4000));
    const { view, units } = graphOf(() => graph(sim));
    expect(view.notes).toEqual(['Showing 2,499 of 4,000 units: those nearest to SU#1.']);
    expect(units.map(({ name }) => name).slice(1249, 1251)).toEqual(['SU#1250', 'SU#2752']);
  });
});
