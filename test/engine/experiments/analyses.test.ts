import { expect, it } from 'vitest';
import { sobolPoints } from '../../../engine/experiments/sobol.js';
import { randomStream } from '../../../engine/run/random.js';
import { describeWithData, shared } from '../../support/needs.js';
import { capturePrints } from '../support.js';
import * as support from './support.mjs';

const { model, lastX } = support;
const { calibrate, sensitivity, nse, openDataset, readSeries, morelSeytoux, hayamiField, hayamiReach } =
  support.thalweg;

capturePrints();

it('finds a minimum on a log scale and among whole numbers, the same on any number of workers', async () => {
  const bowl = ({ params: { a, n }, fail }) => (n === 1 ? fail('too few') : (Math.log10(a) + 4) ** 2 + (n - 3) ** 2);
  const sim = model(bowl, { steps: 1, params: { a: 1, n: { type: 'integer', default: 2 } } });
  const options = { vary: { f: { a: { min: 1e-6, max: 10, log: true }, n: [1, 6] } }, minimize: lastX, budget: 205 };
  const found = await calibrate(sim, { ...options, workers: 1 });
  expect(found).toMatchObject({ params: { f: { a: expect.closeTo(1e-4, 5), n: 3 } }, runs: 205, stopped: false });
  expect(found.history.some(({ error }) => error?.includes('too few'))).toBe(true);
  expect(await calibrate(sim, { ...options, workers: 3 })).toEqual(found);
  expect((await calibrate(sim, { ...options, seed: 1, budget: 5 })).history[0]).not.toEqual(found.history[0]);
});

it('says why there is nothing to find', async () => {
  const sim = model(() => 1);
  const vary = { f: { k: [0, 1] } };
  await expect(calibrate(sim, { vary })).rejects.toThrow('one of maximize and minimize');
  await expect(calibrate(sim, { vary, maximize: () => NaN })).rejects.toThrow(
    'first 10 runs all failed. maximize gave NaN',
  );
  await expect(sensitivity(sim, { vary, collect: lastX, samples: 4 })).rejects.toThrow('whatever the parameters');
});

it('spreads Sobol points evenly on every axis, also beyond the tabled ones', () => {
  const points = sobolPoints(64, 40, randomStream(1, '', 0));
  for (let axis = 0; axis < 40; axis++) expect(new Set(points.map((p) => Math.floor(64 * p[axis]))).size).toBe(64);
});

it('gives the indices of the Ishigami function within 0.02', async () => {
  const [a, b, { PI, sin }] = [7, 0.1, Math];
  const ishigami = ({ params: { x, y, z } }) => sin(x) + a * sin(y) ** 2 + b * z ** 4 * sin(x);
  const sim = model(ishigami, { steps: 1, params: { x: 0, y: 0, z: 0 } });
  const span = [-PI, PI];
  const { indices, runs } = await sensitivity(sim, {
    vary: { f: { x: span, y: span, z: span } },
    collect: lastX,
    samples: 2048,
  });
  const [v1, v2, v13] = [(1 + (b * PI ** 4) / 5) ** 2 / 2, a ** 2 / 8, (8 * b ** 2 * PI ** 8) / 225];
  const exact = { first: [v1, v2, 0], total: [v1 + v13, v2, v13] };
  expect(runs).toBe(2048 * 5);
  for (const [which, variances] of Object.entries(exact)) {
    variances.forEach((variance, i) => {
      const right = variance / (v1 + v2 + v13);
      const [low, high] = indices[i][`${which}Interval`];
      expect(Math.abs(indices[i][which] - right)).toBeLessThan(0.02);
      expect([low < right, right < high, high - low < 0.2]).toEqual([true, true, true]);
    });
  }
});

describeWithData('Roujan', () => {
  it('is calibrated to an efficiency of 0.82', { timeout: 300_000 }, async () => {
    const dir = shared('openfluid', '2.2', 'MHYDAS_Roujan', 'IN');
    const sim = await openDataset(dir);
    const observed = await readSeries(`${dir}/measured/downstream_372_1997_06_05.csv`);
    const maximize = (s) => nse(s.unit('RS', 372).series('water.surf.Q.downstream-rs'), observed);
    const scoreWith = (params) => {
      const fork = sim.fork();
      for (const [id, values] of Object.entries(params)) fork.setParams(id, values);
      fork.run();
      return maximize(fork);
    };
    expect(scoreWith({})).toMatchObject({ value: expect.closeTo(-6.5, 2), pairs: 97 });
    const vary = {
      [morelSeytoux.id]: { CoeffMultiKs: [0.5, 5] },
      [hayamiField.id]: { meancel: [0.01, 0.5] },
      [hayamiReach.id]: { meancel: [0.1, 3] },
    };
    const found = await calibrate(sim, { vary, maximize, budget: 105 });
    expect(found.score).toBeGreaterThanOrEqual(0.82);
    expect([scoreWith(found.params).value, found.fit.observed.values.length]).toEqual([found.score, 97]);
  });
});
