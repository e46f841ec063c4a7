import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { graph } from '../../../engine/views/index.js';
import { empty, ran, scripted, tree, twoFields } from './landscapes.js';
import { bundles, GRAPH, graphOf, HOSTILE, readSvg, SCRIPT } from './shown.js';

/** Units of class N, with flow links and parent links as pairs of places from 0. */
function network(size: number, links: number[][], parents: number[][] = []) {
  const sim = empty();
  const units = Array.from({ length: size }, (_, i) => sim.addUnit('N', i + 1));
  for (const [a, b] of links) units[a].connectTo(units[b]);
  for (const [a, b] of parents) units[a].addParent(units[b]);
  return sim;
}

const pairs = (size: number, maxLength: number) =>
  fc.array(fc.tuple(fc.nat(size - 1), fc.nat(size - 1)), { maxLength, size: 'max' });

describe('the layout', () => {
  it('gives every unit of any landscape its own place inside the box', () => {
    const landscapes = fc
      .integer({ min: 1, max: 40 })
      .chain((n) => fc.tuple(fc.constant(n), pairs(n, 2 * n), pairs(n, 6)));
    fc.assert(
      fc.property(landscapes, ([size, links, parents]) => {
        const sim = network(
          size,
          links,
          parents.filter(([a, b]) => a !== b),
        );
        const { view, units } = graphOf(() => graph(sim));
        expect(new Set(units.map(({ x, y }) => `${x} ${y}`)).size).toBe(size);
        expect(units.filter(({ x, y }) => !(x > 0 && x < view.width && y > 0 && y < view.height))).toEqual([]);
        readSvg(bundles(() => graph(sim))[0]['image/svg+xml']);
      }),
      { seed: 1, numRuns: 200 },
    );
  });

  it('points every link of a river downstream, and crosses none', () => {
    fc.assert(
      fc.property(fc.array(fc.nat(6), { minLength: 1, maxLength: 70, size: 'max' }), (jumps) => {
        const sim = tree(jumps.length + 1, (id) => Math.max(1, id - 1 - jumps[id - 2]));
        const links = graphOf(() => graph(sim)).links(/flows/);
        expect(links).toHaveLength(jumps.length);
        const [along, across] = links.every(({ from, to }) => to.x > from.x) ? ['x', 'y'] : ['y', 'x'];
        expect(links.filter(({ from, to }) => to[along] <= from[along])).toEqual([]);
        const cross = (a, b) =>
          a.from[along] === b.from[along] && (a.from[across] - b.from[across]) * (a.to[across] - b.to[across]) < 0;
        expect(links.filter((a) => links.some((b) => cross(a, b)))).toEqual([]);
      }),
      { seed: 1 },
    );
  });

  it('bends a link around the unit that it skips', () => {
    const links = graphOf(() =>
      graph(
        network(3, [
          [0, 1],
          [1, 2],
          [0, 2],
        ]),
      ),
    ).links(/flows/);
    expect(links.filter(({ bend }) => bend !== 0)).toMatchObject([{ from: { name: 'N#1' }, to: { name: 'N#3' } }]);
  });

  it.each([
    [2, 2],
    [8, 5],
    [2, 9],
    [30, 3],
  ])('sets a %d by %d matrix in its rows and columns', (columns, rows) => {
    const sim = empty();
    sim.buildUnitsMatrix('C', columns, rows);
    const { units } = graphOf(() => graph(sim));
    const rank = (axis: 'x' | 'y') =>
      units.map((unit) => new Set(units.map((u) => u[axis]).filter((v) => v < unit[axis])).size);
    expect(rank('x')).toEqual(units.map((_, i) => i % columns));
    expect(rank('y')).toEqual(units.map((_, i) => Math.floor(i / columns)));
  });

  it('folds a long chain, so that its units stay apart', () => {
    const { view, links } = graphOf(() => graph(tree(300, (id) => id - 1)));
    const lengths = links(/flows/).map(({ from, to }) => Math.hypot(from.x - to.x, from.y - to.y));
    expect(Math.min(...lengths)).toBeGreaterThan(2 * view.radius);
    expect(Math.max(...lengths)).toBeLessThan(view.width / 10);
  });

  it('keeps apart hundreds of units that drain to one outlet', () => {
    const { view, units } = graphOf(() => graph(tree(300, () => 1)));
    const gaps = units.flatMap((a, i) => units.slice(0, i).map((b) => Math.hypot(a.x - b.x, a.y - b.y)));
    expect(view.radius).toBeGreaterThan(4);
    expect(gaps.filter((gap) => gap < 2 * view.radius)).toEqual([]);
  });

  it('puts parents above their children, on dashed links', () => {
    const { view, links } = graphOf(() =>
      graph(
        network(
          6,
          [[0, 1]],
          [
            [0, 2],
            [1, 2],
            [3, 4],
            [2, 5],
            [4, 5],
          ],
        ),
      ),
    );
    expect(view.links.map(({ label, dashed }) => [label, dashed])).toEqual([
      ['child of', true],
      ['flows to', false],
    ]);
    expect(links(/child/).map(({ from, to }) => to.y < from.y)).toEqual(Array(5).fill(true));
  });

  it('draws links to a few collectors faintly, and loses none', () => {
    const sim = tree(100);
    const aquifers = [1, 2].map((id) => sim.addUnit('GU', id));
    for (const unit of sim.units('SU')) unit.connectTo(aquifers[unit.id % 2]);
    const { view, links } = graphOf(() => graph(sim));
    expect([links(/to GU/).length, links(/flows/).length]).toEqual([99, 100]);
    expect(view.links[0].opacity).toBeLessThan(0.3);
  });

  it('keeps the main streams of 100,000 units, and says so', () => {
    const sim = tree(100_000);
    const { view, units, links, landmarks } = graphOf(() => graph(sim));
    expect(view.notes).toEqual([
      `Showing ${units.length.toLocaleString('en-US')} of 100,000 units: those that drain the most units.`,
    ]);
    expect(view.subtitle).toBe('100,000 units, 99,999 links');
    expect([links(/flows/).length, landmarks]).toEqual([units.length - 1, ['SU#1']]);
    expect(JSON.stringify(bundles(() => graph(sim))).length).toBeLessThan(500_000);
  });

  it('keeps a corner of a large matrix, and a bounded share of too many links', () => {
    const sim = empty();
    sim.buildUnitsMatrix('C', 200, 200);
    const { view, units } = graphOf(() => graph(sim));
    expect(view.notes.join()).toContain('corner of the matrix');
    expect(new Set(units.map(({ x }) => x)).size * new Set(units.map(({ y }) => y)).size).toBe(units.length);
    const all = Array.from({ length: 200 * 200 }, (_, i) => [i % 200, Math.floor(i / 200)]).filter(([a, b]) => a < b);
    const dense = graphOf(() => graph(network(200, all)));
    expect(dense.links(/flows/).length).toBeLessThanOrEqual(12_000);
    expect(dense.view.notes.join()).toContain('too many links');
  });
});

