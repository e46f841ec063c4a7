import { expect, it, onTestFinished } from 'vitest';
import { experimentFingerprint } from '../../../engine/experiments/fingerprint.js';
import * as support from './support.mjs';

const { model, lastX, allX, experimentHost } = support;
const { sweep, calibrate, sensitivity } = support.thalweg;

const ofValue = (value) => experimentFingerprint([{ params: {}, value }]);

it('tells the host of each result, whose fingerprint is the same on any number of workers', async () => {
  const sim = model(({ params, random }) => params.k * random());
  const vary = { f: { k: [1, 2] } };
  const told = [];
  experimentHost.onResult = (call, result) => told.push(`${call} ${experimentFingerprint(result)}`);
  onTestFinished(() => void delete experimentHost.onResult);
  for (const workers of [1, 2]) {
    await sweep(sim, { vary, replicates: 2, collect: allX, workers });
    await calibrate(sim, { vary, maximize: lastX, budget: 20, workers });
    await sensitivity(sim, { vary, collect: lastX, samples: 8, workers });
  }
  expect(told.slice(3)).toEqual(told.slice(0, 3));
  expect(told.slice(3)).toMatchInlineSnapshot(`
    [
      "sweep c7378daafb700c9cca14291d595f40f9",
      "calibrate 318824ee83e86f78d91fe3cc1e68e6e1",
      "sensitivity 02b37513c887ff3c0920687a3130bd36",
    ]
  `);
});

it('tells different values, parameters and error codes apart', () => {
  const cycle = { self: undefined };
  cycle.self = cycle;
  const values = [1, '1', 1n, 1 + 2 ** -52, NaN, null, [1], [[1]], [1, 2], [2, 1], { a: 1 }, { b: 1 }, cycle];
  const builtIns = [1, 2].flatMap((n) => [new Date(n), new Set([n]), new Map([[1, n]]), Float64Array.of(n)]);
  const rows = [{ params: { f: { k: 1 } }, value: 1 }, ...['a', 'b'].map((code) => ({ params: {}, error: '', code }))];
  const all = [...[...values, ...builtIns].map(ofValue), ...rows.map((row) => experimentFingerprint([row]))];
  expect(new Set(all).size).toBe(all.length);
});

it('ignores the order of keys and the wording of messages', () => {
  expect(ofValue({ a: 1, b: 2 })).toBe(ofValue({ b: 2, a: 1 }));
  const [one, other] = ['/home/a', '/home/b'].map((text) => [{ params: {}, error: text, code: 'c', warnings: [text] }]);
  expect(experimentFingerprint(one)).toBe(experimentFingerprint(other));
});
