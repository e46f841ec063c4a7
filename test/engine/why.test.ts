import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { capturePrints, chain, faultOf, reservoir, source, storm } from './support.js';

const printed = capturePrints();
const brief = (inputs) =>
  inputs.map(({ kind, name, unit, step }) =>
    [kind, name, unit, kind === 'variable' ? step : undefined].filter((part) => part !== undefined).join(' '),
  );

it('names the function, its line, and what it read for that unit alone', () => {
  const { sim, slope, foot } = storm();
  sim.run();
  const answer = sim.why(foot, 'q', 3);
  expect(answer).toMatchObject({
    value: foot.value('q', 3),
    functionId: 'reservoir',
    measure: 'm3/s',
    reproduced: true,
    note: '',
    alsoRead: [],
  });
  expect(brief(answer.inputs)).toEqual([
    'variable storage SU#2 2',
    'variable rain SU#2 3',
    'attribute area SU#2',
    'variable q SU#1 3',
    'parameter k',
  ]);
  expect(answer.inputs[1]).toMatchObject({ value: 2, measure: 'mm', readAs: { value: 0.002, measure: 'm' } });
  expect(readFileSync(answer.place.source, 'utf8').split('\n')[answer.place.line - 1]).toContain('q.set(u');
  const { unit, name, step } = answer.inputs[3];
  expect(sim.why(unit, name, step).value).toBe(slope.value('q', 3));
  expect(answer.inputs[1].why()).toMatchObject({ functionId: 'storm', inputs: [] });
  expect(brief(sim.why(slope, 'q', 0).inputs)[0]).toBe('initial storage SU#1');
});

it('replays with the code, parameters and attributes then in force', () => {
  const { sim, foot } = storm();
  sim.step(4);
  sim.setParams('reservoir', { k: 0.7 });
  foot.setAttribute('area', 5);
  sim.step(4);
  sim.register({
    ...reservoir,
    runStep: ({ units }, { q, storage }) => units.forEach((u) => (q.set(u, 0), storage.set(u, 0))),
  });
  sim.step();
  const constants = (step) =>
    sim
      .why(foot, 'q', step)
      .inputs.filter(({ kind }) => kind !== 'variable')
      .map(({ value }) => value);
  expect([3, 4, 8].map(constants)).toEqual([[30_000, 0.2], [5, 0.7], []]);
});

it('leads through a value that was updated, or written over later', () => {
  const { sim, units } = chain(1);
  const [u] = units;
  sim.register(source('x', () => 1));
  sim.register({ id: 'double', unitClass: 'SU', updates: { x: '' }, runStep: (_, { x }) => x.set(u, 2 * x.get(u)) });
  sim.register({
    id: 'late',
    unitClass: 'SU',
    updates: { x: '' },
    runStep: ({ step }, { x }) => void (step === 4 && x.overwrite(u, 1, x.at(u, 1) + 5)),
  });
  sim.run();
  const trail = [];
  for (let answer = sim.why(u, 'x', 1); answer; answer = answer.inputs[0]?.why())
    trail.push(`${answer.functionId} ${answer.value} ${answer.reproduced}`);
  expect(trail).toEqual(['late 7 true', 'double 2 true', 'make-x 1 true']);
});

it('lists events, draws and the state, and what was read before the loop', () => {
  const { sim, units } = chain();
  units[1].addEvent('2024-06-01 00:02:30', { work: 'tillage' });
  sim.register({
    ...source('x', () => 0),
    params: { gain: 2, unused: 0 },
    state: () => ({ calls: 0 }),
    runStep({ units: all, events, random, state, params: { gain }, log }, { x }) {
      const base = units[2].attribute('area') + ++state.calls;
      log('once');
      for (const u of all) x.set(u, base + gain * events(u).length + random());
    },
  });
  sim.run();
  const { inputs, reproduced } = sim.why(units[1], 'x', 2);
  expect(brief(inputs)).toEqual([
    'parameter gain',
    'attribute area SU#3',
    'state calls',
    'event 2024-06-01 00:02:30 SU#2',
    'random random',
  ]);
  expect([reproduced, inputs[2].value, inputs[3].value, printed.length]).toEqual([true, 2, { work: 'tillage' }, 6]);
});

it('sorts out the reads of a function with two loops, or with a loop by index', () => {
  const { sim, units } = chain();
  const ask = (runStep) => {
    sim.register({ id: 'share', unitClass: 'SU', attributes: { area: '' }, produces: { x: '' }, runStep });
    sim.step();
    const { inputs, alsoRead } = sim.why(units[1], 'x');
    return [brief(inputs), brief(alsoRead)];
  };
  const twoLoops = ask(({ units }, { area, x }) => {
    const areas = units.map((u) => area.get(u));
    units.forEach((u, i) => x.set(u, areas[i] / areas.reduce((a, b) => a + b)));
  });
  expect(twoLoops).toEqual([['attribute area SU#2'], ['attribute area SU#1', 'attribute area SU#3']]);
  const byIndex = ask(({ units }, { area, x }) => {
    for (let i = 0; i < units.length; i++) x.set(units[i], area.get(units[i]));
  });
  expect(byIndex).toEqual([['attribute area SU#2'], []]);
});

it('says when the replay gives another value, and blames only that function', () => {
  const { sim, units } = chain(1);
  let outside = 0;
  sim.register(source('noise', () => Math.random()));
  sim.register(source('count', () => ++outside));
  sim.register({
    ...source('copy', () => 0),
    requires: { noise: '' },
    runStep: (_, { noise, copy }) => copy.set(units[0], noise.get(units[0])),
  });
  sim.run();
  expect(sim.why(units[0], 'copy', 2).reproduced).toBe(true);
  expect(sim.why(units[0], 'noise', 2)).toMatchObject({
    reproduced: false,
    value: units[0].value('noise', 2),
    note: expect.stringContaining('Math.random'),
  });
  expect(sim.why(units[0], 'count', 2).note).toMatch(
    /^Running the step again gave 7, not 3: make-count.*outside `state`/,
  );
});

it('knows an initial value of the 2.x rule, and refuses what is not kept', () => {
  const { sim, units } = chain(1, { timeRule: '2.x', keep: 3 });
  sim.register(source('x', (u, _, x) => x.previous(u) + 1, { initial: 4 }));
  sim.step();
  expect(sim.why(units[0], 'x').inputs[0].why()).toMatchObject({
    value: 4,
    step: 0,
    reproduced: true,
    inputs: [],
    note: expect.stringContaining('initial value'),
  });
  sim.run();
  expect(faultOf(() => sim.why(units[0], 'x', 1)).message).toContain('Raise keep');
  expect(faultOf(() => sim.why(units[0], 'x', 4).inputs[0].why()).message).toContain('not kept any more');
  expect(faultOf(() => sim.why(sim.unit('SU', 9), 'x')).code).toBe('unknown-unit');
});

it(`finds a value that was written in another unit's turn`, () => {
  const { sim, units } = chain(4);
  const push = ({ units }, { x, area }) => {
    for (const u of units) x.set(u, 0);
    for (const u of units) x.set(u.to[0] ?? units[0], area.get(u));
  };
  sim.register({ id: 'push', unitClass: 'SU', attributes: { area: '' }, produces: { x: '' }, runStep: push });
  sim.step();
  const { value, reproduced, inputs } = sim.why(units[3], 'x');
  expect([value, reproduced, brief(inputs)]).toEqual([30, true, ['attribute area SU#3']]);
});