describe('colours', () => {
  const sim = ran(twoFields());

  it('come from the latest step, or from the one asked for', () => {
    expect(graphOf(() => graph(sim, { color: 'q' })).view.title).toBe('q (m3/s), step 143 (2024-06-01 23:50)');
    const { view, unit } = graphOf(() => graph(sim, { color: 'q', step: 0 }));
    expect([unit('SU#1').value, unit('SU#2').value]).toEqual(['0.01333', '0.02267']);
    // The ramp runs from 0 to the foot's 0.02267.
    expect([unit('SU#1').color, unit('SU#2').color]).toEqual([view.ramp!.colors[19], view.ramp!.colors[32]]);
  });

  it('come from an attribute, with its measure, or one for each text', () => {
    expect(graphOf(() => graph(sim, { color: 'area' })).view.ramp!.label).toBe('area (m2)');
    const { view, unit } = graphOf(() => graph(sim, { color: 'crop' }));
    expect(view.swatches.find(({ label }) => label === 'wheat')!.color).toBe(unit('SU#2').color);
    expect(unit('SU#1').color).not.toBe(unit('SU#2').color);
  });

  it('leave a unit hollow where it has no value, and say when values are older than the step', () => {
    const sparse = scripted(3, 4, { sparse: true }, (id, step) => (step < 2 * id - 2 ? id : undefined));
    const { view, units } = graphOf(() => graph(sparse, { color: 'x' }));
    expect(units.map(({ color }) => color !== undefined)).toEqual([false, true, true]);
    expect(view.title).toContain('latest values up to step 3');
    expect(view.swatches.at(-1)!.label).toBe('no value');
    expect(graphOf(() => graph(twoFields(), { color: 'q' })).view.notes.join()).toContain('sim.step()');
  });

  it('use a scale that suits the values', () => {
    const ramp = (value: (id: number) => number) =>
      graphOf(() => graph(scripted(60, 1, 'm', value), { color: 'x' })).view.ramp!;
    expect(ramp(() => 7).ticks).toEqual([{ at: 0.5, label: '7' }]);
    expect(ramp((id) => id - 20).ticks).toContainEqual({ at: 0.5, label: '0' });
    const skewed = ramp((id) => 10 ** (id / 10));
    expect(skewed.label).toBe('x (m), log scale');
    expect(skewed.ticks.map(({ label }) => label)).toEqual(['≤ 100', '1000', '10,000', '100,000', '1,000,000']);
  });

  it('refuse to mix two measures on one scale', () => {
    const mixed = twoFields();
    mixed.addUnit('RS', 1);
    mixed.register({ id: 'r', unitClass: 'RS', produces: { q: 'L/s' }, runStep() {} });
    expect(() => graph(mixed, { color: 'q' })).toThrow(/in L\/s on RS.*unitClass/);
    expect(graphOf(() => graph(mixed, { color: 'q', unitClass: 'SU' })).units).toHaveLength(2);
  });

  it.each([
    [{ color: 'aera' }, "Did you mean 'area'?"],
    [{ colour: 'q' }, "Did you mean 'color'?"],
    [{ color: 'q', step: 144 }, 'from 0 to 143'],
    [{ color: 'q', step: 1.5 }, 'from 0 to 143'],
    [{ color: 'area', step: 1 }, 'has no steps'],
    [{ step: 1 }, 'nothing to show'],
    [{ color: 3 }, 'must be text'],
    [{ unitClass: 'RS' }, "no class 'RS'"],
  ])('refuse %j', (options, message) => {
    expect(() => graph(sim, options as never)).toThrow(message);
  });
});

