// The rule of exactness, over random models and random things done to them: a run ends on the bits of a straight run
// in which each edit was made at its step, or it carries a warning. A warning is allowed only where it is needed.
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { simulation } from '../../../engine/index.js';
import { capture, revive } from '../../../engine/run/capture/capture.js';
import { readRun } from '../../../engine/run/reader.js';
import { EXACT } from '../experiments/state-kinds.mjs';
import { capturePrints } from '../support.js';

capturePrints();

const KINDS = Object.keys(EXACT).filter((kind) => !kind.includes('cache'));
const MOVES = 'step step step rewind rewind reset fork function fail check why stateOf load cell params edit edit';

const plans = fc.record({
  kinds: fc.uniqueArray(fc.constantFrom(...KINDS), { minLength: 1, maxLength: 4 }),
  steps: fc.integer({ min: 2, max: 75 }),
  timeRule: fc.constantFrom('1.6', '2.x'),
  keep: fc.constantFrom(undefined, undefined, 6, 40),
  delayCells: fc.constantFrom(100, 50_000),
  constantIn: fc.constantFrom('object', 'global', 'closure'),
});
const moves = fc.array(fc.tuple(fc.constantFrom(...MOVES.split(' ')), fc.nat(40), fc.nat()), { maxLength: 16 });

declare let GAIN: number;

/** A constant of another cell, in each place where one may lie. */
function constantIn(place) {
  let gain = 1;
  const settings = { gain };
  globalThis.GAIN = gain;
  return {
    object: { read: () => settings.gain, set: (value) => (settings.gain = value) },
    global: { read: () => GAIN, set: (value) => (globalThis.GAIN = value) },
    closure: { read: () => gain, set: (value) => (gain = value) },
  }[place];
}

/** Its values wait in the state for three steps, so a wrong state does not show at once. */
const delay = (cells, gainAt) => ({
  id: 'delay',
  unitClass: 'SU',
  params: { k: 1 },
  state: () => ({ line: new Float64Array(cells) }),
  produces: { y: { initial: 0 } },
  runStep({ units, state, step, params, random }, { y }) {
    state.line[step + 3] = gainAt(step, params.k) + random();
    for (const u of units) y.set(u, y.previous(u) / 2 + state.line[step]);
  },
});

const functionsOf = ({ kinds, delayCells }, gainAt) => [
  ...kinds.map((kind, i) => Object.assign(EXACT[kind](), { id: `f${i}`, unitClass: `C${i}` })),
  delay(delayCells, gainAt),
];

function build(plan, gainAt) {
  const { steps, timeRule, keep, kinds } = plan;
  const sim = simulation({ begin: '2024-06-01', steps, deltaT: '1h', timeRule, keep });
  for (const unitClass of ['SU', ...kinds.map((_, i) => `C${i}`)]) sim.addUnit(unitClass, 1);
  for (const fn of functionsOf(plan, gainAt)) sim.register(fn);
  return sim;
}

const resultOf = (sim) => [sim.fingerprint(), sim.toDot(), sim.units().map((u) => u.events().length)];

