import fc from 'fast-check';
import { expect, it } from 'vitest';
import { capture, revive } from '../../engine/internal.js';
import { build, look, plans } from './random-model.js';
import { capturePrints, chain, codesOf, faultOf, source } from './support.js';

capturePrints();

const functionsOf = (sim) => sim.world.model.items.map(({ signature }) => signature.fn);
const through = (sim, functions = () => functionsOf(sim)) => revive(structuredClone(capture(sim)), { functions });

it('a revived simulation runs on, rewinds and resets to the bits of the original', () => {
  const property = fc.property(plans, fc.nat(60), (plan, steps) => {
    const original = build(plan);
    original.step(steps);
    const twin = through(
      through(original, () => []),
      (sim) => functionsOf(build(plan, undefined, sim)),
    );
    expect([twin.stepsDone, twin.fingerprint()]).toEqual([original.stepsDone, original.fingerprint()]);
    if (original.finished) expect(twin.messages).toEqual(original.messages);
    const moves = [
      (sim) => sim.step(4),
      (sim) => sim.rewind(2),
      (sim) => sim.run(),
      (sim) => sim.reset(),
      (sim) => sim.run(),
    ];
    for (const move of moves.slice(steps + 4 > plan.steps ? 3 : 0)) {
      for (const sim of [original, twin]) move(sim);
      expect(look(twin)).toBe(look(original));
    }
  });
  fc.assert(property, { seed: 6, numRuns: Number(process.env.THALWEG_RUNS ?? 60) });
});

it('carries classes, shared parts and odd numbers in a state, and makes its code again', () => {
  class Tank {
    level = 0;
    fill = undefined;
    add(x) {
      return (this.level += x);
    }
  }
  const { sim, units } = chain(1);
  const state = () => {
    const [tank, cells] = [new Tank(), new Float64Array(2)];
    return {
      tank,
      tanks: [tank],
      cells,
      tail: cells.subarray(1),
      odd: [-0, NaN, 1n, new Date(0), new Set([1])],
      double: (x) => 2 * x,
    };
  };
  sim.register(
    source('x', (_, { state: s }) => (s.tank.add(1), s.tail[0]++, s.double(s.tanks[0].level) + s.cells[1]), '', {
      state,
    }),
  );
  sim.step(2);
  const twin = through(sim);
  for (const each of [sim, twin]) each.run();
  expect([twin.unit('SU', 1).value('x'), units[0].value('x')]).toEqual([18, 18]);
  expect(twin.stateOf('make-x').odd).toEqual(state().odd);
});

it('takes in parameters changed before or after, names a missing function, and knows what it cannot do', () => {
  const { sim } = chain(1);
  const checkConsistency = ({ state, params }) => void (state.gain = 10 * params.k);
  sim.register(
    source('x', (_, { state }) => (state.sum += state.gain), '', {
      params: { k: 1 },
      state: () => ({ sum: 0, gain: 0 }),
      checkConsistency,
    }),
  );
  sim.step(2);
  const late = through(sim);
  for (const each of [sim, late]) each.setParams('make-x', { k: 2 });
  const [early, bare] = [through(sim), through(sim, () => [])];
  for (const each of [sim, early, late]) expect((each.step(), each.unit('SU', 1).value('x'))).toBe(40);
  expect(codesOf(bare)).toEqual(['missing-function']);
  expect(faultOf(() => late.rewind(2)).message).toContain('it was loaded with 2 steps done');
  expect(faultOf(() => late.why(late.unit('SU', 1), 'x', 1)).message).toContain('was loaded');
  expect(late.why(late.unit('SU', 1), 'x', 2).reproduced).toBe(true);
});
