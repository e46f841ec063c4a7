import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { plot } from '../../../engine/views/index.js';
import { unpackNumbers, unpackTimes } from '../../../engine/views/shared/number-lists.js';
import type { HeatPanel } from '../../../engine/views/stored/chart.js';
import { downsample } from '../../../engine/views/downsample.js';
import { timeTicks } from '../../../engine/views/shared/time-axis.js';
import { empty, ran, scripted, tree, twoFields, withStorm } from './landscapes.js';
import { bundles, CHART, chartOf, HOSTILE, readSvg, SCRIPT } from './shown.js';

const days = (...numbers: number[]) => numbers.map((day) => new Date(Date.UTC(2024, 5, day)));
const names = (panel) => panel.lines.map(({ name }) => name);

describe('plot of units', () => {
  const sim = ran(twoFields());
  const foot = sim.unit('SU', 2);

  it('shows one output, with data, a picture and text', () => {
    const [bundle, ...others] = bundles(() => plot(sim, 'q'));
    expect(others).toEqual([]);
    expect(Object.keys(bundle)).toEqual([CHART, 'image/svg+xml', 'text/plain']);
    expect(readSvg(bundle['image/svg+xml']).texts).toEqual(
      expect.arrayContaining(['q (m3/s)', 'SU#1', 'SU#2', '06:00']),
    );
    expect(bundle['text/plain']).toMatch(/SU#2 .* to 0\.102004, highest at 2024-06-01 00:50/);
  });

  it("stores each unit's dates and values", () => {
    const [panel] = chartOf(() => plot(sim, 'q')).panels;
    const { times, values } = foot.series('q');
    expect(names(panel)).toEqual(['SU#1', 'SU#2']);
    expect(unpackTimes(panel.lines[1].times)).toEqual(times.map(Number));
    expect(unpackNumbers(panel.lines[1].values)).toEqual(values.map((value) => Number(value.toPrecision(6))));
  });

  it('gives each measure its own axis, and says when lines coincide', () => {
    const { panels } = chartOf(() => plot(sim, ['rain', 'q']));
    expect(panels).toMatchObject([{ label: 'q (m3/s)', right: { label: 'rain (mm)' } }]);
    expect(panels[0].lines[2]).toMatchObject({
      name: 'rain, same for SU#1 and SU#2 (right)',
      stairs: true,
      values: '2*6 0*138',
    });
  });

  it('keeps a unit in one colour across panels', () => {
    const [q, storage] = chartOf(() => plot(sim, ['q', 'storage'])).panels.map(({ lines }) =>
      lines.map((l) => l.color),
    );
    expect(q).toEqual(storage);
    expect(q[0]).not.toBe(q[1]);
  });

  it('takes a unit, a list of units, or options that choose them', () => {
    expect(chartOf(() => plot(foot, 'q')).title).toBe('q on SU#2');
    expect(chartOf(() => plot(sim, 'q', { units: [foot] }))).toEqual(chartOf(() => plot([foot], 'q')));
    expect(chartOf(() => plot(sim, 'q', { unitClass: 'SU', title: 'Runoff' })).title).toBe('Runoff');
  });

  it('keeps classes apart where a name has two measures', () => {
    const mixed = twoFields();
    mixed.addUnit('RS', 1);
    mixed.register({
      id: 'r',
      unitClass: 'RS',
      produces: { q: 'L/s' },
      runStep: ({ units }, { q }) => q.set(units[0], 5),
    });
    const { panels } = chartOf(() => plot(ran(mixed), 'q'));
    expect(Object.fromEntries(panels.map((panel) => [panel.label, names(panel)]))).toEqual({
      'q (m3/s)': ['SU#1', 'SU#2'],
      'q (L/s)': ['RS#1'],
    });
  });

  it('sums up many units by their quartiles, among those that have a value', () => {
    const many = scripted(102, 3, { sparse: true }, (id, step) => (id === 102 ? undefined : id * (step + 1)));
    const [{ bands, lines }] = chartOf(() => plot(many, 'x')).panels;
    expect(bands.flatMap(({ low, high }) => [low.values, high.values])).toEqual([
      '1 2 3',
      '101 202 303',
      '26 52 78',
      '76 152 228',
    ]);
    expect(lines).toMatchObject([{ name: 'median', values: '51 102 153' }, { name: 'SU#101 (highest peak)' }]);
  });

  it('stays small for 100,000 units, and names the outlet', () => {
    const [bundle] = bundles(() => plot(ran(tree(100_000, undefined, 10)), 'q'));
    expect(JSON.stringify(bundle).length).toBeLessThan(50_000);
    expect(bundle['text/plain']).toMatch(/SU#1 \(outlet\)[^]*range of 100,000 SU units/);
  });

  it('thins a long series without losing a one-step peak or trough', () => {
    const long = scripted(1, 50_000, 'm', (_, step) => ({ 31_337: 9, 777: -4 })[step] ?? Math.sin(step / 50));
    const { panels, notes } = chartOf(() => plot(long, 'x'));
    const [times, values] = [unpackTimes(panels[0].lines[0].times), unpackNumbers(panels[0].lines[0].values)];
    expect(values.length).toBeLessThanOrEqual(2000);
    expect([9, -4].map((value) => times[values.indexOf(value)])).toEqual([31_337, 777].map((s) => +long.dateOf(s)));
    expect(notes.join()).toContain('Thinned from 50,000 dates');
  });

  it('keeps small changes around a large level', () => {
    const [panel] = chartOf(() =>
      plot(
        scripted(1, 3, 'Pa', (_, step) => 101_325 + step / 1000),
        'x',
      ),
    ).panels;
    expect(panel.lines[0].values).toBe('101325 101325.001 101325.002');
  });

  it.each([0, 7, -3, 1e-300, 1e300])('draws the constant %d inside its axis, also after a single step', (level) => {
    for (const steps of [1, 40]) {
      const [bundle] = bundles(() =>
        plot(
          scripted(1, steps, '', () => level),
          'x',
        ),
      );
      const [low, high] = bundle[CHART].panels[0].range;
      expect(low < level && level < high).toBe(true);
      expect(readSvg(bundle['image/svg+xml']).tags).toContain('path');
    }
  });

  it('draws vectors as a heat map, merged without losing the strongest value', () => {
    const vector = (_, step) => Array.from({ length: 120 }, (_, i) => (step === 333 && i === 77 ? -50 : 1));
    const { panels, notes } = chartOf(() => plot(scripted(1, 500, { type: 'vector', measure: 'm' }, vector), 'x'));
    const heat = panels[0] as unknown as HeatPanel;
    expect(heat).toMatchObject({ kind: 'heat', ramp: { label: 'x (m)' }, domain: [-50, 1] });
    expect(heat.rows.flatMap((row) => unpackNumbers(row)).filter((value) => value !== 1)).toEqual([-50]);
    expect(notes.join()).toContain('500 dates by 120 indices');
  });

  it('puts text and booleans on an axis of names', () => {
    const [text] = chartOf(() =>
      plot(
        scripted(1, 3, { type: 'string' }, (_, s) => (s ? 'wet' : 'dry')),
        'x',
      ),
    ).panels;
    expect(text).toMatchObject({ categories: ['dry', 'wet'], lines: [{ values: '0 1*2' }] });
    const [flag] = chartOf(() =>
      plot(
        scripted(1, 2, { type: 'boolean' }, () => true),
        'x',
      ),
    ).panels;
    expect(flag).toMatchObject({ categories: ['false', 'true'], lines: [{ values: '1*2' }] });
  });

  it('says what to do before the first step, and which units have no values', () => {
    expect(chartOf(() => plot(twoFields(), 'q'))).toMatchObject({
      panels: [],
      notes: [expect.stringContaining('sim.step()')],
    });
    expect(chartOf(() => plot(empty(), 'q')).notes).toEqual(['There are no units to plot.']);
    const sparse = scripted(3, 4, { sparse: true }, (id, step) => (id === 2 ? undefined : id + step));
    expect(chartOf(() => plot(sparse, 'x')).notes).toEqual(['No values for x on SU#2.']);
  });

  it('keeps names and titles as text in the picture', () => {
    const odd = empty(3);
    for (const id of [1, 2]) odd.addUnit(HOSTILE, id, { attributes: { area: id } });
    const [bundle] = bundles(() => plot(ran(withStorm(odd, HOSTILE)), 'q', { title: `${SCRIPT}\0` }));
    const { tags, texts } = readSvg(bundle['image/svg+xml']);
    expect([...tags].sort()).toEqual(['circle', 'g', 'path', 'rect', 'svg', 'text']);
    expect(texts).toContain(`${HOSTILE}#1`);
    expect(texts.join(' ')).toContain(`${SCRIPT}␀`);
  });

  it.each([
    [() => plot(sim, 'Q'), "no variable 'Q' on SU. Did you mean 'q'?"],
    [() => plot(twoFields(), 'rian'), "Did you mean 'rain'?"],
    [() => plot(sim as never), "as in plot(sim, 'rain')"],
    [() => plot(sim, 'q', { unit: foot } as never), "no option 'unit'. Did you mean 'units'?"],
    [() => plot(sim, 'q', { units: [2] as never }), 'was given 2, which is not a unit'],
    [() => plot(sim, 'q', { unitClass: 'su' }), "Did you mean 'SU'?"],
    [() => plot(twoFields(), 'q', { units: foot }), 'SU#2, which belongs to another simulation'],
    [() => plot([], 'q'), 'an empty list of units'],
    [() => plot([1, 2] as never), 'draws a simulation, units or series, not 1'],
    [() => plot(Promise.resolve(sim) as never, 'q'), 'is an await missing?'],
    [
      () =>
        plot(
          scripted(1, 1, { type: 'map' }, () => ({ a: 1 })),
          'x',
        ),
      'cannot draw x, which holds an object',
    ],
  ])('refuses bad input, case %#', (act, message) => {
    expect(act).toThrow(message);
  });
});

describe('plot of series', () => {
  it('lays series of one measure over each other, each on its own dates', () => {
    const simulated = ran(twoFields()).unit('SU', 2).series('q');
    const { panels, notes, period } = chartOf(() =>
      plot([simulated, { times: days(3, 1), values: [5, 7], name: 'gauge' }]),
    );
    expect(panels).toMatchObject([
      { label: 'q, gauge (m3/s)', lines: [{ name: 'q on SU#2' }, { name: 'gauge', values: '7 5' }] },
    ]);
    expect(notes).toEqual(['No measure is given for gauge: drawn as m3/s.']);
    expect(period).toEqual(days(1, 3).map(Number));
  });

  it('leaves a gap, never a zero, for a missing value', () => {
    const [bundle] = bundles(() => plot({ times: days(1, 2, 3, 4, 5), values: [1, NaN, null, Infinity, 2] }));
    expect(bundle[CHART].panels[0].lines[0].values).toBe('1 _*3 2');
    expect(readSvg(bundle['image/svg+xml']).texts.join()).toContain('left as gaps');
  });

  it('reads typed arrays, and tells apart series of one name', () => {
    const [a, b] = [0.5, 2].map((x) => ({ times: days(1, 2), values: Float64Array.of(x, 1) as never, name: 'q' }));
    expect(chartOf(() => plot([a, b])).panels[0].lines).toMatchObject([
      { name: 'q', values: '0.5 1' },
      { name: 'q (2)' },
    ]);
  });

  it('refuses a series whose parts do not fit', () => {
    expect(() => plot({ times: days(1), values: [1, 2] })).toThrow('1 times and 2 values');
    expect(() => plot({ times: ['2024-06-01'] as never, values: [1] })).toThrow("'2024-06-01' at times[0]");
  });
});

it('thinning keeps the ends and extremes of any series, and invents no point', () => {
  fc.assert(
    fc.property(
      fc.array(fc.oneof(fc.integer(), fc.constant(NaN)), { minLength: 1, maxLength: 400, size: 'max' }),
      (values) => {
        const kept = downsample({ times: values.map((_, i) => i), values }, 20);
        const [all, some] = [values, kept.values].map((list) => list.filter(Number.isFinite));
        expect(kept.times.length).toBeLessThanOrEqual(20);
        expect(kept.values).toEqual(kept.times.map((i) => values[i]));
        expect([kept.times[0], kept.times.at(-1)]).toEqual([0, values.length - 1]);
        expect([Math.min(...some), Math.max(...some)]).toEqual([Math.min(...all), Math.max(...all)]);
      },
    ),
    { seed: 1 },
  );
});

it.each([
  ['2024-03-30T18:00Z', '2024-03-31T07:00Z', ['18:00', '00:00', '06:00']],
  ['2023-11-20', '2024-02-10', ['2023-12', '2024-01', '2024-02']],
  ['1948-06-01', '2001-01-01', ['1960', '1980', '2000']],
])('the time axis from %s to %s has round dates in UTC', (begin, end, labels) => {
  expect(timeTicks(Date.parse(begin), Date.parse(end), 4).map(({ label }) => label)).toEqual(labels);
});
