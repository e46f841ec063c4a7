import { expect, it } from 'vitest';
import { capturePrints } from '../support.js';
import * as support from './support.mjs';

const { model, valuesOf, scoreWarnings } = support;
const { display, sweep } = support.thalweg;

const printed = capturePrints();
const options = { vary: { f: { k: [2, 3, 4] } }, collect: scoreWarnings, workers: 1 };

it('a score in a member does not warn of the parameters that the member varies', async () => {
  const sim = model(({ params }) => params.k);
  sim.step(2);
  expect(valuesOf(await sweep(sim, options))).toEqual([[], [], []]);
});

it('a score in a member warns of an earlier change, once for all the members of a worker', async () => {
  const sim = model(({ params }) => params.k);
  sim.step();
  sim.setParams('f', { k: 9 });
  sim.step();
  expect(valuesOf(await sweep(sim, options))).toEqual([
    [expect.stringMatching(/changed at step 1 \(f given other parameters \(k\)\)\./)],
    [],
    [],
  ]);
});

it('the result of a sweep shows the warnings about the run that it started from', async () => {
  const sim = model(({ params }) => params.k);
  sim.step();
  sim.setParams('f', { k: 9 });
  sim.step();
  for (const collect of [support.lastX, support.allX, (member) => member.unit('SU', 1).series('x')]) {
    display(await sweep(sim, { ...options, collect }));
    expect(printed.at(-1)).toMatch(/^Changed in mid-run: The members of sweep .*\nSweep of k/);
  }
});
