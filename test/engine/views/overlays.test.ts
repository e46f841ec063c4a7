import { expect, it } from 'vitest';
import { plot } from '../../../engine/views/index.js';
import { unpackNumbers } from '../../../engine/views/shared/number-lists.js';
import { ran, tree, twoFields } from './landscapes.js';
import { bundles, chartOf, readSvg } from './shown.js';

const sim = ran(twoFields());
const foot = sim.unit('SU', 2);
const times = ['2024-05-31T12:00Z', '2024-06-01T01:00Z', '2024-06-01T02:00Z', '2024-06-01T03:00Z'].map(
  (text) => new Date(text),
);

it(`draws observations as points, in the line's measure and within its period`, () => {
  const observed = { times, values: [1, 90, NaN, 20], measure: 'L/s' };
  const { panels, period } = chartOf(() => plot(foot, 'q', { observed }));
  expect(panels[0].lines[1]).toMatchObject({ name: 'observed', pointsOnly: true, values: '0.09 0.02' });
  expect(period[0]).toBe(+sim.begin);
  expect(() => plot(foot, 'q', { observed: { ...observed, measure: 'kg' } })).toThrow('cannot be converted into m3/s');
  expect(() => plot(foot, 'q', { observed: [1, 2] })).toThrow('Give a series of numbers');
  expect(chartOf(() => plot(foot, 'q', { observed: { times: times.slice(0, 1), values: [1] } })).notes).toEqual([
    'No value of observed falls in this period.',
  ]);
});

it('hangs rain from the top, clear of the curve', () => {
  const [{ range, right, lines }] = chartOf(() => plot(foot, 'q', { rain: 'rain' })).panels;
  const lowestRain = 1 - 2 / right.range[0];
  const highestFlow = (Math.max(...unpackNumbers(lines[0].values)) - range[0]) / (range[1] - range[0]);
  expect([right.label, right.range[1], lines[1].right, lines[1].values]).toEqual(['rain (mm)', 0, true, '2*6 0*138']);
  expect(highestFlow).toBeLessThan(lowestRain);
  expect(() => plot(foot, 'q', { rain: 'rian' })).toThrow(`Did you mean 'rain'?`);
});

it('gives a second measure its own axis, in the picture and the text too', () => {
  const [bundle] = bundles(() => plot(foot, ['q', 'storage']));
  expect(readSvg(bundle['image/svg+xml']).texts).toEqual(
    expect.arrayContaining(['q (m3/s)', 'storage (m3)', 'storage (right)']),
  );
  expect(bundle['text/plain']).toMatch(/storage \(right\) .*█.*, as storage \(m3\)/);
});

it('lays forks over each other, at the outlet where there is a crowd', () => {
  const parent = ran(tree(30), 3);
  const fork = parent.fork('slow');
  fork.unit('SU', 1).setAttribute('area', 1e6);
  const peaks = [ran(parent), ran(fork)].map((each) =>
    Number(Math.max(...each.unit('SU', 1).series('q').values).toPrecision(6)),
  );
  const { panels, title, notes } = chartOf(() => plot([parent, fork], 'q'));
  expect(panels[0].lines.map(({ name, values }) => [name, Math.max(...unpackNumbers(values))])).toEqual([
    ['simulation', peaks[0]],
    ['slow', peaks[1]],
  ]);
  expect([title, notes]).toEqual(['q on SU#1', [expect.stringContaining('of 30 units')]]);
  const chosen = chartOf(() => plot([parent, fork], 'q', { units: [fork.unit('SU', 2), parent.unit('SU', 1)] }));
  expect(chosen.panels[0].lines.map(({ name }) => name)).toEqual([
    'SU#2, simulation',
    'SU#2, slow',
    'SU#1, simulation',
    'SU#1, slow',
  ]);
});