describe('the static forms', () => {
  it('name the units and their links', () => {
    const [bundle] = bundles(() => graph(ran(twoFields(), 1), { color: 'q' }));
    expect(Object.keys(bundle)).toEqual([GRAPH, 'image/svg+xml', 'text/plain']);
    expect(bundle['text/plain']).toContain('SU#1 (0.01333) → SU#2');
    expect(readSvg(bundle['image/svg+xml']).texts).toEqual(expect.arrayContaining(['SU#1', '0.02267', 'q (m3/s)']));
  });

  it('say that a landscape is empty', () => {
    expect(readSvg(bundles(() => graph(empty()))[0]['image/svg+xml']).texts.join()).toContain('sim.addUnit');
  });

  it('keep names, values and titles as text', () => {
    const sim = empty();
    sim.addUnit(HOSTILE, 1, { attributes: { crop: HOSTILE } });
    const { tags, texts } = readSvg(bundles(() => graph(sim, { color: 'crop', title: SCRIPT }))[0]['image/svg+xml']);
    expect([...tags].sort()).toEqual(['g', 'path', 'rect', 'svg', 'text']);
    expect(texts).toEqual(expect.arrayContaining([HOSTILE, `${HOSTILE}#1`]));
    expect(texts.join(' ')).toContain(SCRIPT);
  });
});
