// Public members that no test of a feature happens to use.
import { expect, it } from 'vitest';
import { addFeatures, addLinks, CheckError, nse, ThalwegError } from '../../engine/index.js';
import { calibrate, sensitivity, simulation } from '../../dist/engine/index.js';
import { blank, collection, scratch } from '../engine/gis/support.js';
import { chain, faultOf, reservoir, source, storm } from '../engine/support.js';

it('gives a CheckError all the diagnostics, and the code of the first', () => {
  const { sim } = chain(1);
  sim.register({ ...reservoir, attributes: { slope: '' } });
  const error = faultOf(() => sim.step());
  expect(error).toBeInstanceOf(CheckError);
  expect(error.diagnostics.map(({ code }) => code)).toEqual(['missing-attribute', 'missing-variable']);
  expect(error.code).toBe('missing-attribute');
});

it.each([
  [({ fail }) => fail('No.'), 'raised'],
  [() => JSON.parse('{'), 'hook-failed'],
  [
    () => {
      throw new ThalwegError('dry-well', 'No.');
    },
    'dry-well',
  ],
])('gives a failed hook its code and its stage: %#', (runStep, code) => {
  const { sim } = chain(1);
  sim.register({ id: 'f', runStep });
  expect(faultOf(() => sim.step())).toMatchObject({ name: 'SimulationError', code, stage: 'runStep', step: 0 });
});

it('lists what a function says of itself, what it declares, and who produces each variable', () => {
  const { sim } = storm();
  const about = { sdkVersion: '0.1.0', authors: [{ name: 'A', email: 'a@example.org' }], status: 'beta' };
  sim.register({ ...reservoir, ...about });
  sim.check();
  expect(sim.functions).toMatchObject([{ status: 'experimental' }, about]);
  expect(sim.functions[1].declared.map(({ role, name, measure }) => `${role} ${name} ${measure}`)).toEqual([
    'attributes area m2',
    'requires rain m',
    'produces q m3/s',
    'produces storage m3',
  ]);
  expect(sim.variables.map(({ name, producer }) => `${name} ${producer}`)).toEqual([
    'rain storm',
    'q reservoir',
    'storage reservoir',
  ]);
});

it(`tells a function the simulation's step beside its own, and when it is being explained`, () => {
  const { sim, units } = chain(1);
  const seen = [];
  const note = (_, { deltaT, defaultDeltaT, explaining }) => (seen.push([deltaT, defaultDeltaT, explaining]), 1);
  sim.register(source('x', note, '', { period: '2min' }));
  sim.step();
  sim.why(units[0], 'x');
  expect(seen).toEqual([
    [120, 60, undefined],
    [120, 60, units[0]],
  ]);
});

it('runs on once the breakpoints are cleared', () => {
  const { sim } = storm();
  for (const steps of [2, 4]) sim.breakWhen(({ stepsDone }) => stepsDone === steps);
  expect(sim.run()).toMatchObject({ reason: 'breakpoint', stepsDone: 2 });
  sim.clearBreakpoints();
  expect([sim.breakpoints, sim.run().reason]).toEqual([[], 'end']);
});

it('tells how many observations a score left out, and why', () => {
  const at = (seconds, values) => ({ times: seconds.map((second) => new Date(1000 * second)), values });
  const score = nse(at([0, 10, 20], [1, 2, 3]), at([0, 4, 6, 10, 20, 30, 40, 50], [1, 1, 1, null, 3, 1, 1, 1]));
  expect([score.pairs, score.leftOut]).toEqual([2, { gaps: 1, between: 2, outside: 3 }]);
});

it('sends bare ids to the class that toClass names', async () => {
  const sim = blank();
  for (const id of [1, 2]) sim.addUnit('RS', id);
  await addFeatures(sim, collection([{ id: 1, OFLD_TO: 2 }]), { unitClass: 'SU', toClass: 'RS' });
  await addLinks(sim, scratch('links.csv', 'from,to\n1,1\n'), { unitClass: 'SU', toClass: 'RS' });
  expect(sim.unit('SU', 1).to.map(String)).toEqual(['RS#2', 'RS#1']);
});

/** A model whose result is a + 2b. Workers load the build, so the model is made with it. */
function weighted() {
  const sim = simulation({ steps: 1, deltaT: 1 });
  sim.addUnit('SU', 1);
  sim.register({
    id: 'f',
    unitClass: 'SU',
    params: { a: 0, b: 0 },
    produces: { x: '' },
    runStep: ({ units, params }, { x }) => x.set(units[0], params.a + 2 * params.b),
  });
  const options = { vary: { f: { a: [0, 1], b: [0, 1] } }, workers: 1 };
  return { sim, options, result: (member) => member.unit('SU', 1).value('x') };
}

it('starts a calibration with one run in each of as many slices as its population', async () => {
  const { sim, options, result } = weighted();
  const { goal, history } = await calibrate(sim, { ...options, minimize: result, population: 5, budget: 10 });
  const slices = history.slice(0, 5).map(({ params }) => Math.floor(5 * params.f.a));
  expect([goal, slices.sort()]).toEqual(['minimize', [0, 1, 2, 3, 4]]);
});

it('gives each sensitivity index an interval that holds the true share', async () => {
  const { sim, options, result } = weighted();
  const { indices } = await sensitivity(sim, { ...options, collect: result, samples: 128 });
  expect(indices.map(({ param }) => param)).toEqual(['a', 'b']);
  for (const [i, share] of [0.2, 0.8].entries())
    for (const [low, high] of [indices[i].firstInterval, indices[i].totalInterval])
      expect([low < share, share < high, high - low < 0.5]).toEqual([true, true, true]);
});
