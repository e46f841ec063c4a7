// Workers run the built package, so these tests use that too. Node loads this file itself, untouched by the test runner.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { getHeapStatistics } from 'node:v8';
import { rmse, simulation } from '../../../dist/engine/index.js';

export { experimentHost } from '../../../dist/engine/experiments/host.js';
export * as thalweg from '../../../dist/engine/index.js';

/** One unit, whose `x` at each step is what `compute` makes of the context. */
export function model(compute, { steps = 4, params = { k: 1 }, options = {}, ...more } = {}) {
  const sim = simulation({ steps, deltaT: 60, ...options });
  sim.addUnit('SU', 1);
  sim.register({
    id: 'f',
    unitClass: 'SU',
    params,
    produces: { x: '' },
    ...more,
    runStep(context, { x }) {
      x.set(context.units[0], compute(context));
    },
  });
  return sim;
}

export const lastX = (sim) => sim.unit('SU', 1).value('x');
export const allX = (sim) => sim.unit('SU', 1).series('x').values;
export const valuesOf = (rows) => rows.map(({ value, error }) => error ?? value);
export const readInput = ({ inputDir }, name) => Number(readFileSync(join(inputDir, name), 'utf8'));
export const heapLimit = () => getHeapStatistics().heap_size_limit;
export const pause = (ms) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms);

/** What a score of `x` prints. */
export function scoreWarnings(sim) {
  const [printed, { warn }] = [[], console];
  console.warn = (_, text) => printed.push(text);
  const x = sim.unit('SU', 1).series('x');
  rmse(x, { times: x.times.slice(), values: x.values.slice() });
  console.warn = warn;
  return printed;
}