function play(plan, list) {
  const { read, set } = constantIn(plan.constantIn);
  const gainAt = (_, k) => read() * k;
  // A field of `this` is outside the state, and is warned of as such even when it holds the state.
  const mayWarn = plan.kinds.includes('its state kept in this too');
  /** Each simulation, with the gain that was in force at each of its steps. */
  const runs = [{ sim: build(plan, gainAt), gains: [], k: 1, mayWarn }];
  const follow = (run, work) => {
    const before = run.sim.stepsDone;
    try {
      work();
    } finally {
      run.gains.length = run.sim.stepsDone;
      run.gains.fill(read() * run.k, before);
    }
  };
  let isEdited = false;
  for (const [move, n, which] of list) {
    const run = runs[which % runs.length];
    const { sim } = run;
    const others = runs.filter((each) => each !== run || ['why', 'stateOf', 'fork', 'load'].includes(move));
    const before = others.map((each) => resultOf(each.sim));
    try {
      follow(run, () => {
        if (move === 'step') sim.step(n + 1);
        if (move === 'rewind') sim.rewind(n % 3 ? n % 5 : n);
        if (move === 'reset') sim.reset();
        if (move === 'function') for (let i = 0; i <= n % 4; i++) sim.stepFunction();
        if (move === 'check') expect(sim.check().filter(({ severity }) => severity === 'error')).toEqual([]);
        if (move === 'stateOf') sim.stateOf(`f${n % plan.kinds.length}`);
        if (move === 'cell') for (const fn of functionsOf(plan, gainAt)) sim.register(fn);
        if (move === 'fork') runs.push({ ...run, sim: sim.fork(), gains: [...run.gains] });
        if (move === 'why') {
          const { reproduced } = sim.why(sim.unit('SU', 1), 'y', sim.latestStep - (n % 5) || 0);
          if (!run.mayWarn && !(isEdited && plan.constantIn === 'closure')) expect(reproduced).toBe(true);
        }
        if (move === 'params') {
          sim.setParams('delay', { k: (run.k = 1 + n) });
          sim.setParams('f0', { unused: n });
        }
        if (move === 'edit') isEdited = Boolean(set(2 + n));
        if (move === 'fail') {
          const stop = sim.stepsDone + n;
          sim.observe({ id: 'trap', onStepCompleted: ({ step }) => step >= stop && [].boom() });
          try {
            sim.run();
          } finally {
            sim.observe({ id: 'trap' });
          }
        }
        if (move === 'load') {
          const data = structuredClone(capture(sim));
          const isChanged = data.marks.length > 0 || readRun(sim).changes().length > 0;
          const isIncomplete = data.functions.some(({ memory }) => memory?.incomplete !== undefined);
          const loaded = revive(data, { functions: () => functionsOf(plan, gainAt) });
          runs.push({
            ...run,
            sim: loaded,
            gains: [...run.gains],
            mayWarn: run.mayWarn || (isChanged && isIncomplete),
          });
        }
      });
    } catch (error) {
      const expected = {
        rewind: 'too-far',
        fail: 'observer-failed',
        why: 'no-value unknown-variable',
        stateOf: 'no-value',
      };
      if (!expected[move]?.split(' ').includes(error.code)) throw error;
    }
    expect(others.map((each) => resultOf(each.sim))).toEqual(before);
  }
  const ends = runs.map((run) => (follow(run, () => run.sim.run()), resultOf(run.sim)));
  runs.forEach(({ sim, gains, mayWarn }, i) => {
    // This one says only that the constant has been edited since the saving.
    const doubts = readRun(sim)
      .doubts()
      .filter(({ code }) => !(isEdited && code === 'changed-function'));
    if (!mayWarn && !(isEdited && plan.constantIn === 'closure')) expect(doubts).toEqual([]);
    if (doubts.length > 0) return;
    const straight = build(plan, (step) => gains[step - (plan.timeRule === '2.x' ? 1 : 0)]);
    straight.run();
    expect(ends[i]).toEqual(resultOf(straight));
  });
}

it('holds for any state, any hook and any edit of a constant, under both time rules', () => {
  const { THALWEG_RUNS = 100, THALWEG_SEED = 13 } = process.env;
  fc.assert(fc.property(plans, moves, play), { seed: Number(THALWEG_SEED), numRuns: Number(THALWEG_RUNS) });
}, 3_600_000);

it('holds when a fork is set up after its parent, and each keeps its state in `this`', () => {
  const plan = { kinds: ['its state kept in this too'], steps: 3, timeRule: '2.x', delayCells: 100 };
  play({ ...plan, constantIn: 'object' }, [
    ['fork', 0, 0],
    ['step', 0, 0],
    ['fail', 3, 1],
  ]);
});
